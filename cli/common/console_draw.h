/* Private to common/console.c: a machine's screen as a terminal's escape sequences. */
#ifndef CLI_CONSOLE_DRAW_H
#define CLI_CONSOLE_DRAW_H

#include "common/terminal.h"
#include "machine/video.h"

typedef struct cli_canvas {
    wf_screen shown; /* with flashing resolved; zeroed, it differs from any screen */
    cli_terminal_size size;
    bool colour;
    bool true_colour;
} cli_canvas;

/* Appends what clears the terminal and shows `notes` (which end with NULL) beside the screen, or
 * the first of them below it if there is no room. */
void cli_canvas_begin(cli_canvas *canvas, const char *const *notes, wf_buffer *out);
/* Appends what redraws the rows that have changed. */
void cli_canvas_update(cli_canvas *canvas, const wf_screen *screen, bool flash_on, wf_buffer *out);

#endif
