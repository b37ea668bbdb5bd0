/* The computers that Windfall knows. */
#ifndef WF_BASE_MODEL_H
#define WF_BASE_MODEL_H

#include "base/error.h"

typedef enum wf_model {
    WF_MODEL_UNKNOWN, /* not given: to be inferred */
    WF_MODEL_APPLE1,
    WF_MODEL_APPLE2,
    WF_MODEL_APPLE2PLUS,
    WF_MODEL_APPLE2E,
    WF_MODEL_APPLE2EE,
    WF_MODEL_BARE, /* 64K of RAM and nothing else */
} wf_model;

/* Mean rates: the Apple II stretches every 65th cycle, the Apple-1 loses 4 in 65 to refresh. */
enum { WF_APPLE2_CLOCK_HZ = 1020484, WF_APPLE1_CLOCK_HZ = 959800 };

/* As in options and JSON ("apple2plus"), and as in prose ("Apple II Plus"). */
const char *wf_model_name(wf_model model);
const char *wf_model_title(wf_model model);
bool wf_parse_model(const char *name, wf_model *model, wf_error *error);

#endif
