/* One load of a tape in the emulator, at one setting of the player. For src/master/proof.c. */
#ifndef WF_MASTER_TRIAL_H
#define WF_MASTER_TRIAL_H

#include "machine/machine.h"
#include "master/proof.h"

/* A machine waiting at the prompt that a load starts from. */
typedef struct wf_trial_bench {
    wf_machine *machine;
    bool lacks_basic;
} wf_trial_bench;

/* Finds the ROMs, and notes in the proof which they were. */
bool wf_trial_bench_open(wf_trial_bench *bench, const wf_load *load,
                         const wf_proof_options *options, wf_proof *proof, wf_error *error);
/* Whether one bench serves for both loads. */
bool wf_trial_bench_suits(const wf_load *opened_for, const wf_load *load);

typedef struct wf_load_trial {
    int volume_db;
    int speed_percent;
    /* The outcome. */
    bool loads;
    bool lacks_ram;
    char failure[120];
} wf_load_trial;

/* The bench is left as it was. False means no memory. */
bool wf_trial_run(const wf_trial_bench *bench, const wf_master *master, const wf_load *load,
                  wf_load_trial *trial, wf_error *error);

#endif
