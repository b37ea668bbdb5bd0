/* A machine on the terminal, at its true speed: its screen, keyboard, paddles and speaker. */
#ifndef CLI_CONSOLE_H
#define CLI_CONSOLE_H

#include "machine/machine.h"

typedef struct cli_console_options {
    const char *roms_title;
    bool sound; /* if there is a device */
} cli_console_options;

/* Runs until the user quits, the terminal goes, or a signal comes. That is left in *ending_signal,
 * for the caller to raise again once its files are safe. */
bool cli_console(wf_machine *machine, const cli_console_options *options, int *ending_signal,
                 wf_error *error);

#endif
