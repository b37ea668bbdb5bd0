#include "base/model.h"

#include <strings.h>

static const struct {
    const char *name;
    const char *title;
} MODELS[] = {
    [WF_MODEL_UNKNOWN] = {"unknown", "unknown machine"},
    [WF_MODEL_APPLE1] = {"apple1", "Apple-1"},
    [WF_MODEL_APPLE2] = {"apple2", "Apple II"},
    [WF_MODEL_APPLE2PLUS] = {"apple2plus", "Apple II Plus"},
    [WF_MODEL_APPLE2E] = {"apple2e", "Apple IIe"},
    [WF_MODEL_APPLE2EE] = {"apple2ee", "enhanced Apple IIe"},
    [WF_MODEL_BARE] = {"bare", "bare 6502"},
};

const char *wf_model_name(wf_model model)
{
    return MODELS[model].name;
}

const char *wf_model_title(wf_model model)
{
    return MODELS[model].title;
}

bool wf_parse_model(const char *name, wf_model *model, wf_error *error)
{
    for (size_t i = WF_MODEL_APPLE1; i < WF_COUNT(MODELS); i++) {
        if (strcasecmp(name, MODELS[i].name) == 0) {
            *model = (wf_model)i;
            return true;
        }
    }
    return wf_fail(error, WF_ERROR_USAGE,
                   "'%s' is not a machine; choose apple1, apple2, apple2plus, apple2e or apple2ee",
                   name);
}
