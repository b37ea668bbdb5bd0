/* The behaviour suites, from the user's files: each bank of the dumps in a machine of its own, with
 * other ROMs or the built-in firmware in the sockets that they leave empty. */
#ifndef WF_ROM_SUITE_DUMPS_H
#define WF_ROM_SUITE_DUMPS_H

#include "rom/find.h"
#include "rom/suite.h"

typedef struct wf_test_request {
    const char *const *dumps; /* with none, the ROMs that `around` finds are the ones tested */
    size_t dump_count;
    const char *program; /* FILE[@ADDR] of a 1977 program to test instead; or NULL */
    wf_rom_request around;
    unsigned only; /* these two as in wf_suite_request */
    unsigned threads;
} wf_test_request;

typedef struct wf_tested_bank {
    wf_rom_choice choice;
    wf_suite_report report;
} wf_tested_bank;

typedef struct wf_test_result {
    wf_tested_bank *banks; /* at least one; the two halves of a //c's ROM count as one */
    size_t bank_count;
    size_t passed; /* suites, in all banks */
    size_t failed;
    size_t untested;
} wf_test_result;

/* Release the result whatever this returns. */
bool wf_test_dumps(const wf_test_request *request, wf_test_result *result, wf_error *error);
void wf_test_result_free(wf_test_result *result);

#endif
