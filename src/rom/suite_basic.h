/* What the suites of the three BASICs share. */
#ifndef WF_ROM_SUITE_BASIC_H
#define WF_ROM_SUITE_BASIC_H

#include "rom/suite_bench.h"

/* Types a program into an empty memory. It must be stored as our tokenizer stores it, and be
 * listed as our lister lists it. */
bool wf_bench_enters_program(wf_bench *b, wf_dialect dialect, const char *text);

/* SAVE must pass the monitor the program's length and bytes, and LOAD must take them back. */
bool wf_bench_saves_and_loads(wf_bench *b, wf_dialect dialect);

#endif
