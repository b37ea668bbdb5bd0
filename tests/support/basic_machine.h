/* Moving BASIC programs in and out of a machine at its BASIC prompt. */
#ifndef TEST_BASIC_MACHINE_H
#define TEST_BASIC_MACHINE_H

#include "support/machines.h"

void load_tokens(wf_machine *machine, wf_dialect dialect, wf_bytes tokens);
wf_buffer tokens_in(const wf_machine *machine, wf_dialect dialect);

#endif
