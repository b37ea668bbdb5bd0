/* a2run's operands, as programs in memory: files in any container, and recordings. */
#ifndef A2RUN_OPERANDS_H
#define A2RUN_OPERANDS_H

#include "common/run.h"

typedef struct a2run_operands {
    wf_program *programs;
    size_t count;
    bool damaged;
    bool has_recording;
    wf_signal tape; /* what follows the programs on the last recording */
} a2run_operands;

/* Starts from {0}. Free the operands either way. */
bool a2run_operands_load(const cli_args *args, a2run_operands *operands, wf_error *error);
void a2run_operands_free(a2run_operands *operands);

#endif
