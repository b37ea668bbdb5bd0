/* The customary names of ROM entry points and I/O locations.
 *
 * With WF_MODEL_UNKNOWN the names are those of an Apple II with either BASIC; WF_MODEL_BARE has
 * none. The //e's second ROM at $C100-$CFFF has none either.
 */
#ifndef WF_CODE_NAMES_H
#define WF_CODE_NAMES_H

#include <stdint.h>

#include "base/model.h"

typedef enum wf_landmark_kind {
    WF_LANDMARK_ROUTINE,
    WF_LANDMARK_EXIT, /* a routine that does not come back to its caller */
    WF_LANDMARK_TABLE,
    WF_LANDMARK_IO,
} wf_landmark_kind;

typedef struct wf_landmark {
    uint16_t address;
    wf_landmark_kind kind;
    const char *name;    /* "COUT": unique on its machine, and a valid assembler label */
    const char *purpose; /* "print a character" */
} wf_landmark;

typedef struct wf_place {
    const char *part;            /* "monitor", "SWEET16", "Integer BASIC" */
    const wf_landmark *landmark; /* the nearest one at or before the address */
} wf_place;

/* The landmark at exactly this address, or NULL. */
const wf_landmark *wf_landmark_at(wf_model model, uint16_t address);

/* The landmark of this name, in any case, or NULL. */
const wf_landmark *wf_landmark_named(wf_model model, const char *name);

/* Which routine or table of the model's ROM holds an address; false if none does. Small helpers
 * have no names of their own, and count as part of the landmark before them. */
bool wf_rom_place(wf_model model, uint16_t address, wf_place *place);

#endif
