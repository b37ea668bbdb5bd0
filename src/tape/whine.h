/* Finds and removes steady tones that are no part of the signal: motor whine, a monitor's scan. */
#ifndef WF_TAPE_WHINE_H
#define WF_TAPE_WHINE_H

#include "tape/stretch.h"

enum { WF_WHINE_FRAME = 2048, WF_MOST_WHINES = 4 };

/* A whine is as strong in the header as everywhere else. `spectrum` has frames of WF_WHINE_FRAME.
 * Returns how many were found. */
size_t wf_whine_find(const wf_stretch *stretch, size_t channel, wf_spectrum *spectrum,
                     double hz[WF_MOST_WHINES]);

void wf_whine_remove(wf_stretch *stretch, size_t channel, double hz);

#endif
