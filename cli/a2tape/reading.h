/* What the verbs that read recordings share: their options, and the way from operands to tapes. */
#ifndef CLI_A2TAPE_READING_H
#define CLI_A2TAPE_READING_H

#include "common/command.h"
#include "rescue/batch.h"

// clang-format off
#define A2TAPE_OPTIONS_DECODER \
    {"machine", 0, "M", "read every record as apple1 or apple2 (default: each is recognised)"}, \
    {"channel", 0, "C", "use only left, right or channel number C (default: all that help)"}, \
    {"polarity", 0, "P", "normal or inverted (default: found for each record)"}, \
    {"speed", 0, "FACTOR", "accept only headers near this speed; 1.1 is 10% fast"}, \
    {"min-level", 0, "DB", "ignore sound below this level, such as -40 (dB of full scale)"}, \
    {"portable", 0, NULL, "use no vector instructions; the records are the same"}, \
    CLI_OPTION_JOBS
// clang-format on

/* The options above, and a progress bar. */
bool a2tape_decoder_options(const cli_args *args, wf_rescue_options *options, wf_error *error);

/* Reads one recording, or merges several takes of one tape, and warns of faults in the files. */
bool a2tape_read_takes(const cli_args *args, const char *const *paths, size_t count,
                       wf_rescue *rescue, wf_error *error);

/* Reads each recording, and warns of faults in the files. NULL if none could even be tried. */
wf_rescue_job *a2tape_read_each(const cli_args *args, const char *const *paths, size_t count,
                                wf_error *error);
void a2tape_free_jobs(wf_rescue_job *jobs, size_t count);

#endif
