#include "tape/trial.h"

#include <math.h>
#include <stdlib.h>

#include "tape/pitch.h"

enum {
    FEWEST_BITS = 16,
    SURE_DATA_BITS = 96,
    FEWEST_LOOSE_BITS = 256, /* with no header */
    FEWEST_CHECKED_BYTES = 32,
    RETRIED_STRENGTH = 60,
    GLITCH_ZEROS = 200,
    GLITCH_ONES = 200,
};

#define UNFINISHED_SECONDS 0.4
#define SHORTEST_HEADER_SECONDS 3.0 /* the Apple-1 needs 3.5 s to load */
#define SHORT_RECORD_SECONDS 0.2
#define STUMP_SECONDS 0.05
#define LIKELY_RISK 0.02
#define CONFLICT_RISK 0.003
#define UNCHECKED_CONFLICT_RISK 0.3
#define LEAST_STRENGTH 6.0
#define CLEAR_SNR_DB 15.0F
#define ECHO_GAIN_DB 1.0F
#define CLEAR_GAIN_DB 4.0F
#define APPLE2_LIKE_HEADER_CHIPS 2.4F

void wf_trial_free(wf_trial *trial)
{
    free(trial->weighing.evidence);
    trial->weighing.evidence = NULL;
    wf_record_free(&trial->record);
}

/* A flaw in a header of 1s looks like a sync with $FF bytes after it. */
static bool is_header_glitch(const wf_path *path, const wf_weighing *weighing)
{
    size_t run = 0;
    size_t clear_zeros = 0;
    size_t slots = 0;
    for (size_t i = weighing->first_step;
         i < weighing->end_step && run < GLITCH_ONES && clear_zeros < GLITCH_ZEROS; i++) {
        bool one = path->steps[i].symbol == WF_SYMBOL_ONE;
        run = one ? run + 1 : 0;
        clear_zeros += !one && path->steps[i].fit > WF_CLEAR_FIT;
        slots += one ? 2 : 1;
    }
    wf_span hole;
    const wf_evidence *evidence = weighing->evidence;
    return evidence->generated && run == GLITCH_ONES &&
           (evidence->start_margin < WF_CONFIDENCE_SURE ||
            wf_evidence_next_hole(evidence, 0, slots, &hole));
}

/* Whatever follows a header can be read as a few bits. */
static bool is_data(const wf_lead *lead, const wf_trial *r)
{
    const wf_evidence *evidence = r->weighing.evidence;
    size_t bits = r->weighing.end_step - r->weighing.first_step;
    double strength = 0;
    for (size_t k = 0; k < evidence->end && !wf_status_trusted(r->record.status); k++) {
        strength += evidence->slots[k].strength / (double)evidence->end;
    }
    if (evidence->headerless) {
        return bits >= FEWEST_LOOSE_BITS && strength > 2 * LEAST_STRENGTH;
    }
    if (lead->within_header && !wf_status_trusted(r->record.status)) {
        return bits >= FEWEST_BITS && bits < SURE_DATA_BITS && strength > LEAST_STRENGTH &&
               evidence->start_margin > WF_CONFIDENCE_SURE;
    }
    bool sound = evidence->start_margin > WF_CONFIDENCE_SURE || r->weighing.snr_db > CLEAR_SNR_DB ||
                 wf_path_fit(lead->probe.path, r->weighing.first_step, r->weighing.end_step) >
                     WF_PLAIN_FIT / 100.0F;
    return wf_status_trusted(r->record.status) ||
           (bits >= SURE_DATA_BITS
                ? strength > LEAST_STRENGTH / 2 && sound
                : bits >= FEWEST_BITS && strength > LEAST_STRENGTH && evidence->start_margin > 0);
}

/* A reading that lost its way early must not win for having had less to get wrong. A checksum over
 * enough bytes can justify stopping sooner, and so can finding what the rest was. */
static bool is_stump(const wf_trial *a, const wf_trial *b)
{
    bool explained = (a->method.treatment.echo && !b->method.treatment.echo) ||
                     (b->weighing.evidence->generated && !a->weighing.evidence->generated);
    bool checked = a->record.has_check && a->verdict.final && !a->weighing.evidence->fades &&
                   a->record.length >= FEWEST_CHECKED_BYTES;
    return a->record.end < b->record.end - STUMP_SECONDS && !explained && !checked;
}

bool wf_trial_beats(const wf_trial *trial, const wf_trial *best)
{
    if (!trial->weighing.evidence || !best->weighing.evidence) {
        return trial->weighing.evidence != NULL;
    }
    /* Repeated data can look like an echo, and cancelling that would invent signal in the holes. */
    float gain_db = trial->weighing.snr_db - best->weighing.snr_db;
    bool echo = trial->method.treatment.echo;
    if (is_stump(trial, best) || (echo && !best->method.treatment.echo && gain_db < ECHO_GAIN_DB)) {
        return false;
    }
    if (echo && gain_db > CLEAR_GAIN_DB &&
        trial->weighing.evidence->end > best->weighing.evidence->end / 4) {
        return true;
    }
    /* Two readings that each look right, and differ, show that the odds cannot be believed. */
    if (best->verdict.risk < (best->record.has_check ? CONFLICT_RISK : UNCHECKED_CONFLICT_RISK) &&
        (trial->verdict.final || !best->record.has_check) &&
        !wf_bytes_equal(wf_record_bytes(&trial->record), wf_record_bytes(&best->record))) {
        return false;
    }
    if (trial->verdict.final) {
        /* A few weak bytes, read one way after another, will pass by chance in the end. */
        const wf_evidence *evidence = trial->weighing.evidence;
        return trial->record.length >= FEWEST_CHECKED_BYTES ||
               wf_bytes_equal(wf_record_bytes(&trial->record), wf_record_bytes(&best->record)) ||
               wf_evidence_weakest(evidence, 0, wf_back(evidence->end, 4)) >= RETRIED_STRENGTH;
    }
    if (trial->verdict.risk < LIKELY_RISK || best->verdict.risk < LIKELY_RISK) {
        return trial->verdict.risk < best->verdict.risk;
    }
    /* In the wrong shape, the next header passes for a long and flawless run of 1s. */
    return trial->verdict.merit > best->verdict.merit &&
           (best->weighing.evidence->generated || !trial->weighing.evidence->generated);
}

static wf_search plan_search(const wf_lead *lead, const wf_method *method)
{
    const wf_header *header = lead->header;
    double rate_hz = lead->probe.stretch->rate_hz;
    wf_search search = {.shape = method->shape, .first = lead->first, .until = INFINITY};
    if (header) {
        search = wf_header_search(lead->probe.wave, header, method->shape,
                                  lead->probe.options->polarity);
        search.until =
            lead->within_header ? header->broken + SHORT_RECORD_SECONDS * rate_hz : INFINITY;
    }
    if (header && wf_shape_header_like_ones(method->shape)) {
        double shortest = SHORTEST_HEADER_SECONDS * rate_hz / header->half;
        search.longest_run = (size_t)fmax(shortest, 0.8 * (double)header->halves) / 2;
    }
    search.loop = method->loop;
    search.until = lead->limit > 0 ? fmin(lead->limit, search.until) : search.until;
    return search;
}

/* Adds what the signal of the bits cannot say. */
static void annotate(wf_trial *trial, const wf_lead *lead, const wf_stretch *stretch)
{
    const wf_weighing *weighing = &trial->weighing;
    const wf_path *path = lead->probe.path;
    wf_evidence *evidence = weighing->evidence;
    wf_shape shape = trial->method.shape;
    evidence->model = lead->probe.options->model;
    evidence->fades |= lead->within_header && !weighing->header_follows &&
                       weighing->end_step + SURE_DATA_BITS / 2 > path->count;
    if (evidence->generated) {
        evidence->apple1_odds = shape.header < APPLE2_LIKE_HEADER_CHIPS ? WF_MAX_STRENGTH : 0;
    } else if (lead->header) {
        evidence->apple1_odds = wf_pitch_apple1_odds(lead->header, path, weighing->first_step,
                                                     weighing->end_step, shape, stretch->rate_hz);
    }
    if (trial->method.treatment.clicks) {
        wf_clicks_discount(trial->method.treatment.clicks, stretch, evidence);
    }
    trial->record.inverted = path->steps[weighing->first_step].sign < 0;
    trial->record.snr_db = weighing->snr_db;
}

bool wf_trial_make(wf_trial *trial, const wf_lead *lead, const wf_stretch *stretch)
{
    wf_wave *wave = lead->probe.wave;
    wf_path *path = lead->probe.path;
    wf_weighing *weighing = &trial->weighing;
    if (!wf_wave_open(wave, stretch, &trial->method.filter,
                      lead->header ? lead->header->resume : lead->first.start)) {
        return false;
    }
    wf_search search = plan_search(lead, &trial->method);
    if (!wf_track(wave, &search, path) || !wf_weigh(wave, path, &search, weighing)) {
        return false;
    }
    if (!weighing->evidence || is_header_glitch(path, weighing)) {
        wf_trial_free(trial);
        return true;
    }
    double left = (double)stretch->length - path->steps[weighing->end_step].start;
    trial->unfinished = !stretch->final && !weighing->header_follows &&
                        left < UNFINISHED_SECONDS * stretch->rate_hz;
    annotate(trial, lead, stretch);
    if (!trial->unfinished &&
        !wf_verdict_give(&trial->verdict, weighing->evidence, &trial->record)) {
        return false;
    }
    if (trial->unfinished || !is_data(lead, trial)) {
        wf_trial_free(trial);
    }
    return true;
}
