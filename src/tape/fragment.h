/* Finds data that has no header before it: the recording began late, or the header was erased. */
#ifndef WF_TAPE_FRAGMENT_H
#define WF_TAPE_FRAGMENT_H

#include "tape/trial.h"

/* Looks from `from` to `until`. The lead's probe says where to look and with what; if data is
 * found, it gets an approach and the lead its first step. False if memory runs out. */
bool wf_fragment_find(wf_lead *lead, wf_spectrum *spectrum, double from, double until);

#endif
