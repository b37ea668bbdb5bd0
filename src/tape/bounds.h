/* Where a record starts and stops, and how sure that is. The tape marks neither its length nor its
 * end, and a record shifted by one bit passes its checksum half the time, so both need evidence of
 * their own. */
#ifndef WF_TAPE_BOUNDS_H
#define WF_TAPE_BOUNDS_H

#include "tape/evidence.h"
#include "tape/grid.h"

/* The step, within a few, at which the signal of the bits from `first` to before `end` stops for
 * good. Holes with enough data after them are bridged. */
size_t wf_bounds_rough_end(const wf_wave *wave, const wf_path *path, size_t first, size_t end);

/* The likeliest end near cell `rough`, and the cost of each other one. */
size_t wf_bounds_fine_end(const wf_grid *grid, size_t rough,
                          float costs[WF_END_BEFORE + WF_END_AFTER + 1]);

/* Whether the signal dies away at `end`, or comes back soon after it, instead of just stopping. */
bool wf_bounds_fades(const wf_grid *grid, size_t end, bool header_follows);

/* Nats against the sync being anywhere but just before step `first`, the grid's first bit.
 * `strength` is that of the record's first slots. */
float wf_bounds_start_margin(wf_wave *wave, const wf_path *path, size_t first, wf_shape shape,
                             float strength);

#endif
