#include <string.h>

#include "basic/line.h"

static const struct {
    const char *name;
    const char *title;
    wf_dialect_facts facts;
} DIALECTS[] = {
    [WF_DIALECT_UNKNOWN] = {"unknown", "BASIC", {3, 0x01, 0x80, 32767, 255}},
    [WF_DIALECT_INTEGER] = {"integer", "Integer BASIC", {3, 0x01, 0x80, 32767, 255}},
    [WF_DIALECT_APPLESOFT] = {"applesoft", "Applesoft", {4, 0x00, 0x00, 63999, 239}},
    [WF_DIALECT_APPLE1] = {"apple1", "Apple-1 BASIC", {3, 0x01, 0x80, 32767, 127}},
};

const char *wf_dialect_name(wf_dialect dialect)
{
    return DIALECTS[dialect].name;
}

const char *wf_dialect_title(wf_dialect dialect)
{
    return DIALECTS[dialect].title;
}

bool wf_parse_dialect(const char *name, wf_dialect *dialect, wf_error *error)
{
    for (size_t i = WF_DIALECT_INTEGER; i < WF_COUNT(DIALECTS); i++) {
        if (strcmp(name, DIALECTS[i].name) == 0) {
            *dialect = (wf_dialect)i;
            return true;
        }
    }
    return wf_fail(error, WF_ERROR_USAGE, "'%s' is not a dialect; use integer, applesoft or apple1",
                   name);
}

const wf_dialect_facts *wf_dialect_facts_of(wf_dialect dialect)
{
    return &DIALECTS[dialect].facts;
}

size_t wf_max_body_bytes(wf_dialect dialect)
{
    return WF_MAX_LINE_BYTES - DIALECTS[dialect].facts.header_bytes - 1;
}
