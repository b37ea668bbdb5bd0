/* What was read from a tape, as a table in plain words. */
#ifndef CLI_A2TAPE_TABLE_H
#define CLI_A2TAPE_TABLE_H

#include "common/print.h"
#include "rescue/files.h"

/* The whole account of a tape: a row for each program with its details, remarks, the outcome, and
 * advice if anything went wrong. `files`, which were saved in `folder`, may be NULL. */
void a2tape_print_rescue(const wf_rescue *rescue, const wf_rescue_files *files, const char *folder);

/* For records as they arrive: the column titles, then a row and its damage for record `index` (from
 * 0). `path` is where it was saved, or NULL. */
void a2tape_print_titles(void);
void a2tape_print_record(size_t index, const wf_record *record, const char *path);

/* Warns on standard error of whatever was wrong with the audio files themselves. */
void a2tape_warn_of_audio(const cli_args *args, const wf_rescue *rescue);

#endif
