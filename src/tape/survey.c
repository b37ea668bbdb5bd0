#include "tape/survey.h"

#include <math.h>
#include <stdlib.h>

#include "tape/fragment.h"
#include "tape/overrun.h"
#include "tape/portrait.h"
#include "tape/whine.h"

#define SHORTEST_HEADER_SECONDS 0.12
#define REMARKABLE_SECONDS 1.0
#define KEPT_HEADER_SECONDS 12.0
#define NOMINAL_HEADER_HZ 783.0
#define QUIET_HUM                                                                                  \
    10.0F /* a tone this far above the hum can be followed through the brief filter                \
           */
#define SPEED_TOLERANCE 0.12
#define CLEAR_DATA_FIT 0.72F
#define BEFORE_HEADER_SECONDS 0.15

typedef struct surveyor {
    wf_bench *bench;
    const wf_stretch *recorded;
    const wf_stretch *stretch; /* with any whine removed */
    const wf_decoder_options *options;
    wf_survey *survey;
    double cursor; /* everything before this has been read */
} surveyor;

static bool stopped(const surveyor *s)
{
    return s->survey->failed || s->survey->unfinished;
}

static double position_of(const surveyor *s, int64_t recording_position)
{
    return fmax((double)(recording_position - s->stretch->origin), 0);
}

static void remove_whines(surveyor *s)
{
    wf_stretch *copy = &s->bench->whineless;
    for (size_t c = 0; c < s->recorded->channel_count; c++) {
        double hz[WF_MOST_WHINES];
        size_t count = wf_whine_find(s->recorded, c, s->bench->spectrum, hz);
        if (count > 0 && s->stretch != copy) {
            s->survey->failed = !wf_stretch_clone(copy, s->recorded);
            for (size_t i = 0; i < s->recorded->tone_count && !s->survey->failed; i++) {
                s->survey->failed = !wf_stretch_add_tone(copy, &s->recorded->tones[i]);
            }
            s->stretch = copy;
        }
        for (size_t i = 0; i < count && !s->survey->failed; i++) {
            wf_whine_remove(copy, c, hz[i]);
        }
    }
}

static wf_lead lead_on(const surveyor *s, size_t channel)
{
    return (wf_lead){.probe = {.stretch = s->stretch,
                               .options = s->options,
                               .channel = channel,
                               .wave = &s->bench->wave,
                               .path = &s->bench->path}};
}

/* Whether there is sound right up to the header, about as loud as it. */
static bool follows_sound(const surveyor *s, size_t channel, double start)
{
    size_t count = (size_t)(BEFORE_HEADER_SECONDS * s->stretch->rate_hz);
    if (start < (double)count || start + (double)count > (double)s->stretch->length) {
        return false;
    }
    const float *samples = s->stretch->samples[channel] + (size_t)start;
    float powers[2] = {0};
    for (size_t i = 1; i < count / 2; i++) { /* differences, to leave out hum */
        const float *before = samples - count + i;
        powers[0] += (before[0] - before[-1]) * (before[0] - before[-1]);
        powers[1] += (samples[i] - samples[i - 1]) * (samples[i] - samples[i - 1]);
    }
    return powers[0] > powers[1] / 4;
}

/* Reads the record that starts at `start`. Returns whether there was one. */
static bool follow_lead(surveyor *s, const wf_lead *lead, double start)
{
    wf_tape *found = &s->survey->found;
    wf_record record;
    wf_outcome outcome = wf_read_one_record(s->bench, lead, &record);
    s->survey->failed = outcome == WF_OUTCOME_NO_MEMORY;
    if (outcome == WF_OUTCOME_UNFINISHED) {
        double kept =
            lead->header ? lead->header->broken - KEPT_HEADER_SECONDS * s->stretch->rate_hz : 0;
        s->survey->unfinished = true;
        s->survey->resume = (size_t)fmax(fmax(start, kept), 0);
    }
    if (outcome != WF_OUTCOME_RECORD) {
        return false;
    }

    record.start = wf_stretch_time(s->stretch, start);
    record.evidence->follows_sound = follows_sound(s, lead->probe.channel, start);
    double hum_db = wf_portray_level(s->recorded, lead->probe.channel, s->bench->spectrum, &record);
    found->hum_db = found->record_count ? fmax(found->hum_db, hum_db) : hum_db;
    s->cursor = fmax(record.end * s->stretch->rate_hz - (double)s->stretch->origin, s->cursor + 1);
    wf_record *records = wf_array_grow(found->records, found->record_count, sizeof record);
    if (!records) {
        wf_record_free(&record);
        s->survey->failed = true;
        return false;
    }
    records[found->record_count++] = record;
    found->records = records;
    return true;
}

static void read_fragments(surveyor *s, double until)
{
    for (double from = s->cursor; !stopped(s);) {
        wf_lead lead = lead_on(s, 0);
        s->survey->failed = !wf_fragment_find(&lead, s->bench->spectrum, from, until);
        if (stopped(s) || lead.probe.approach_count == 0) {
            return;
        }
        bool found = follow_lead(s, &lead, lead.first.start);
        from = fmax(from + s->stretch->rate_hz,
                    found ? s->cursor : lead.first.start + s->stretch->rate_hz);
    }
}

static void remark_on_header(surveyor *s, const wf_header *header)
{
    wf_tape *found = &s->survey->found;
    wf_remark *remarks = wf_array_grow(found->remarks, found->remark_count, sizeof *remarks);
    if (!remarks) {
        s->survey->failed = true;
        return;
    }
    found->remarks = remarks;
    remarks[found->remark_count++] = (wf_remark){wf_stretch_time(s->stretch, header->start),
                                                 wf_stretch_time(s->stretch, header->broken),
                                                 "a header tone with no data after it"};
}

/* One tone can hold several headers: a BASIC program's first record is too short to end it. */
static void read_tone(surveyor *s, const wf_tone *tone)
{
    const wf_stretch *stretch = s->stretch;
    double rate = stretch->rate_hz;
    const wf_header fresh = {.heard_half = (float)(rate / 2 / tone->mean_hz)};
    wf_header header = fresh;

    double until = position_of(s, tone->end);
    for (double from = fmax(s->cursor, position_of(s, tone->start)); from < until && !stopped(s);) {
        s->survey->failed = !wf_wave_open_plain(&s->bench->wave, stretch, tone->channel,
                                                tone->power > QUIET_HUM * tone->hum, from);
        if (stopped(s) || !wf_header_follow(&s->bench->wave, from, until, &header)) {
            break;
        }
        from = header.broken;
        if ((double)header.halves * header.half < SHORTEST_HEADER_SECONDS * rate) {
            continue;
        }
        wf_lead lead = lead_on(s, tone->channel);
        lead.header = &header;
        s->survey->failed = !wf_header_probe(&lead.probe, &header);
        lead.within_header = lead.probe.approaches[0].fit < CLEAR_DATA_FIT &&
                             until - header.broken > REMARKABLE_SECONDS * rate;
        if (!stopped(s) && lead.probe.approach_count > 0 && follow_lead(s, &lead, header.start)) {
            from = fmax(from, s->cursor);
            header = fresh;
        }
    }
    bool began_earlier =
        s->survey->found.record_count > 0 && position_of(s, tone->start) < s->cursor - 4 * rate;
    if (!stopped(s) && !began_earlier &&
        (double)header.halves * header.half > REMARKABLE_SECONDS * rate) {
        remark_on_header(s, &header);
        s->cursor = fmax(s->cursor, header.resume);
    }
}

/* A header ends before any whine around it does. */
static int by_end(const void *a, const void *b)
{
    const wf_tone *x = a;
    const wf_tone *y = b;
    if (x->end != y->end) {
        return x->end < y->end ? -1 : 1;
    }
    return x->channel != y->channel ? (x->channel < y->channel ? -1 : 1)
                                    : (x->mean_hz > y->mean_hz) - (x->mean_hz < y->mean_hz);
}

/* The same tone on whichever channel has it most clearly. */
static const wf_tone *clearest(const wf_stretch *stretch, const wf_tone *tone)
{
    const wf_tone *best = tone;
    for (const wf_tone *other = tone + 1; other < stretch->tones + stretch->tone_count &&
                                          (double)(other->end - tone->end) < 0.5 * stretch->rate_hz;
         other++) {
        if (other->channel != tone->channel && fabsf(other->mean_hz / tone->mean_hz - 1) < 0.05F &&
            other->start < tone->start + (tone->end - tone->start) / 2 &&
            (other->clarity > 2 * best->clarity ||
             (other->clarity > best->clarity / 2 && other->power > 2 * best->power))) {
            best = other;
        }
    }
    return best;
}

/* A run of $FF that began inside the last record, and seems to outlast it only by its echo. */
static bool is_run_of_ones(const surveyor *s, const wf_tone *tone)
{
    const wf_tape *found = &s->survey->found;
    const wf_record *last = found->record_count ? &found->records[found->record_count - 1] : NULL;
    double start = (double)tone->start / s->stretch->rate_hz;
    return last && !last->evidence->generated && start > last->data_start &&
           start < last->end - 0.3 && tone->mean_hz > 1.17 * NOMINAL_HEADER_HZ * last->speed;
}

static bool is_wanted(const surveyor *s, const wf_tone *tone)
{
    double speed = s->options->speed;
    double pitch = tone->mean_hz / NOMINAL_HEADER_HZ;
    /* A header of 1s is 28% above the ROM's. */
    bool at_speed = speed <= 0 || fabs(pitch / speed - 1) < SPEED_TOLERANCE ||
                    fabs(pitch / 1.28 / speed - 1) < SPEED_TOLERANCE / 2;
    return at_speed && !is_run_of_ones(s, tone) &&
           position_of(s, tone->end) > s->cursor + SHORTEST_HEADER_SECONDS * s->stretch->rate_hz;
}

void wf_survey_stretch(wf_bench *bench, wf_stretch *stretch, const wf_decoder_options *options,
                       wf_survey *survey)
{
    *survey = (wf_survey){0};
    surveyor s = {bench, stretch, stretch, options, survey, 0};
    bench->spectrum = bench->spectrum ? bench->spectrum : wf_spectrum_new(WF_WHINE_FRAME);
    survey->failed = !bench->spectrum;
    if (stretch->tone_count > 1) {
        qsort(stretch->tones, stretch->tone_count, sizeof *stretch->tones, by_end);
    }
    if (!stopped(&s)) {
        remove_whines(&s);
    }
    for (size_t i = 0; i < stretch->tone_count && !stopped(&s); i++) {
        const wf_tone *tone = clearest(stretch, &stretch->tones[i]);

        if (is_wanted(&s, tone)) {
            read_fragments(&s, position_of(&s, tone->start));
        }
        if (is_wanted(&s, tone)) {
            read_tone(&s, tone);
        }
    }
    read_fragments(&s, (double)stretch->length);
}
