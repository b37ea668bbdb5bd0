#include "run/recording.h"

/* The next record's header may follow closely, and the ROMs need nearly four seconds of it. */
static const double RUN_OUT_SECONDS = 0.01;

static bool is_first_copy(const wf_tape_programs *programs, size_t index)
{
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

/* Passes over a fast tape's loader, and over a damaged opening if something sound follows. */
static size_t first_worth_running(wf_rescue *rescue)
{
    size_t count = rescue->programs.count;
    size_t first = 0;
    while (first < count && !wf_status_trusted(best_copy(rescue, first)->status)) {
        first++;
    }
    if (first == count) {
        return 0;
    }
    return !is_fast(rescue, first) && first + 1 < count && is_fast(rescue, first + 1) ? first + 1
                                                                                      : first;
}

static bool goes_with_previous(wf_rescue *rescue, size_t index)
{
    const wf_program *previous = &best_copy(rescue, index - 1)->program;
    const wf_program *next = &best_copy(rescue, index)->program;
    if (is_fast(rescue, index)) {
        return is_fast(rescue, index - 1);
    }
    return previous->kind == WF_PROGRAM_BINARY && !previous->has_start &&
           next->kind == WF_PROGRAM_BINARY && next->segments[0].has_address && !next->has_start;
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
        if (is_first_copy(programs, i) && ++choice->distinct_count == number) {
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
        choice->parts[choice->part_count++] = part;
        choice->status = part->status > choice->status ? part->status : choice->status;
        size_t last_record = wf_tape_program_last_record(&programs->items[end++]);
        choice->end_seconds = rescue->tape.records[last_record].end + RUN_OUT_SECONDS;
    } while (end < programs->count && choice->part_count < WF_MAX_RECORDING_PARTS &&
             is_first_copy(programs, end) && goes_with_previous(rescue, end));
    for (size_t i = 0; i <= first; i++) {
        choice->number += is_first_copy(programs, i);
    }
    return place(choice->parts[0], address, error);
}
