/* The best reading of a row of slots, and its nearest rivals. */
#ifndef WF_TAPE_TRELLIS_H
#define WF_TAPE_TRELLIS_H

#include "tape/evidence.h"

/* Another reading of a few slots. */
typedef struct wf_rival {
    size_t first;
    uint64_t flips; /* bit i: `one` differs in slot first + i; 0 if it is too long to say */
    float cost;     /* in nats */
} wf_rival;

#define WF_RIVAL_NATS 24 /* those that cost more are left out */

typedef struct wf_rivals {
    wf_rival *items; /* cheapest first */
    size_t count;
    uint8_t *margins; /* for each slot, the nats against its other reading */
} wf_rivals;

/* Both set each slot's `one` to the best reading, and return false if memory runs out. */
bool wf_trellis_decide(wf_slot *slots, size_t count);
bool wf_trellis_rivals(wf_slot *slots, size_t count, wf_rivals *rivals);
void wf_rivals_free(wf_rivals *rivals);

#endif
