/* Reads one record, trying harder only for as long as it cannot be vouched for. */
#ifndef WF_TAPE_ATTEMPTS_H
#define WF_TAPE_ATTEMPTS_H

#include "tape/header.h"

/* One thread's working memory, kept from record to record. Start it as {0}. */
typedef struct wf_bench {
    wf_wave wave;
    wf_path path;
    wf_path best_path;

    wf_stretch whineless;
    wf_stretch echoless;
    wf_spectrum *spectrum;
} wf_bench;

void wf_bench_free(wf_bench *bench);

typedef struct wf_lead {
    wf_probe probe;          /* with at least one approach */
    const wf_header *header; /* NULL for data found without one */
    wf_step first;           /* where that data starts */
    bool within_header;      /* the tone goes on, so only a record of a few bytes can be here */
} wf_lead;

typedef enum wf_outcome {
    WF_OUTCOME_NOTHING,
    WF_OUTCOME_RECORD,
    WF_OUTCOME_UNFINISHED, /* it runs past the end of the stretch */
    WF_OUTCOME_NO_MEMORY,
} wf_outcome;

/* The record comes with its evidence. */
wf_outcome wf_read_record(wf_bench *bench, const wf_lead *lead, wf_record *record);

#endif
