/* Weighs the readings that the signal allows against what a record must satisfy: whole bytes, the
 * checksum, a declared length and BASIC's line structure. docs/decoder.md explains the rule. */
#ifndef WF_TAPE_BALLOT_H
#define WF_TAPE_BALLOT_H

#include "tape/decoder.h"
#include "tape/trellis.h"

enum { WF_MOST_REPAIRS = 6 };

typedef struct wf_ballot {
    const wf_evidence *evidence;
    const wf_rivals *rivals;
    bool has_check;
    const wf_tape_advisor *advisor; /* used only if `previous` is given too */
    const wf_record *previous;
} wf_ballot;

typedef struct wf_choice {
    bool found; /* whether any likely reading satisfies everything; the rest is valid if so */
    wf_rival repairs[WF_MOST_REPAIRS]; /* in tape order */
    size_t repair_count;
    size_t end;  /* in slots */
    float cost;  /* of the repairs, in nats */
    double risk; /* the chance that it is wrong */
} wf_choice;

/* False if memory runs out. */
bool wf_ballot_choose(const wf_ballot *ballot, wf_choice *choice);

#endif
