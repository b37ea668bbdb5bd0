/* a2run's options and all that follows from them, for any verb that runs programs.
 *
 *     const cli_verb a2bundle_run = {.options = cli_run_options, ...};
 *     ... return cli_run(args, &(cli_run_input){.programs = programs, .program_count = count});
 */
#ifndef CLI_RUN_H
#define CLI_RUN_H

#include "common/command.h"
#include "program/program.h"

extern const cli_option cli_run_options[];

typedef struct cli_run_input {
    const wf_program *programs;
    size_t program_count;
    wf_model model;   /* if --machine is not given; unknown: infer it */
    bool damaged;     /* a program may be wrong, and the user has been told: exit with 1 */
    const char *tape; /* a recording to have in the deck if --tape is not given; or NULL */
    double tape_from_seconds;
} cli_run_input;

cli_exit cli_run(const cli_args *args, const cli_run_input *input);

#endif
