/* What tokenizing, checking or renumbering has to say about a program. A list starts as {0}. */
#ifndef WF_BASIC_FINDINGS_H
#define WF_BASIC_FINDINGS_H

#include <stddef.h>

#include "base/error.h"

enum { WF_NO_LINE = -1, WF_BASIC_MAX_FINDINGS = 1000 };

typedef enum wf_basic_severity {
    WF_BASIC_NOTE,
    WF_BASIC_WARNING,
    WF_BASIC_ERROR,
} wf_basic_severity;

typedef struct wf_basic_finding {
    wf_basic_severity severity;
    const char *kind; /* a fixed word for scripts, such as "missing-line" */
    long line;        /* the BASIC line number, or WF_NO_LINE */
    size_t text_line; /* in text, from 1; 0 in tokens */
    size_t column;    /* in text, from 1 */
    size_t offset;    /* in tokens */
    char message[200];
} wf_basic_finding;

typedef struct wf_basic_findings {
    wf_basic_finding *items; /* the first WF_BASIC_MAX_FINDINGS, and always the first error */
    size_t count;
    size_t totals[WF_BASIC_ERROR + 1]; /* by severity, kept or not */
    bool failed;                       /* out of memory; it sticks, as a buffer's does */
} wf_basic_findings;

/* Adds `finding` with this message. `findings` may be NULL. */
void wf_basic_report(wf_basic_findings *findings, wf_basic_finding finding, const char *format, ...)
    WF_PRINTF(3, 4);
/* Drops what `earlier` has said already of the same line. */
void wf_basic_drop_repeats(wf_basic_findings *findings, const wf_basic_findings *earlier);
/* Or NULL. */
const wf_basic_finding *wf_basic_first_error(const wf_basic_findings *findings);
const char *wf_basic_severity_name(wf_basic_severity severity);
void wf_basic_findings_free(wf_basic_findings *findings);

#endif
