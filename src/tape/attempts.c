#include "tape/attempts.h"

#include <math.h>
#include <stdlib.h>

#include "tape/clicks.h"
#include "tape/echo.h"

#include "tape/pitch.h"
#include "tape/portrait.h"
#include "tape/verdict.h"
#include "tape/weigh.h"

enum {
    CLICK_ROUNDS = 3,
    SURE_DATA_BITS = 96,
    FEWEST_BITS = 16,
    FEWEST_LOOSE_BITS = 256,
    CLEAR_FIT = 75,
    GLITCH_ZEROS = 200,
    GLITCH_ONES = 200
};

#define UNFINISHED_SECONDS 0.4
#define SHORTEST_HEADER_SECONDS 3.0 /* the Apple-1 needs 3.5 s to load */
#define SHORT_RECORD_SECONDS 0.2
#define LIKELY_RISK 0.02
#define STUMP_SECONDS 0.05
#define ECHO_GAIN_DB 1.0F
#define CLEAR_GAIN_DB 4.0F
#define LEAST_STRENGTH 6.0
#define APPLE2_LIKE_HEADER_CHIPS 2.4F

/* What is taken out of the recording before it is read. */
typedef struct treatment {
    size_t clicks; /* which of the effort's lists; the first is empty */
    bool echo;
    float late_share; /* of the echo */
} treatment;

typedef struct method {
    treatment treatment;
    wf_filter filter;
    wf_shape shape;
    wf_loop loop;
    bool split_at_gap;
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
    reading best;      /* its path is the bench's best_path */
    treatment applied; /* to the bench's echoless stretch */
    wf_stretch view;

    wf_clicks clicks[1 + CLICK_ROUNDS];
    size_t click_rounds;
    wf_echo echo;
    bool unfinished;
    bool failed;
} effort;

void wf_bench_free(wf_bench *bench)
{
    wf_wave_free(&bench->wave);
    wf_path_free(&bench->path);
    wf_path_free(&bench->best_path);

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

/* The stretch under a treatment, valid until the next call; NULL if memory runs out. */
static const wf_stretch *treated(effort *e, treatment wanted)
{
    const wf_stretch *source = e->lead->probe.stretch;
    wf_stretch *echoless = &e->bench->echoless;
    if (wanted.echo && !(e->applied.echo && wanted.late_share == e->applied.late_share)) {
        if (!wf_stretch_clone(echoless, source)) {
            e->failed = true;
            return NULL;
        }
        for (size_t c = 0; c < echoless->channel_count; c++) {
            wf_echo_remove(echoless, c, &e->echo, wanted.late_share);
        }
        e->applied = wanted;
    }
    e->view = wanted.echo ? *echoless : *source;
    e->view.patches = e->clicks[wanted.clicks].items;
    e->view.patch_count = e->clicks[wanted.clicks].count;
    return &e->view;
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
        clear_zeros += !one && path->steps[i].fit > CLEAR_FIT;
        slots += one ? 2 : 1;
    }
    wf_span hole;
    const wf_evidence *evidence = weighing->evidence;
    return evidence->generated && run == GLITCH_ONES &&
           (evidence->start_margin < WF_CONFIDENCE_SURE ||
            wf_evidence_next_hole(evidence, 0, slots, &hole));
}

/* Whatever follows a header can be read as a few bits. */
static bool is_data(const wf_lead *lead, const reading *r)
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
    return wf_status_trusted(r->record.status) ||
           (bits >= SURE_DATA_BITS
                ? strength > LEAST_STRENGTH / 2
                : bits >= FEWEST_BITS && strength > LEAST_STRENGTH && evidence->start_margin > 0);
}

/* A reading that lost its way early must not win for having had less to get wrong. A checksum over
 * enough bytes can justify stopping sooner, and so can finding what the rest was. */
static bool is_stump(const reading *a, const reading *b)
{
    bool explained = a->method.split_at_gap ||
                     (a->method.treatment.echo && !b->method.treatment.echo) ||
                     (b->weighing.evidence->generated && !a->weighing.evidence->generated);
    bool checked = a->record.has_check && a->verdict.final && !a->weighing.evidence->fades &&
                   a->record.length > 1;
    return a->record.end < b->record.end - STUMP_SECONDS && !explained && !checked;
}

/* Read in the wrong shape, the next header passes for a long and flawless run of 1s, so a change of
 * shape must make the record itself likely. */
static bool is_better(const reading *a, const reading *b)
{
    if (!b->weighing.evidence) {
        return true;
    }
    if (is_stump(a, b)) {
        return false;
    }
    bool echo_gone = a->method.treatment.echo &&
                     a->weighing.snr_db > b->weighing.snr_db + CLEAR_GAIN_DB &&
                     a->weighing.evidence->end > b->weighing.evidence->end / 4;
    if (a->verdict.final || echo_gone) {
        return true;
    }
    if (a->verdict.risk < LIKELY_RISK || b->verdict.risk < LIKELY_RISK) {
        return a->verdict.risk < b->verdict.risk;
    }
    return a->verdict.merit > b->verdict.merit &&
           (b->weighing.evidence->generated || !a->weighing.evidence->generated);
}

static wf_search plan_search(const effort *e, const method *m)
{
    const wf_header *header = e->lead->header;
    double rate_hz = e->lead->probe.stretch->rate_hz;
    wf_search search = {.shape = m->shape, .first = e->lead->first, .until = INFINITY};
    if (header) {
        search =
            wf_header_search(&e->bench->wave, header, m->shape, e->lead->probe.options->polarity);
        search.until =
            e->lead->within_header ? header->broken + SHORT_RECORD_SECONDS * rate_hz : INFINITY;
    }
    if (header && wf_shape_header_like_ones(m->shape)) {
        double shortest = SHORTEST_HEADER_SECONDS * rate_hz / header->half;
        search.longest_run = (size_t)fmax(shortest, 0.8 * (double)header->halves) / 2;
    }
    search.loop = m->loop;
    search.split_at_gap = m->split_at_gap;
    return search;
}

static bool read_signal(effort *e, reading *r)
{
    wf_bench *bench = e->bench;
    const wf_header *header = e->lead->header;
    const wf_stretch *stretch = treated(e, r->method.treatment);
    if (!stretch || !wf_wave_open(&bench->wave, stretch, &r->method.filter,
                                  header ? header->resume : e->lead->first.start)) {
        return false;
    }
    wf_search search = plan_search(e, &r->method);
    wf_weighing *weighing = &r->weighing;
    if (!wf_track(&bench->wave, &search, &bench->path) ||
        !wf_weigh(&bench->wave, &bench->path, &search, weighing)) {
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
    evidence->fades |= e->lead->within_header &&
                       weighing->end_step + SURE_DATA_BITS / 2 > bench->path.count &&
                       !weighing->header_follows;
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
    wf_clicks_discount(&e->clicks[r->method.treatment.clicks], stretch, evidence);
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
    /* Repeated data can look like an echo, and cancelling that would invent signal in the holes. */
    bool invented = m->treatment.echo && !e->best.method.treatment.echo &&
                    r.weighing.snr_db < e->best.weighing.snr_db + ECHO_GAIN_DB;
    bool better = !is_settled(e) && !invented && r.weighing.evidence && is_data(e->lead, &r) &&
                  is_better(&r, &e->best);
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

static method method_of(const wf_probe *probe, size_t rank, treatment applied)
{
    const wf_approach *approach = &probe->approaches[rank];
    method m = {.treatment = applied, .shape = approach->shape, .loop = approach->loop};
    wf_filter_band(&m.filter, probe->stretch->rate_hz, probe->channel, approach->turn,
                   approach->lift);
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

static wf_lesson lesson_of_best(const effort *e, const wf_stretch *stretch)
{
    size_t channel = e->best.method.filter.channels[0];
    return (wf_lesson){stretch,
                       &e->bench->best_path,
                       e->best.weighing.first_step,
                       e->best.weighing.end_step,
                       wf_fewer(stretch->channel_count, WF_FILTER_INPUTS),
                       {channel, partner_channel(e->lead->probe.stretch, channel)}};
}

static bool attempt_equalised(effort *e)
{
    method m = e->best.method;
    const wf_stretch *stretch = is_settled(e) || !e->lead->header ? NULL : treated(e, m.treatment);
    if (!stretch) {
        return false;
    }
    const wf_lesson lesson = lesson_of_best(e, stretch);
    bool learnt = false;
    e->failed = !wf_learn_equaliser(&lesson, &m.filter, &learnt);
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

static void attempt_probed(effort *e, treatment wanted, size_t channel)
{
    wf_probe probe = e->lead->probe;
    probe.stretch = is_settled(e) ? NULL : treated(e, wanted);
    probe.channel = channel;
    if (!probe.stretch) {
        return;
    }
    e->failed = !wf_header_probe(&probe, e->lead->header);
    if (!e->failed && probe.approach_count > 0) {
        method m = method_of(&probe, 0, wanted);
        if (attempt(e, &m)) {
            refine(e);
        }
    }
}

static bool attempt_without_clicks(effort *e, bool blind)
{
    method m = e->best.method;
    m.treatment.clicks = 0;
    const wf_stretch *stretch = is_settled(e) ? NULL : treated(e, m.treatment);
    if (!stretch) {
        return false;
    }
    m.treatment.clicks = ++e->click_rounds;
    const wf_lesson lesson = lesson_of_best(e, stretch);
    e->failed = !wf_clicks_find(&lesson, blind, &e->clicks[m.treatment.clicks]);
    return e->clicks[m.treatment.clicks].count > 0 && attempt(e, &m);
}

static bool find_echo(effort *e, treatment applied)
{
    const wf_stretch *stretch = treated(e, applied);
    size_t end = wf_fewer((size_t)e->bench->best_path.steps[e->best.weighing.end_step].start,
                          e->lead->probe.stretch->length);
    e->failed = !stretch || !wf_echo_find(stretch, e->lead->probe.channel,
                                          (size_t)e->lead->header->broken, end, &e->echo);
    e->applied = applied.echo ? (treatment){0} : e->applied; /* the echo is now known better */
    return !e->failed && e->echo.delay > 0;
}

static void attempt_without_echo(effort *e)
{
    static const float LATE_SHARES[] = {1, 0, 0.5F};

    /* A first estimate falls short, so what it leaves is measured too. */
    if (is_settled(e) || !find_echo(e, (treatment){0, false, 0}) ||
        !find_echo(e, (treatment){0, true, 1})) {
        return;
    }
    for (size_t i = 0; i < WF_COUNT(LATE_SHARES) && !is_settled(e); i++) {
        attempt_probed(e, (treatment){0, true, LATE_SHARES[i]}, e->lead->probe.channel);
    }
}

static void try_everything(effort *e)
{
    const wf_probe *probe = &e->lead->probe;
    size_t rank = 0;
    while (rank < probe->approach_count && !e->best.weighing.evidence) {
        method m = method_of(probe, rank++, (treatment){0});
        if (!attempt(e, &m)) {
            m.loop = WF_LOOP_STEADY;
            attempt(e, &m);
        }
    }
    if (is_settled(e) || !e->best.weighing.evidence || !e->lead->header) {
        refine(e);
        return;
    }

    if (e->best.weighing.could_split) {
        method m = e->best.method;
        m.split_at_gap = true;
        attempt(e, &m);
    }
    attempt_without_echo(e);
    bool has_clicks = attempt_without_clicks(e, false);
    refine(e);
    if (has_clicks) {
        attempt_without_clicks(e, true);
        attempt_without_clicks(e, false); /* a better reading shows them better */
    }
    for (; rank < probe->approach_count && !is_settled(e); rank++) {
        method m = method_of(probe, rank, e->best.method.treatment);
        if (attempt(e, &m)) {
            refine(e);
        }
    }

    if (probe->stretch->channel_count > 1) {
        attempt_probed(e, e->best.method.treatment,
                       partner_channel(probe->stretch, probe->channel));
    }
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

        best->record.inverted = best->inverted;
        best->record.channel = filter->input_count > 1 ? WF_CHANNEL_BOTH : (int)filter->channels[0];
        best->record.copies = 1;
        const wf_stretch *stretch = treated(&e, best->method.treatment);
        e.failed = !stretch || !wf_portray_speed(evidence, &best->record) ||
                   !wf_portray_treble(evidence, stretch, filter->channels[0], &bench->wave,
                                      &best->record) ||
                   !wf_portray_spots(evidence, stretch, filter, &bench->wave, &best->record);
    }
    for (size_t i = 0; i < WF_COUNT(e.clicks); i++) {
        wf_clicks_free(&e.clicks[i]);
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
