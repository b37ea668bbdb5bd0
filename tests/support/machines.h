/* Machines for tests. Those with real ROMs skip the test if the shared material is absent, so ask
 * for them before allocating anything. */
#ifndef TEST_MACHINES_H
#define TEST_MACHINES_H

#include "machine/boot.h"

/* Apple's own: for the II, Integer BASIC with Programmer's Aid #1 and the old monitor; for the
 * Apple-1, the monitor, the cassette PROM and BASIC. */
void real_roms(wf_model model, wf_roms *roms);

/* Waiting at the prompt; release with wf_machine_free(). */
wf_machine *boot_machine(wf_model model, const wf_roms *roms, wf_prompt prompt);
wf_machine *boot_real_machine(wf_model model, wf_prompt prompt);

/* Types, requires the machine to come to wait for more, and returns what it printed meanwhile. */
const char *type_and_wait(wf_machine *machine, const char *text);

#endif
