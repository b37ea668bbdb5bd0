/* What machine code says about where it belongs. These are judgements from its calls and jumps:
 * good enough to list it by, and never used to change it. */
#ifndef WF_CODE_INFER_H
#define WF_CODE_INFER_H

#include "code/image.h"

/* The page at which the code's jumps land on the starts of its own routines. If none stands out,
 * returns false and gives $0800, or the highest address at which the code fits. */
bool wf_infer_origin(wf_bytes code, uint16_t *origin);

/* The machine whose ROM the code calls, or is; WF_MODEL_UNKNOWN if that could be any Apple II. */
wf_model wf_infer_model(const wf_image *image);

/* Whether the code at ROM addresses is that machine's ROM, rather than something in its place. */
bool wf_image_is_rom(const wf_image *image, wf_model model);

#endif
