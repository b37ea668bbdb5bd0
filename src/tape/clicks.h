/* Removes clicks. A sample that its neighbours cannot predict is replaced by what they do predict.
 */
#ifndef WF_TAPE_CLICKS_H
#define WF_TAPE_CLICKS_H

#include "tape/stretch.h"

/* Learns what the signal is like from the samples from `first` to before `end`, cleans the whole
 * channel, and returns how many clicks there were among those samples. */
size_t wf_clicks_remove(wf_stretch *stretch, size_t channel, size_t first, size_t end);

#endif
