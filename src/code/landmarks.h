/* The tables behind code/names.h. */
#ifndef WF_CODE_LANDMARKS_H
#define WF_CODE_LANDMARKS_H

#include <stddef.h>

#include "base/address.h"
#include "code/names.h"

typedef struct wf_rom_part {
    const char *name;
    unsigned models; /* bit 1 << wf_model for each that has it */
    wf_range range;
    const wf_landmark *landmarks; /* in rising order, the first at range.first */
    size_t landmark_count;
} wf_rom_part;

/* Ends with a nameless part. Where parts overlap, the earlier one holds the address. */
extern const wf_rom_part WF_ROM_PARTS[];

#endif
