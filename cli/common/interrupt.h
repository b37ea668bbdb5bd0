/* Ctrl-C: an end that leaves no temporary file, or a request to finish in good order. */
#ifndef CLI_INTERRUPT_H
#define CLI_INTERRUPT_H

#include <stdbool.h>

/* Ctrl-C, SIGTERM or a hang-up ends the tool as usual, after unfinished outputs are removed. */
void cli_tidy_on_interrupt(void);

/* From now on the first Ctrl-C, SIGTERM or hang-up is only noted; the same again ends the tool. */
void cli_catch_interrupts(void);
bool cli_interrupted(void);

#endif
