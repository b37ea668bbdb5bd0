/* A bundle in place of a program, for a2bundle, a2run and a2tape play. It is the verb's only
 * operand, as BUNDLE[@ADDR]; --program chooses among its programs. ROMs that it includes serve when
 * no --rom is given. */
#ifndef CLI_BUNDLES_H
#define CLI_BUNDLES_H

#include "common/mastering.h"

// clang-format off
#define CLI_OPTION_BUNDLE_PROGRAM {"program", 0, "N[@ADDR]", "use a bundle's program N, as 'a2bundle list' numbers them; repeatable"}
// clang-format on

/* Whether any operand is a zip. */
bool cli_has_bundle(const cli_args *args);

/* As cli_run(). */
cli_exit cli_run_bundle(const cli_args *args);

typedef struct cli_bundle_tape {
    cli_tape tape;
    /* The records were copied as they came, so `tape` has only its signal and rate. */
    bool copied;
    wf_buffer instructions; /* for such a copy */
    json_t *type;           /* likewise: the keys that load its first program */
    cli_exit status;        /* CLI_EXIT_PROBLEM if a program may be wrong; the user has been told */
} cli_bundle_tape;

/* As their namesakes in common/mastering.h. */
cli_exit cli_bundle_tape_make(const cli_args *args, cli_bundle_tape *made);
void cli_bundle_tape_print(const cli_bundle_tape *made);
json_t *cli_bundle_tape_json(const cli_bundle_tape *made);
void cli_bundle_tape_free(cli_bundle_tape *made);

#endif
