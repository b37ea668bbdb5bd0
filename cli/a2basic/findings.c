#include "a2basic/findings.h"

#include <stdio.h>

#include "base/file.h"

enum { PLACE_SIZE = 96 };

json_t *json_line_number(long number)
{
    return number == WF_NO_LINE ? json_null() : json_integer(number);
}

static void describe_place(const wf_basic_finding *finding, char place[PLACE_SIZE])
{
    if (finding->text_line > 0 && finding->line != WF_NO_LINE) {
        snprintf(place, PLACE_SIZE, " line %zu, column %zu (BASIC line %ld):", finding->text_line,
                 finding->column, finding->line);
    } else if (finding->text_line > 0) {
        snprintf(place, PLACE_SIZE, " line %zu, column %zu:", finding->text_line, finding->column);
    } else if (finding->line != WF_NO_LINE) {
        snprintf(place, PLACE_SIZE, " BASIC line %ld:", finding->line);
    } else {
        place[0] = '\0';
    }
}

static size_t count_unkept(const wf_basic_findings *findings)
{
    return findings->totals[WF_BASIC_NOTE] + findings->totals[WF_BASIC_WARNING] +
           findings->totals[WF_BASIC_ERROR] - findings->count;
}

void print_findings(const char *path, const wf_basic_findings *findings)
{
    static const cli_colour COLOURS[] = {CLI_PLAIN, CLI_YELLOW, CLI_RED};
    for (size_t i = 0; i < findings->count; i++) {
        const wf_basic_finding *finding = &findings->items[i];
        char place[PLACE_SIZE];
        describe_place(finding, place);
        cli_print("%s:%s ", wf_shown_path(path), place);
        cli_print_coloured(COLOURS[finding->severity], "%s",
                           wf_basic_severity_name(finding->severity));
        cli_print(": %s\n", finding->message);
    }
    if (count_unkept(findings) > 0) {
        cli_print("%s: and %zu more\n", wf_shown_path(path), count_unkept(findings));
    }
}

void warn_of_findings(const cli_args *args, const char *path, const wf_basic_findings *findings)
{
    for (size_t i = 0; i < findings->count; i++) {
        const wf_basic_finding *finding = &findings->items[i];
        char place[PLACE_SIZE];
        describe_place(finding, place);
        cli_warn(args, "%s:%s %s: %s", wf_shown_path(path), place,
                 wf_basic_severity_name(finding->severity), finding->message);
    }
    if (count_unkept(findings) > 0) {
        cli_warn(args, "%s: and %zu more", wf_shown_path(path), count_unkept(findings));
    }
}

void append_findings(json_t **array, const char *path, const wf_basic_findings *findings)
{
    for (size_t i = 0; i < findings->count; i++) {
        const wf_basic_finding *finding = &findings->items[i];
        json_t *item =
            json_pack("{so ss ss so ss}", "file", wf_json_text(path), "severity",
                      wf_basic_severity_name(finding->severity), "kind", finding->kind, "line",
                      json_line_number(finding->line), "message", finding->message);
        if (finding->text_line > 0) {
            wf_json_set(&item, "text_line", json_integer((json_int_t)finding->text_line));
            wf_json_set(&item, "column", json_integer((json_int_t)finding->column));
        } else {
            wf_json_set(&item, "offset", json_integer((json_int_t)finding->offset));
        }
        wf_json_append(array, item);
    }
}
