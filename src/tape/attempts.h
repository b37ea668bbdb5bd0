/* Reads one record, trying harder only for as long as it cannot be vouched for. */
#ifndef WF_TAPE_ATTEMPTS_H
#define WF_TAPE_ATTEMPTS_H

#include "tape/trial.h"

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

typedef enum wf_outcome {
    WF_OUTCOME_NOTHING,
    WF_OUTCOME_RECORD,
    WF_OUTCOME_UNFINISHED, /* it runs past the end of the stretch */
    WF_OUTCOME_NO_MEMORY,
} wf_outcome;

/* The record comes with its evidence. */
wf_outcome wf_read_record(wf_bench *bench, const wf_lead *lead, wf_record *record);

#endif
