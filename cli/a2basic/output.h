/* The program that a verb writes, and what is said of it. */
#ifndef CLI_A2BASIC_OUTPUT_H
#define CLI_A2BASIC_OUTPUT_H

#include "a2basic/input.h"

typedef struct basic_output {
    const basic_input *like; /* gives the dialect, and the default name and form */
    const char *suffix;      /* added to that name */
    wf_bytes tokens;         /* empty if the findings forbid writing */
    size_t line_count;
    const char *remark; /* ends the line of summary; or NULL */
} basic_output;

/* Writes it to -o, in the form that the name asks for, and prints a summary; with --json, prints
 * `object` with file, length and lines added. Releases `object`. */
cli_exit write_output(const cli_args *args, const basic_output *output, json_t *object);

#endif
