/* From a path through the signal to the evidence for one record. */
#ifndef WF_TAPE_WEIGH_H
#define WF_TAPE_WEIGH_H

#include "tape/evidence.h"
#include "tape/tracker.h"

typedef struct wf_weighing {
    wf_evidence *evidence; /* for the caller to free; NULL if the path holds no data */
    size_t first_step;     /* the record's bits in the path */
    size_t end_step;
    bool header_follows;
    float snr_db;

} wf_weighing;

/* Improves the timing of the path.  False if memory runs out. */
bool wf_weigh(wf_wave *wave, wf_path *path, const wf_search *search, wf_weighing *result);

#endif
