/* Lays one copy of a record over another, slot against slot. Slots count time along the tape, so
 * the two stay in step through wrong bits, and part only where a clock was lost in a hole. */
#ifndef WF_TAPE_OVERLAY_H
#define WF_TAPE_OVERLAY_H

#include "tape/evidence.h"

/* Slots that are the same stretch of tape in both copies. */
typedef struct wf_match {
    size_t first[2];
    size_t count;
} wf_match;

typedef struct wf_overlay {
    wf_evidence *copies[2]; /* its own, unpacked */
    int8_t *votes[2];       /* for each slot: nats for a 1 starting there, or against */
    wf_match *matches;      /* in order; none if these are not copies of one record */
    size_t match_count;
} wf_overlay;

/* Two records are copies only if they never disagree where both are sure. False if memory runs out;
 * free the overlay either way. */
bool wf_overlay_make(wf_overlay *overlay, const wf_evidence *a, const wf_evidence *b);
void wf_overlay_free(wf_overlay *overlay);

/* Whether the record is known to stop where its slots do. */
bool wf_evidence_ends_soundly(const wf_evidence *evidence);

#endif
