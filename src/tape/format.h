/* The signal that each machine's own WRITE routine makes, in processor cycles between flips of the
 * output. A record is a header, a sync cycle, then one cycle for each bit, high bit first. */
#ifndef WF_TAPE_FORMAT_H
#define WF_TAPE_FORMAT_H

#include "base/model.h"

typedef struct wf_tape_format {
    double clock_hz;
    int header_half_cycles;
    int sync_cycles[2];
    int zero_cycles[2];
    int one_cycles[2];
    int byte_start_cycles; /* added to the first half of each byte's first bit */
    bool has_check;
} wf_tape_format;

/* Every model after the Apple-1 writes as the Apple II does. */
const wf_tape_format *wf_tape_format_of(wf_model model);

#endif
