/* Loading a tape in the emulator before anyone relies on it: the keys that the instructions give,
 * the very samples that will be written, and the modelled input circuit. That shows a tape to be
 * right for the ROM; it cannot show how a particular player and a particular Apple will get on. */
#ifndef WF_MASTER_PROOF_H
#define WF_MASTER_PROOF_H

#include "master/master.h"

typedef struct wf_proof_options {
    const char *const *rom_paths; /* as in wf_rom_request; none means the usual places */
    size_t rom_path_count;
    bool skip_margins;
    unsigned threads;
} wf_proof_options;

typedef enum wf_proof_result {
    WF_PROOF_NOT_TRIED,
    WF_PROOF_LOADS,
    WF_PROOF_UNPROVABLE, /* a load failed that overwrites what the ROM uses, or what is not RAM */
    WF_PROOF_FAILS,
} wf_proof_result;

typedef struct wf_proof {
    wf_proof_result result;
    char rom[200];     /* what it was loaded on: "Apple II Plus ROMs" */
    bool builtin;      /* at least one load was on our own firmware */
    bool by_monitor;   /* at least one BASIC was absent, so the monitor read its records */
    char failure[200]; /* lower case; "" if it loads */

    /* The furthest settings, one at a time, at which the whole tape still loaded. */
    bool has_margins;
    int quietest_db; /* 0 dB is 1 volt at the jack for a full-scale sample */
    int loudest_db;
    int slowest_percent;
    int fastest_percent;
} wf_proof;

/* A tape that does not load is a result; false means that the proof could not be run. */
bool wf_master_prove(const wf_master *master, const wf_proof_options *options, wf_proof *proof,
                     wf_error *error);

#endif
