/* The search's clock knows only the past, so it lags behind wow and shakes with the noise. Once the
 * bits are known, their edges can be timed again from both sides, as smoothly as this tape allows.
 */
#ifndef WF_TAPE_RETIME_H
#define WF_TAPE_RETIME_H

#include "tape/tracker.h"

/* Moves the starts of the bits from step `first` to `end`. False if memory runs out. */
bool wf_retime(const wf_wave *wave, wf_path *path, size_t first, size_t end, wf_shape shape);

#endif
