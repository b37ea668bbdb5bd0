#include "tape/attempts.h"

#include <assert.h>
#include <math.h>

#include "tape/echo.h"
#include "tape/portrait.h"

enum { CLICK_ROUNDS = 4, MANY_CLICKS = 3 };

#define ECHO_FREE_SNR_DB 15.0F

typedef struct effort {
    wf_bench *bench;
    const wf_lead *lead;
    wf_trial best;        /* its path is the bench's best_path */
    wf_treatment applied; /* to the bench's echoless stretch */
    wf_stretch view;
    wf_clicks clicks[CLICK_ROUNDS];
    size_t click_rounds;
    wf_echo echo;
    bool echo_sought;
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

static bool is_settled(const effort *e)
{
    return e->failed || e->unfinished || e->best.verdict.final;
}

/* The stretch under a treatment, valid until the next call; NULL if memory runs out. */
static const wf_stretch *treated(effort *e, wf_treatment wanted)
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
    e->view.patches = wanted.clicks ? wanted.clicks->items : NULL;
    e->view.patch_count = wanted.clicks ? wanted.clicks->count : 0;
    return &e->view;
}

/* Returns whether this method did better than any before it. */
static bool attempt(effort *e, const wf_method *m)
{
    const wf_stretch *stretch = is_settled(e) ? NULL : treated(e, m->treatment);
    if (!stretch) {
        return false;
    }
    wf_trial r = {.method = *m};
    e->failed = !wf_trial_make(&r, e->lead, stretch);
    e->unfinished = r.unfinished;
    bool better = !is_settled(e) && wf_trial_beats(&r, &e->best);
    if (better) {
        wf_trial worse = e->best;
        e->best = r;
        r = worse;
        wf_path path = e->bench->best_path;
        e->bench->best_path = e->bench->path;
        e->bench->path = path;
    }
    wf_trial_free(&r);
    return better;
}

static wf_method method_of(const wf_probe *probe, size_t rank, wf_treatment applied)
{
    const wf_approach *approach = &probe->approaches[rank];
    wf_method m = {.treatment = applied, .shape = approach->shape, .loop = approach->loop};
    wf_filter_band(&m.filter, probe->stretch->rate_hz, probe->channel, approach->band);
    return m;
}

static bool attempt_loop(effort *e, wf_loop loop)
{
    wf_method m = e->best.method;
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
    wf_method m = e->best.method;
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

static void attempt_probed(effort *e, wf_treatment wanted, size_t channel)
{
    wf_probe probe = e->lead->probe;
    probe.stretch = is_settled(e) ? NULL : treated(e, wanted);
    probe.channel = channel;
    if (!probe.stretch) {
        return;
    }
    e->failed = !wf_header_probe(&probe, e->lead->header);
    if (!e->failed && probe.approach_count > 0) {
        wf_method m = method_of(&probe, 0, wanted);
        if (attempt(e, &m)) {
            refine(e);
        }
    }
}

static bool attempt_without_clicks(effort *e, bool blind)
{
    wf_method m = e->best.method;
    m.treatment.clicks = NULL;
    const wf_stretch *stretch = is_settled(e) ? NULL : treated(e, m.treatment);
    if (!stretch) {
        return false;
    }
    assert(e->click_rounds < CLICK_ROUNDS);
    wf_clicks *clicks = &e->clicks[e->click_rounds++];
    const wf_lesson lesson = lesson_of_best(e, stretch);
    e->failed = !wf_clicks_find(&lesson, blind, clicks);
    if (!e->failed && clicks->count >= MANY_CLICKS && wf_status_trusted(e->best.record.status)) {
        e->best.weighing.evidence->has_clicks = true;
        e->failed = !wf_verdict_give(&e->best.verdict, e->best.weighing.evidence, &e->best.record);
        e->best.verdict.merit = -INFINITY;
    }
    m.treatment.clicks = clicks;
    return clicks->count > 0 && attempt(e, &m);
}

static bool find_echo(effort *e, wf_treatment applied)
{
    const wf_stretch *stretch = treated(e, applied);
    size_t end = wf_fewer((size_t)e->bench->best_path.steps[e->best.weighing.end_step].start,
                          e->lead->probe.stretch->length);
    e->failed = !stretch || !wf_echo_find(stretch, e->lead->probe.channel,
                                          (size_t)e->lead->header->broken, end, &e->echo);
    e->applied = applied.echo ? (wf_treatment){0} : e->applied; /* the echo is now known better */
    return !e->failed && e->echo.delay > 0;
}

static void attempt_without_echo(effort *e)
{
    static const float LATE_SHARES[] = {1, 0, 0.5F};

    bool sought = e->echo_sought;
    e->echo_sought |= !is_settled(e);
    /* A first estimate falls short, so what it leaves is measured too. */
    if (is_settled(e) || sought || !find_echo(e, (wf_treatment){NULL, false, 0}) ||
        !find_echo(e, (wf_treatment){NULL, true, 1})) {
        return;
    }
    for (size_t i = 0; i < WF_COUNT(LATE_SHARES) && !is_settled(e); i++) {
        attempt_probed(e, (wf_treatment){NULL, true, LATE_SHARES[i]}, e->lead->probe.channel);
    }
}

/* Clicks and echoes make the odds too sure, so a first reading that may have met either is not
 * trusted until they have been looked for. */
static void seek_second_opinion(effort *e)
{
    const wf_trial *best = &e->best;
    bool repaired = best->record.status == WF_STATUS_REPAIRED;
    if (!wf_status_trusted(best->record.status) ||
        !(repaired || best->weighing.evidence->fades || best->weighing.snr_db < ECHO_FREE_SNR_DB)) {
        return;
    }
    e->best.verdict.final = false;
    attempt_without_echo(e);
    if (repaired && !best->method.treatment.echo) {
        attempt_without_clicks(e, false);
    }
    e->best.verdict.final |= wf_status_trusted(best->record.status);
}

static void try_everything(effort *e)
{
    const wf_probe *probe = &e->lead->probe;
    size_t rank = 0;
    while (rank < probe->approach_count && !e->best.weighing.evidence) {
        wf_method m = method_of(probe, rank++, (wf_treatment){0});
        if (!attempt(e, &m)) {
            m.loop = WF_LOOP_STEADY;
            attempt(e, &m);
        }
    }
    if (e->best.weighing.evidence && e->lead->header) {
        seek_second_opinion(e);
    }
    if (is_settled(e) || !e->best.weighing.evidence || !e->lead->header) {
        refine(e);
        return;
    }

    attempt_without_echo(e);
    bool has_clicks = attempt_without_clicks(e, false);
    refine(e);
    if (has_clicks) {
        attempt_without_clicks(e, true);
        attempt_without_clicks(e, false); /* a better reading shows them better */
    }
    for (; rank < probe->approach_count && !is_settled(e); rank++) {
        wf_method m = method_of(probe, rank, e->best.method.treatment);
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
    wf_trial *best = &e.best;
    wf_evidence *evidence = best->weighing.evidence;
    if (evidence && !e.failed && !e.unfinished) {
        const wf_filter *filter = &best->method.filter;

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
        wf_trial_free(best);
        return e.failed       ? WF_OUTCOME_NO_MEMORY
               : e.unfinished ? WF_OUTCOME_UNFINISHED
                              : WF_OUTCOME_NOTHING;
    }
    *record = best->record;
    record->evidence = evidence;
    return WF_OUTCOME_RECORD;
}
