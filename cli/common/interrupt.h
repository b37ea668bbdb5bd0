/* Ctrl-C as a request to finish in good order. */
#ifndef CLI_INTERRUPT_H
#define CLI_INTERRUPT_H

#include <stdbool.h>

/* From now on the first Ctrl-C, SIGTERM or hang-up is only noted; the same again ends the tool. */
void cli_catch_interrupts(void);
bool cli_interrupted(void);

#endif
