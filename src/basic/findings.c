#include "basic/findings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"

void wf_basic_report(wf_basic_findings *findings, wf_basic_finding finding, const char *format, ...)
{
    if (!findings) {
        return;
    }
    bool first_error = finding.severity == WF_BASIC_ERROR && findings->totals[WF_BASIC_ERROR] == 0;
    findings->totals[finding.severity]++;
    if (findings->count >= WF_BASIC_MAX_FINDINGS && !first_error) {
        return;
    }
    wf_basic_finding *items = wf_array_grow(findings->items, findings->count, sizeof *items);
    if (!items) {
        findings->failed = true;
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(finding.message, sizeof finding.message, format, arguments);
    va_end(arguments);
    findings->items = items;
    items[findings->count++] = finding;
}

static bool has_like(const wf_basic_findings *findings, const wf_basic_finding *finding)
{
    for (size_t i = 0; i < findings->count; i++) {
        if (findings->items[i].line == finding->line &&
            strcmp(findings->items[i].kind, finding->kind) == 0) {
            return true;
        }
    }
    return false;
}

void wf_basic_drop_repeats(wf_basic_findings *findings, const wf_basic_findings *earlier)
{
    size_t kept = 0;
    for (size_t i = 0; i < findings->count; i++) {
        if (has_like(earlier, &findings->items[i])) {
            findings->totals[findings->items[i].severity]--;
        } else {
            findings->items[kept++] = findings->items[i];
        }
    }
    findings->count = kept;
}

const wf_basic_finding *wf_basic_first_error(const wf_basic_findings *findings)
{
    for (size_t i = 0; i < findings->count; i++) {
        if (findings->items[i].severity == WF_BASIC_ERROR) {
            return &findings->items[i];
        }
    }
    return NULL;
}

const char *wf_basic_severity_name(wf_basic_severity severity)
{
    static const char *const NAMES[] = {"note", "warning", "error"};
    return NAMES[severity];
}

void wf_basic_findings_free(wf_basic_findings *findings)
{
    free(findings->items);
    *findings = (wf_basic_findings){0};
}
