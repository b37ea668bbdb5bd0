#include "bundle/stage.h"

#include <stdio.h>
#include <string.h>

#include "base/address.h"
#include "tape/record.h"

static const double GAP_SECONDS = 0.25;

/* One of a program's records, from 0; NULL after the last, or if it is not at ROM speed. */
static const json_t *record_of(const json_t *manifest, size_t number, size_t index)
{
    const json_t *program = wf_manifest_program(manifest, number);
    const json_t *tape =
        json_array_get(json_object_get(manifest, "tapes"), wf_field_count(program, "tape") - 1);
    const json_t *place = json_array_get(json_object_get(program, "records"), index);
    const json_t *record =
        json_array_get(json_object_get(tape, "records"), (size_t)json_integer_value(place) - 1);
    return strcmp(wf_field_text(record, "encoding", ""), "rom") == 0 ? record : NULL;
}

static bool add_records(const wf_bundle_view *view, size_t number, double header_seconds,
                        wf_signal *signal, size_t *total, wf_error *error)
{
    bool done = true;
    const json_t *record = NULL;
    for (size_t i = 0; done && (record = record_of(view->manifest, number, i)); i++) {
        wf_buffer bytes = {0};
        done = view->read(view->context, wf_field_text(record, "file", ""), WF_MAX_RECORD_BYTES,
                          &bytes, error);
        uint16_t check = 0;
        if (wf_field_address(record, "check_byte", &check)) {
            wf_buffer_byte(&bytes, (uint8_t)check);
        }
        done = done && wf_buffer_check(&bytes, error);
        if (done && bytes.size > 0) {
            wf_model model =
                wf_field_model(record) == WF_MODEL_APPLE1 ? WF_MODEL_APPLE1 : WF_MODEL_APPLE2;
            wf_signal_raw_record(signal, model, wf_buffer_bytes(&bytes), header_seconds);
        }
        *total += bytes.size;
        wf_buffer_free(&bytes);
    }
    wf_signal_silence(signal, GAP_SECONDS);
    return done && wf_signal_check(signal, error);
}

bool wf_stage_tape(const wf_bundle_view *view, const wf_selection *selection, wf_stage *stage,
                   wf_error *error)
{
    if (selection->programs[selection->count - 1].kind != WF_PROGRAM_BINARY) {
        return true;
    }
    size_t last = 0;
    for (size_t i = 0; i < selection->count; i++) {
        last = selection->numbers[i] > last ? selection->numbers[i] : last;
    }
    size_t tape = wf_field_count(wf_manifest_program(view->manifest, last), "tape");
    size_t total = 0;
    bool done = true;
    for (size_t number = last + 1;
         done && tape > 0 && total < WF_MEMORY_BYTES && number - last <= WF_MAX_SELECTED &&
         wf_field_count(wf_manifest_program(view->manifest, number), "tape") == tape;
         number++) {
        done = add_records(view, number, WF_LOADER_HEADER_SECONDS, &stage->tape, &total, error);
    }
    if (total == 0) {
        wf_signal_free(&stage->tape);
        stage->tape = (wf_signal){0};
    }
    return done;
}

bool wf_stage_roms(const wf_bundle_view *view, wf_stage *stage, wf_error *error)
{
    const json_t *chips = json_object_get(json_object_get(view->manifest, "rom"), "chips");
    bool done = true;
    for (size_t i = 0; done && i < json_array_size(chips); i++) {
        const json_t *chip = json_array_get(chips, i);
        const char *path = wf_field_text(chip, "file", NULL);
        uint16_t address = 0;
        if (!path || !wf_field_address(chip, "address", &address) ||
            stage->rom_count == WF_MAX_ROM_USES) {
            continue;
        }
        size_t at = stage->rom_count++;
        wf_buffer bytes = {0};
        done = view->read(view->context, path, WF_ROM_BYTES, &bytes, error) &&
               wf_scratch_open(&stage->rom_files[at], error) &&
               wf_scratch_append(&stage->rom_files[at], wf_buffer_bytes(&bytes), error);
        wf_buffer_free(&bytes);
        if (done) {
            snprintf(stage->rom_arguments[at], sizeof stage->rom_arguments[at], "%s@%04X",
                     wf_scratch_path(&stage->rom_files[at]), address);
            stage->rom_paths[at] = stage->rom_arguments[at];
        }
    }
    return done;
}

void wf_stage_free(wf_stage *stage)
{
    wf_signal_free(&stage->tape);
    for (size_t i = 0; i < stage->rom_count; i++) {
        wf_scratch_close(&stage->rom_files[i]);
    }
    *stage = (wf_stage){0};
}

wf_model wf_bundle_model(const json_t *manifest, const wf_selection *selection)
{
    if (!json_is_true(json_object_get(manifest, "machine_inferred"))) {
        return wf_field_model(manifest);
    }
    bool apple1 = selection->programs[selection->count - 1].model == WF_MODEL_APPLE1;
    return apple1 ? WF_MODEL_APPLE1 : WF_MODEL_UNKNOWN;
}

bool wf_selection_needs_records(const json_t *manifest, const wf_selection *selection)
{
    bool awkward = wf_selection_unplaced(selection) != 0;
    for (size_t i = 0; i < selection->count; i++) {
        if (!record_of(manifest, selection->numbers[i], 0)) {
            return false;
        }
        const wf_program *program = &selection->programs[i];
        for (const wf_program *other = selection->programs; other < program; other++) {
            awkward |= program->kind == WF_PROGRAM_BINARY && other->kind == WF_PROGRAM_BINARY &&
                       wf_programs_overlap(program, other);
        }
    }
    return awkward;
}

bool wf_selection_signal(const wf_bundle_view *view, const wf_selection *selection,
                         double header_seconds, wf_signal *signal, wf_error *error)
{
    size_t total = 0;
    bool done = true;
    for (size_t i = 0; done && i < selection->count; i++) {
        done = add_records(view, selection->numbers[i], header_seconds, signal, &total, error);
    }
    return done;
}
