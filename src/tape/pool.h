/* Adds the evidence of two copies, so that what each leaves in doubt the other may settle. */
#ifndef WF_TAPE_POOL_H
#define WF_TAPE_POOL_H

#include "tape/overlay.h"

/* The overlay must have matches. Times are those of its first copy. NULL if memory runs out. */
wf_evidence *wf_pool_evidence(const wf_overlay *overlay);

#endif
