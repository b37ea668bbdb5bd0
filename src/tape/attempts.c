#include "tape/attempts.h"

#include <math.h>
#include <stdlib.h>

#include "tape/echo.h"
#include "tape/equaliser.h"
#include "tape/pitch.h"
#include "tape/portrait.h"
#include "tape/verdict.h"
#include "tape/weigh.h"

enum {
    SURE_DATA_BITS = 96,
    FEWEST_BITS = 16,
    FEWEST_LOOSE_BITS = 256,
    GLITCH_STEPS = 400,
    GLITCH_ONES = 200
};

#define UNFINISHED_SECONDS 0.4
#define SHORTEST_HEADER_SECONDS 3.0 /* the Apple-1 needs 3.5 s to load */
#define LEAST_STRENGTH 6.0
#define APPLE2_LIKE_HEADER_CHIPS 2.4F

typedef struct method {
    const wf_stretch *stretch;
    wf_filter filter;
    wf_shape shape;
    wf_loop loop;
} method;

typedef struct reading {
    method method;
    wf_weighing weighing;
    wf_verdict verdict;
    wf_record record;
    bool inverted;
} reading;

typedef struct effort {
    wf_bench *bench;
    const wf_lead *lead;
    reading best; /* its path is the bench's best_path */
    bool unfinished;
    bool failed;
} effort;

void wf_bench_free(wf_bench *bench)
{
    wf_wave_free(&bench->wave);
    wf_path_free(&bench->path);
    wf_path_free(&bench->best_path);
    wf_grid_free(&bench->grid);
    wf_stretch_free(&bench->whineless);
    wf_stretch_free(&bench->echoless);
    wf_spectrum_free(bench->spectrum);
    *bench = (wf_bench){0};
}

static void free_reading(reading *r)
{
    free(r->weighing.evidence);
    wf_record_free(&r->record);
    r->weighing.evidence = NULL;
}

static bool is_settled(const effort *e)
{
    return e->failed || e->unfinished || e->best.verdict.final;
}

/* A flaw in a header of 1s looks like a sync with $FF bytes after it. */
static bool is_header_glitch(const wf_path *path, const wf_weighing *weighing)
{
    size_t run = 0;
    size_t end = wf_fewer(weighing->first_step + GLITCH_STEPS + GLITCH_ONES, weighing->end_step);
    for (size_t i = weighing->first_step; i < end && run < GLITCH_ONES; i++) {
        run = path->steps[i].symbol == WF_SYMBOL_ONE ? run + 1 : 0;
    }
    wf_span hole;
    const wf_evidence *evidence = weighing->evidence;
    return evidence->generated && run == GLITCH_ONES &&
           (evidence->start_margin < WF_CONFIDENCE_SURE ||
            wf_evidence_next_hole(evidence, 0, wf_fewer(GLITCH_STEPS, evidence->end), &hole));
}

/* Whatever follows a header can be read as a few bits. */
static bool is_data(const reading *r)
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
    return wf_status_trusted(r->record.status) ||
           (bits >= SURE_DATA_BITS
                ? strength > LEAST_STRENGTH / 2
                : bits >= FEWEST_BITS && strength > LEAST_STRENGTH && evidence->start_margin > 0);
}

static bool is_better(const reading *a, const reading *b)
{
    if (!b->weighing.evidence || a->verdict.final) {
        return true;
    }
    bool a_trusted = wf_status_trusted(a->record.status);
    bool b_trusted = wf_status_trusted(b->record.status);
    return a_trusted != b_trusted ? a_trusted : a->verdict.merit > b->verdict.merit;
}

static wf_search plan_search(const effort *e, const method *m)
{
    const wf_header *header = e->lead->header;
    wf_search search = {.shape = m->shape, .first = e->lead->first, .until = INFINITY};
    if (header) {
        search =
            wf_header_search(&e->bench->wave, header, m->shape, e->lead->probe.options->polarity);
        if (wf_shape_header_like_ones(m->shape)) {
            double shortest = SHORTEST_HEADER_SECONDS * m->stretch->rate_hz / header->half;
            search.longest_run = (size_t)fmax(shortest, 0.8 * (double)header->halves) / 2;
        }
    }
    search.loop = m->loop;
    return search;
}

static bool read_signal(effort *e, reading *r)
{
    wf_bench *bench = e->bench;
    const wf_header *header = e->lead->header;
    const wf_stretch *stretch = r->method.stretch;
    if (!wf_wave_open(&bench->wave, stretch, &r->method.filter,
                      header ? header->resume : e->lead->first.start)) {
        return false;
    }
    wf_search search = plan_search(e, &r->method);
    wf_weighing *weighing = &r->weighing;
    if (!wf_track(&bench->wave, &search, &bench->path) ||
        !wf_weigh(&bench->wave, &bench->path, &search, &bench->grid, weighing)) {
        return false;
    }
    wf_evidence *evidence = weighing->evidence;
    if (!evidence || is_header_glitch(&bench->path, weighing)) {
        free_reading(r);
        return true;
    }
    double left = (double)stretch->length - bench->path.steps[weighing->end_step].start;
    e->unfinished = !stretch->final && !weighing->header_follows &&
                    left < UNFINISHED_SECONDS * stretch->rate_hz;
    r->inverted = bench->path.steps[weighing->first_step].sign < 0;
    if (evidence->generated) {
        evidence->apple1_odds =
            search.shape.header < APPLE2_LIKE_HEADER_CHIPS ? WF_MAX_STRENGTH : 0;
    } else if (header) {
        evidence->apple1_odds =
            wf_pitch_apple1_odds(header, &bench->path, weighing->first_step, weighing->end_step,
                                 search.shape, stretch->rate_hz);
    }
    evidence->model = e->lead->probe.options->model;
    return e->unfinished || wf_verdict_give(&r->verdict, evidence, &r->record);
}

/* Returns whether this method did better than any before it. */
static bool attempt(effort *e, const method *m)
{
    if (is_settled(e)) {
        return false;
    }
    reading r = {.method = *m};
    e->failed = !read_signal(e, &r);
    bool better = !is_settled(e) && r.weighing.evidence && is_data(&r) && is_better(&r, &e->best);
    if (better) {
        reading worse = e->best;
        e->best = r;
        r = worse;
        wf_path path = e->bench->best_path;
        e->bench->best_path = e->bench->path;
        e->bench->path = path;
    }
    free_reading(&r);
    return better;
}

static method method_of(const wf_stretch *stretch, size_t channel, const wf_approach *approach)
{
    method m = {.stretch = stretch, .shape = approach->shape, .loop = WF_LOOP_USUAL};
    wf_filter_band(&m.filter, stretch->rate_hz, channel, approach->turn, approach->lift);
    return m;
}

static bool attempt_loop(effort *e, wf_loop loop)
{
    method m = e->best.method;
    bool tried = m.loop.phase == loop.phase;
    m.loop = loop;
    return !tried && attempt(e, &m);
}

/* The channel that carries the same tone most strongly, if any other does. */
static size_t partner_channel(const wf_stretch *stretch, size_t channel)
{
    size_t partner = channel == 0 ? 1 : 0;
    float clarity = 0;
    for (size_t i = 0; i < stretch->tone_count; i++) {
        const wf_tone *tone = &stretch->tones[i];
        if (tone->channel != channel && tone->clarity > clarity) {
            clarity = tone->clarity;
            partner = tone->channel;
        }
    }
    return partner;
}

static bool attempt_equalised(effort *e)
{
    if (is_settled(e) || !e->lead->header) {
        return false;
    }
    method m = e->best.method;
    size_t channel = m.filter.channels[0];
    const wf_lesson lesson = {m.stretch,
                              &e->bench->best_path,
                              e->best.weighing.first_step,
                              e->best.weighing.end_step,
                              wf_fewer(m.stretch->channel_count, WF_FILTER_INPUTS),
                              {channel, partner_channel(e->lead->probe.stretch, channel)}};
    bool learnt = false;
    e->failed = !wf_equaliser_learn(&lesson, &m.filter, &learnt);
    return learnt && attempt(e, &m);
}

/* Tunes the clock and the filter to the best reading so far. */
static void refine(effort *e)
{
    if (!e->best.weighing.evidence) {
        return;
    }
    bool equalised = attempt_equalised(e);
    bool reclocked = attempt_loop(e, WF_LOOP_STEADY) || attempt_loop(e, WF_LOOP_NIMBLE) ||
                     attempt_loop(e, WF_LOOP_USUAL);
    if (equalised || reclocked) {
        attempt_equalised(e);
    }
}

static void attempt_probed(effort *e, const wf_stretch *stretch, size_t channel)
{
    wf_probe probe = e->lead->probe;
    probe.stretch = stretch;
    probe.channel = channel;
    e->failed = !wf_header_probe(&probe, e->lead->header);
    if (!e->failed && probe.approach_count > 0) {
        method m = method_of(stretch, channel, &probe.approaches[0]);
        if (attempt(e, &m)) {
            refine(e);
        }
    }
}

static bool remove_echo(effort *e, const wf_echo *echo, float late_share)
{
    const wf_stretch *source = e->lead->probe.stretch;
    wf_stretch *copy = &e->bench->echoless;
    if (!wf_stretch_clone(copy, source)) {
        return false;
    }
    for (size_t c = 0; c < copy->channel_count; c++) {
        wf_echo_remove(copy, c, echo, late_share);
    }
    return true;
}

static void attempt_without_echo(effort *e)
{
    static const float LATE_SHARES[] = {1, 0, 0.5F};
    if (is_settled(e) || !e->best.weighing.evidence) {
        return;
    }
    const wf_probe *probe = &e->lead->probe;
    const wf_stretch *echoless = &e->bench->echoless;
    size_t first = (size_t)e->lead->header->broken;
    size_t end = wf_fewer((size_t)e->bench->best_path.steps[e->best.weighing.end_step].start,
                          probe->stretch->length);
    wf_echo echo = {0};
    e->failed = !wf_echo_find(probe->stretch, probe->channel, first, end, &echo);
    /* A first estimate falls short, so what it leaves is measured too. */
    e->failed =
        e->failed || (echo.delay && !(remove_echo(e, &echo, 1) &&
                                      wf_echo_find(echoless, probe->channel, first, end, &echo)));
    float best_share = 0;
    for (size_t i = 0; i < WF_COUNT(LATE_SHARES) && echo.delay && !is_settled(e); i++) {
        double before = e->best.verdict.merit;
        e->failed = !remove_echo(e, &echo, LATE_SHARES[i]);
        if (!e->failed) {
            attempt_probed(e, echoless, probe->channel);
        }
        best_share = e->best.verdict.merit != before ? LATE_SHARES[i] : best_share;
    }
    if (!is_settled(e) && e->best.method.stretch == echoless) {
        e->failed =
            !remove_echo(e, &echo, best_share); /* the best reading's spots are drawn from it */
    }
}

static void try_everything(effort *e)
{
    const wf_probe *probe = &e->lead->probe;
    method m = method_of(probe->stretch, probe->channel, &probe->approaches[0]);
    if (!attempt(e, &m)) {
        m.loop = WF_LOOP_STEADY;
        attempt(e, &m);
    }
    refine(e);
    if (!e->lead->header || !e->best.weighing.evidence ||
        wf_status_trusted(e->best.record.status)) {
        return;
    }
    for (size_t i = 1; i < probe->approach_count; i++) {
        m = method_of(probe->stretch, probe->channel, &probe->approaches[i]);
        if (attempt(e, &m)) {
            refine(e);
        }
    }
    if (probe->stretch->channel_count > 1 && !is_settled(e)) {
        attempt_probed(e, probe->stretch, partner_channel(probe->stretch, probe->channel));
    }
    attempt_without_echo(e);
}

wf_outcome wf_read_record(wf_bench *bench, const wf_lead *lead, wf_record *record)
{
    effort e = {.bench = bench, .lead = lead};
    try_everything(&e);
    reading *best = &e.best;
    wf_evidence *evidence = best->weighing.evidence;
    if (evidence && !e.failed && !e.unfinished) {
        const wf_filter *filter = &best->method.filter;
        best->record.snr_db = best->weighing.snr_db;
        best->record.treble_db = best->weighing.treble_db;
        best->record.inverted = best->inverted;
        best->record.channel = filter->input_count > 1 ? WF_CHANNEL_BOTH : (int)filter->channels[0];
        best->record.copies = 1;
        e.failed =
            !wf_portray_speed(evidence, &best->record) ||
            !wf_portray_spots(evidence, best->method.stretch, filter, &bench->wave, &best->record);
    }
    if (!evidence || e.failed || e.unfinished) {
        free_reading(best);
        return e.failed       ? WF_OUTCOME_NO_MEMORY
               : e.unfinished ? WF_OUTCOME_UNFINISHED
                              : WF_OUTCOME_NOTHING;
    }
    *record = best->record;
    record->evidence = evidence;
    return WF_OUTCOME_RECORD;
}
