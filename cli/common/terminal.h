/* The terminal as a full screen that gives keys as they are pressed. It is put back as it was on
 * leaving, on a crash, and while the process is suspended. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include "base/buffer.h"

typedef struct cli_terminal_size {
    unsigned columns;
    unsigned rows;
} cli_terminal_size;

bool cli_terminal_enter(wf_error *error);
/* Also gives the signals back their old handlers. */
void cli_terminal_leave(void);

/* The signal that has asked the process to end, or 0. */
int cli_terminal_ending_signal(void);
/* Whether the screen must be drawn afresh, as it was resized or has been away. Call it often: this
 * is also where a request to suspend is obeyed. */
bool cli_terminal_disturbed(void);
cli_terminal_size cli_terminal_get_size(void);

/* Appends the keys that come within `seconds`. False means that the terminal is gone. */
bool cli_terminal_read(double seconds, wf_buffer *keys);
bool cli_terminal_write(wf_bytes bytes);

#endif
