#include "rom/suite_dumps.h"

#include <stdlib.h>

#include "program/load.h"

typedef struct material {
    const wf_test_request *request;
    wf_rom_request around;
    wf_dump_list dumps;
    wf_program program;
} material;

static bool read_dumps(material *m, wf_error *error)
{
    const wf_test_request *request = m->request;
    for (size_t i = 0; i < request->dump_count; i++) {
        size_t before = m->dumps.count;
        if (!wf_dumps_read(&m->dumps, request->dumps[i], error)) {
            return false;
        }
        if (m->dumps.count == before) {
            return wf_fail(error, WF_ERROR_INPUT, "%s holds no ROM dump; name the files themselves",
                           request->dumps[i]);
        }
    }
    for (size_t i = 0; i < m->dumps.skipped_count; i++) {
        const wf_skipped_file *skipped = &m->dumps.skipped[i];
        if (skipped->unreadable) {
            return wf_fail(error, WF_ERROR_INPUT, "%s cannot be tested: %s", skipped->name,
                           skipped->reason);
        }
    }
    return true;
}

static bool read_program(material *m, wf_error *error)
{
    const char *argument = m->request->program;
    if (!argument) {
        return true;
    }
    if (m->around.model == WF_MODEL_APPLE1) {
        return wf_fail(error, WF_ERROR_USAGE,
                       "the 1977 programs are the Apple II's; leave out --machine");
    }
    if (m->around.model == WF_MODEL_UNKNOWN && m->dumps.count == 0) {
        m->around.model = WF_MODEL_APPLE2; /* which has SWEET16 */
    }
    if (!wf_program_load(argument, NULL, &m->program, NULL, error)) {
        return false;
    }
    if (!wf_suite_place_program(&m->program, error)) {
        wf_error_prefix(error, argument);
        return false;
    }
    return true;
}

static bool assemble(const material *m, size_t bank, wf_rom_choice *choice, size_t *bank_count,
                     wf_error *error)
{
    return wf_rom_assemble(m->dumps.dumps, m->dumps.count, bank, &m->around, choice, bank_count,
                           error);
}

/* Tests bank number *next, and moves on to the first that it did not use. */
static bool test_bank(const material *m, size_t *next, size_t *bank_count, wf_tested_bank *tested,
                      wf_error *error)
{
    if (!assemble(m, (*next)++, &tested->choice, bank_count, error)) {
        return false;
    }
    wf_suite_request request = {.model = tested->choice.model,
                                .roms = &tested->choice.roms,
                                .subject_pages =
                                    m->dumps.count ? tested->choice.from_subject : NULL,
                                .program = m->request->program ? &m->program : NULL,
                                .only = m->request->only,
                                .threads = m->request->threads};
    wf_rom_choice other = {0};
    bool ok = true;
    if (wf_suite_needs_other_bank(&request) && *next < *bank_count) {
        ok = assemble(m, (*next)++, &other, NULL, error);
        request.other_bank = &other.roms;
    }
    if (ok && !wf_suites_run(&request, &tested->report, error)) {
        ok = false;
        if (request.program) {
            wf_error_prefix(error, m->request->program);
        }
    }
    wf_rom_choice_free(&other);
    return ok;
}

bool wf_test_dumps(const wf_test_request *request, wf_test_result *result, wf_error *error)
{
    *result = (wf_test_result){0};
    material m = {.request = request, .around = request->around};
    bool ok = read_dumps(&m, error) && read_program(&m, error);
    for (size_t next = 0, bank_count = 1; ok && next < bank_count;) {
        wf_tested_bank *grown = wf_array_grow(result->banks, result->bank_count, sizeof *grown);
        if (!grown) {
            ok = wf_fail_memory(error);
            break;
        }
        result->banks = grown;
        wf_tested_bank *tested = &grown[result->bank_count++];
        ok = test_bank(&m, &next, &bank_count, tested, error);
        result->passed += tested->report.passed;
        result->failed += tested->report.failed;
        for (size_t i = 0; i < tested->report.count; i++) {
            result->untested += tested->report.outcomes[i].untested;
        }
    }
    wf_dumps_free(&m.dumps);
    wf_program_free(&m.program);
    return ok;
}

void wf_test_result_free(wf_test_result *result)
{
    for (size_t i = 0; i < result->bank_count; i++) {
        wf_rom_choice_free(&result->banks[i].choice);
    }
    free(result->banks);
    *result = (wf_test_result){0};
}
