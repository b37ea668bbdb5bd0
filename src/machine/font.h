/* The screen's font, drawn for Windfall: ASCII in cells of 7 by 8 dots. */
#ifndef WF_MACHINE_FONT_H
#define WF_MACHINE_FONT_H

#include <stdbool.h>

enum { WF_FONT_COLUMNS = 7, WF_FONT_ROWS = 8 };

bool wf_font_dot(char character, unsigned row, unsigned column);

#endif
