#include "run/recording.h"

#include <math.h>

/* Not a copy of an earlier one, a fast tape's loader, or the mark of a missing block. */
static bool is_distinct(const wf_tape_programs *programs, size_t index)
{
    const wf_tape_program *found = &programs->items[index];
    if (found->is_loader || wf_tape_program_bytes(found).size == 0) {
        return false;
    }
    for (size_t i = 0; i < index; i++) {
        if (programs->items[i].original == programs->items[index].original) {
            return false;
        }
    }
    return true;
}

static bool is_fast(const wf_rescue *rescue, size_t index)
{
    const wf_tape_program *found = &rescue->programs.items[index];
    return rescue->tape.records[wf_tape_program_last_record(found)].encoding != WF_ENCODING_ROM;
}

static wf_tape_program *best_copy(wf_rescue *rescue, size_t index)
{
    return &rescue->programs.items[rescue->programs.items[index].original];
}

/* The first sound program; or failing that, the first. */
static size_t first_worth_running(wf_rescue *rescue)
{
    size_t first = rescue->programs.count;
    for (size_t i = 0; i < rescue->programs.count; i++) {
        if (!is_distinct(&rescue->programs, i)) {
            continue;
        }
        if (wf_status_trusted(best_copy(rescue, i)->status)) {
            while (i > 0 && is_fast(rescue, i) && is_fast(rescue, i - 1)) {
                i--; /* its blocks stand or fall together */
            }
            return i;
        }
        first = i < first ? i : first;
    }
    return first;
}

static bool goes_with_previous(wf_rescue *rescue, size_t index)
{
    const wf_program *previous = &best_copy(rescue, index - 1)->program;
    const wf_program *next = &best_copy(rescue, index)->program;
    if (is_fast(rescue, index)) {
        return is_fast(rescue, index - 1);
    }
    return is_distinct(&rescue->programs, index) && previous->kind == WF_PROGRAM_BINARY &&
           !previous->has_start && next->kind == WF_PROGRAM_BINARY &&
           next->segments[0].has_address && !next->has_start;
}

static bool place(wf_tape_program *found, const uint16_t *address, wf_error *error)
{
    wf_program *program = &found->program;
    wf_segment *segment = &program->segments[0];
    if (program->kind != WF_PROGRAM_BINARY) {
        return !address || wf_fail(error, WF_ERROR_USAGE, "it holds %s, which takes no @ADDR",
                                   wf_tape_program_description(found));
    }
    if (address) {
        program->has_start &= segment->has_address && segment->address == *address;
        segment->has_address = true;
        segment->address = *address;
    }
    return segment->has_address ||
           wf_fail(error, WF_ERROR_USAGE,
                   "it holds a binary of %zu bytes, and a tape does not say where that loads; give "
                   "the address from its label after the name, as in @800",
                   segment->bytes.size);
}

bool wf_recording_choose(wf_rescue *rescue, size_t number, const uint16_t *address,
                         wf_recording_choice *choice, wf_error *error)
{
    const wf_tape_programs *programs = &rescue->programs;
    *choice = (wf_recording_choice){0};
    size_t first = first_worth_running(rescue);
    for (size_t i = 0; i < programs->count; i++) {
        if (is_distinct(programs, i) && ++choice->distinct_count == number) {
            first = i;
        }
    }
    if (choice->distinct_count == 0) {
        return wf_fail(error, WF_ERROR_INPUT, "no program was found in it; a2tape info says why");
    }
    if (number > choice->distinct_count) {
        return wf_fail(error, WF_ERROR_USAGE, "it has no program %zu; the last is %zu", number,
                       choice->distinct_count);
    }

    size_t end = first;
    do {
        wf_tape_program *part = best_copy(rescue, end);
        choice->status = part->status > choice->status ? part->status : choice->status;
        if (is_distinct(programs, end)) {
            choice->parts[choice->part_count++] = part;
        }
        end++;
    } while (end < programs->count && choice->part_count < WF_MAX_RECORDING_PARTS &&
             goes_with_previous(rescue, end));
    if (choice->part_count == 0) {
        return wf_fail(error, WF_ERROR_INPUT, "its blocks are missing; a2tape info says where");
    }
    choice->next = end;
    choice->number = 1;
    for (size_t i = 0; i < first; i++) {
        choice->number += is_distinct(programs, i);
    }
    return place(choice->parts[0], address, error);
}

/* A check byte that disagrees is kept, as some programs expect theirs to. */
static void add_record(wf_signal *signal, const wf_record *record, double header_seconds)
{
    wf_buffer bytes = {0};
    wf_buffer_append(&bytes, record->data, record->length);
    if (record->has_check) {
        wf_buffer_byte(&bytes, record->check_read);
    }
    signal->failed |= bytes.failed;
    wf_signal_raw_record(signal, record->model, wf_buffer_bytes(&bytes),
                         fmin(fmax(header_seconds, WF_HEADER_SECONDS), WF_MAX_HEADER_SECONDS));
    wf_buffer_free(&bytes);
}

bool wf_recording_rest(const wf_rescue *rescue, const wf_recording_choice *choice,
                       wf_signal *signal)
{
    const wf_record *records = rescue->tape.records;
    bool trusted = true;
    for (size_t i = choice->next; i < rescue->programs.count; i++) {
        const wf_tape_program *here = &rescue->programs.items[i];
        const wf_tape_program *best = &rescue->programs.items[here->original];
        best = best->record_count == here->record_count ? best : here;
        for (size_t j = 0; j < here->record_count && !is_fast(rescue, i); j++) {
            const wf_record *timing = &records[here->first_record + j];
            wf_signal_silence(signal, fmax(timing->start - timing[-1].end, 0));
            add_record(signal, &records[best->first_record + j],
                       timing->data_start - timing->start);
            trusted = trusted && wf_status_trusted(best->status);
        }
    }
    return trusted;
}
