/* One reading of a record by one method, and which of two readings to prefer. */
#ifndef WF_TAPE_TRIAL_H
#define WF_TAPE_TRIAL_H

#include "tape/clicks.h"
#include "tape/header.h"
#include "tape/verdict.h"
#include "tape/weigh.h"

/* Where a record seems to be. */
typedef struct wf_lead {
    wf_probe probe;          /* with at least one approach */
    const wf_header *header; /* NULL for data found without one */
    wf_step first;           /* where that data starts */
    bool within_header;      /* the tone goes on, so only a record of a few bytes can be here */
    double limit;            /* if not 0, the record is known to end before this */
} wf_lead;

/* What is taken out of the recording before it is read. */
typedef struct wf_treatment {
    const wf_clicks *clicks; /* or NULL */
    bool echo;
    float late_share; /* of the echo */
} wf_treatment;

typedef struct wf_method {
    wf_treatment treatment;
    wf_filter filter;
    wf_shape shape;
    wf_loop loop;

} wf_method;

typedef struct wf_trial {
    wf_method method;
    wf_weighing weighing; /* with no evidence if there is no record to be read this way */
    wf_verdict verdict;
    wf_record record;
    bool unfinished; /* it runs past the end of the stretch, and was not judged */
} wf_trial;

/* Reads the treated `stretch` by trial->method, in the probe's wave and path. False if memory
 * runs out; free the reading either way. */
bool wf_trial_make(wf_trial *trial, const wf_lead *lead, const wf_stretch *stretch);
bool wf_trial_beats(const wf_trial *trial, const wf_trial *best);
void wf_trial_free(wf_trial *trial);

#endif
