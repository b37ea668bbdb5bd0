/* The public view of a rescue. Its structures are copies, so that the inner ones can change. */
#include <windfall/read.h>

#include <stdlib.h>

#include "rescue/rescue.h"
#include "rescue/words.h"

struct wf_reading {
    wf_rescue rescue;
    wf_record_info *records;
    wf_buffer *findings; /* one for each record */
    wf_program_info *programs;
    size_t program_count;
};

struct wf_reader {
    wf_rescuer *rescuer; /* NULL once it has finished or failed */
    int rate_hz;
    uint64_t frame_count;
};

static const wf_trust TRUST_OF_STATUS[] = {[WF_STATUS_OK] = WF_TRUST_OK,
                                           [WF_STATUS_REPAIRED] = WF_TRUST_REPAIRED,
                                           [WF_STATUS_DOUBTFUL] = WF_TRUST_DOUBTFUL,
                                           [WF_STATUS_BAD] = WF_TRUST_BAD};

const char *wf_trust_name(wf_trust trust)
{
    for (size_t status = 0; status < WF_COUNT(TRUST_OF_STATUS); status++) {
        if (TRUST_OF_STATUS[status] == trust) {
            return wf_status_name((wf_status)status);
        }
    }
    return wf_status_name(WF_STATUS_BAD);
}

static wf_record_info describe_record(const wf_record *record, wf_buffer *findings)
{
    for (size_t i = 0; i < record->finding_count; i++) {
        const wf_finding *finding = &record->findings[i];
        wf_words bytes = wf_finding_bytes_words(finding);
        wf_buffer_printf(findings, "%s %s%s%s\n", wf_clock_words(finding->time).text, bytes.text,
                         *bytes.text ? ": " : "", finding->text);
    }
    return (wf_record_info){.bytes = record->data,
                            .length = record->length,
                            .trust = TRUST_OF_STATUS[record->status],
                            .machine = wf_model_name(record->model),
                            .start_seconds = record->start,
                            .end_seconds = record->end,
                            .findings = wf_buffer_text(findings)};
}

static wf_program_info describe_program(const wf_tape_program *found)
{
    const wf_segment *segment = &found->program.segments[0];
    return (wf_program_info){.bytes = segment->bytes.data,
                             .length = segment->bytes.size,
                             .trust = TRUST_OF_STATUS[found->status],
                             .kind = wf_program_kind_name(found->program.kind),
                             .address = segment->has_address ? segment->address : WF_NO_ADDRESS,
                             .title = found->title,
                             .first_record = found->first_record,
                             .record_count = found->record_count};
}

static bool describe_rescue(wf_reading *reading, wf_error *error)
{
    const wf_tape *tape = &reading->rescue.tape;
    const wf_tape_programs *programs = &reading->rescue.programs;
    reading->records = calloc(tape->record_count + 1, sizeof *reading->records);
    reading->findings = calloc(tape->record_count + 1, sizeof *reading->findings);
    reading->programs = calloc(programs->count + 1, sizeof *reading->programs);
    if (!reading->records || !reading->findings || !reading->programs) {
        return wf_fail_memory(error);
    }
    for (size_t i = 0; i < tape->record_count; i++) {
        reading->records[i] = describe_record(&tape->records[i], &reading->findings[i]);
        if (!wf_buffer_check(&reading->findings[i], error)) {
            return false;
        }
    }
    for (size_t i = 0; i < programs->count; i++) {
        const wf_tape_program *found = &programs->items[i];
        if (found->original == i && !found->is_loader) {
            reading->programs[reading->program_count++] = describe_program(found);
        }
    }
    return true;
}

/* Takes over the rescue, whatever the result. */
static wf_reading *reading_of(wf_rescue *rescue, wf_error *error)
{
    wf_reading *reading = calloc(1, sizeof *reading);
    if (!reading) {
        wf_rescue_free(rescue);
        (void)wf_fail_memory(error);
        return NULL;
    }
    reading->rescue = *rescue;
    if (!describe_rescue(reading, error)) {
        wf_reading_free(reading);
        return NULL;
    }
    return reading;
}

wf_reading *wf_read_file(const char *path, wf_error *error)
{
    wf_rescue rescue;
    bool done = wf_rescue_file(path, &(wf_rescue_options){0}, &rescue, error);
    return done ? reading_of(&rescue, error) : NULL;
}

void wf_reading_free(wf_reading *reading)
{
    if (!reading) {
        return;
    }
    for (size_t i = 0; reading->findings && i < reading->rescue.tape.record_count; i++) {
        wf_buffer_free(&reading->findings[i]);
    }
    wf_rescue_free(&reading->rescue);
    free(reading->records);
    free(reading->findings);
    free(reading->programs);
    free(reading);
}

bool wf_reading_trusted(const wf_reading *reading)
{
    return reading->program_count > 0 && wf_rescue_trusted(&reading->rescue);
}

const char *wf_reading_warning(const wf_reading *reading)
{
    return reading->rescue.recordings[0].audio.warning;
}

size_t wf_reading_record_count(const wf_reading *reading)
{
    return reading->rescue.tape.record_count;
}

const wf_record_info *wf_reading_record(const wf_reading *reading, size_t index)
{
    return index < wf_reading_record_count(reading) ? &reading->records[index] : NULL;
}

size_t wf_reading_program_count(const wf_reading *reading)
{
    return reading->program_count;
}

const wf_program_info *wf_reading_program(const wf_reading *reading, size_t index)
{
    return index < reading->program_count ? &reading->programs[index] : NULL;
}

wf_reader *wf_reader_new(int rate_hz, int channels, wf_error *error)
{
    wf_reader *reader = malloc(sizeof *reader);
    if (!reader) {
        (void)wf_fail_memory(error);
        return NULL;
    }
    const wf_audio_info audio = {.rate_hz = rate_hz, .channels = channels};
    wf_rescuer *rescuer = wf_rescuer_new("the samples", &audio, &(wf_rescue_options){0}, error);
    *reader = (wf_reader){.rescuer = rescuer, .rate_hz = rate_hz};
    if (!reader->rescuer) {
        free(reader);
        return NULL;
    }
    return reader;
}

static bool require_running(const wf_reader *reader, wf_error *error)
{
    return reader->rescuer ||
           wf_fail(error, WF_ERROR_USAGE, "this reader has finished or failed; make a new one");
}

static void stop(wf_reader *reader)
{
    wf_rescuer_free(reader->rescuer);
    reader->rescuer = NULL;
}

bool wf_reader_push(wf_reader *reader, const float *frames, size_t count, wf_error *error)
{
    if (!require_running(reader, error)) {
        return false;
    }
    if (count > 0 && !wf_rescuer_push(reader->rescuer, frames, count, error)) {
        stop(reader);
        return false;
    }
    reader->frame_count += count;
    return true;
}

void wf_reader_note_gap(wf_reader *reader)
{
    if (reader->rescuer) {
        double now = (double)reader->frame_count / reader->rate_hz;
        wf_rescuer_note_break(reader->rescuer, (wf_audio_break){now, now});
    }
}

wf_reading *wf_reader_finish(wf_reader *reader, wf_error *error)
{
    wf_rescue rescue;
    bool done =
        require_running(reader, error) && wf_rescuer_finish(reader->rescuer, &rescue, error);
    stop(reader);
    return done ? reading_of(&rescue, error) : NULL;
}

void wf_reader_free(wf_reader *reader)
{
    if (reader) {
        stop(reader);
        free(reader);
    }
}
