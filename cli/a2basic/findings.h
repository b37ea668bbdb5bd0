/* Showing findings, to people and in JSON. */
#ifndef CLI_A2BASIC_FINDINGS_H
#define CLI_A2BASIC_FINDINGS_H

#include "basic/findings.h"
#include "common/print.h"

/* One to a line, after the file's name: as results, or on standard error. */
void print_findings(const char *path, const wf_basic_findings *findings);
void warn_of_findings(const cli_args *args, const char *path, const wf_basic_findings *findings);

/* Adds them to an array, in the way of wf_json_append(). */
void append_findings(json_t **array, const char *path, const wf_basic_findings *findings);

/* Null for WF_NO_LINE. */
json_t *json_line_number(long number);

#endif
