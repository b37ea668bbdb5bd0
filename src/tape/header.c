#include "tape/header.h"

#include <math.h>
#include <string.h>

enum {
    ALIGN_HALVES = 8,
    LOCK_HALVES = 16,
    ESTABLISHED_HALVES = 200, /* fewer may be a lock onto noise, at any pitch */
    SMOOTH_HALVES = 8,
    RESUME_HALVES = 32, /* a power of two */
    MIN_BITS = 8,
    ENOUGH_CHANGES = 24, /* between 0 and 1: a run of either says nothing about phase */
};

#define LOCK_FIT 0.5F
#define PHASE_GAIN 0.25F
#define RATE_GAIN 0.02F
#define PROBE_SECONDS 0.2
#define LONGEST_PROBE_SECONDS 4.0
#define GOOD_FIT 0.8F
#define PLAIN_FIT 0.87F
#define MUFFLED_LIFT_DB 14.0
#define HANDICAP 0.02F

/* What the ROMs write comes first, then a header of 1 bits, then cycles rounded to few samples. */
static const wf_shape SHAPES[] = {{WF_HEADER_CHIPS, 2}, {2, 2},    {2.75F, 2.2F},
                                  {2.2F, 2.2F},         {2, 2.5F}, {2.55F, 2.5F}};
enum { COMMON_SHAPES = 2 };

/* The start of the tone's next positive half-cycle. */
static double align(wf_wave *wave, double position, float half)
{
    wf_wave_need(wave, position + (ALIGN_HALVES + 1) * half);
    double in_phase = 0;
    double quadrature = 0;
    for (int i = 0; i < ALIGN_HALVES; i++) {
        double start = position + (double)i * half;
        double sign = i % 2 ? -1 : 1;
        in_phase += sign * wf_wave_area(wave, start, start + half);
        quadrature += sign * wf_wave_area(wave, start + half / 2, start + 1.5 * half);
    }
    double halves = atan2(quadrature, in_phase) / WF_PI;
    return position + (halves < 0 ? halves + 2 : halves) * half;
}

typedef struct follower {
    double time;
    float half;
    float mean_half;
    float sign;
} follower;

/* Takes one half-cycle and returns its fit. */
static float follow_half(wf_wave *wave, follower *f)
{
    double end = f->time + f->half;
    wf_wave_need(wave, end + f->half);
    float scale = f->sign * wf_wave_gain(wave, end) / f->half;
    float fit = scale * wf_wave_area(wave, f->time, end);
    float lean = scale * wf_wave_area(wave, end - f->half / 2, end + f->half / 2);
    float late = wf_clamp(lean, -0.8F, 0.8F) * f->half / 2.6F;
    f->time = end + PHASE_GAIN * late;
    f->half = wf_clamp(f->half + RATE_GAIN * late, 0.8F * f->mean_half, 1.2F * f->mean_half);
    f->mean_half += 0.001F * (f->half - f->mean_half);
    f->sign = -f->sign;
    return fit;
}

static void note_pitch(wf_header *header, double samples, size_t halves)
{
    header->block_halves[header->block_count++ % WF_PITCH_BLOCKS] =
        (float)(samples / (double)halves);
}

static void follow_to_break(wf_wave *wave, follower f, float usual, double limit, wf_header *header)
{
    follower past[RESUME_HALVES];
    float fits[SMOOTH_HALVES];
    for (size_t i = 0; i < RESUME_HALVES; i++) {
        past[i] = f;
        fits[i % SMOOTH_HALVES] = usual;
    }
    float sum = usual * SMOOTH_HALVES;
    float spread = 0.15F;
    double block_start = f.time;
    size_t block_halves = 0;
    size_t count = 0;
    for (bool plain = true; plain && f.time < limit; count++) {
        past[count % RESUME_HALVES] = f;
        float fit = follow_half(wave, &f);
        float pair = (fit + fits[(count + SMOOTH_HALVES - 1) % SMOOTH_HALVES]) / 2;
        sum += fit - fits[count % SMOOTH_HALVES];
        fits[count % SMOOTH_HALVES] = fit;
        float sag = usual - sum / SMOOTH_HALVES;
        plain = sag < wf_clamp(5 * spread, 0.25F * usual, 0.4F * usual) && usual > 0.3F &&
                usual - pair < wf_most(0.5F * usual, 7 * spread);
        usual += 0.01F * (fit - usual);
        spread += 0.01F * (fabsf(pair - usual) - spread);
        block_halves++;
        if (f.time - block_start > WF_PITCH_BLOCK_SECONDS * wave->stretch->rate_hz) {
            note_pitch(header, f.time - block_start, block_halves);
            block_start = f.time;
            block_halves = 0;
        }
    }
    header->block_count = wf_back(header->block_count, count > block_halves); /* it may hold data */
    header->halves += count;
    header->broken = f.time;
    header->resume = past[count % RESUME_HALVES].time;
    header->half = past[count % RESUME_HALVES].half;
}

bool wf_header_follow(wf_wave *wave, double from, double until, wf_header *header)
{
    double limit = (double)wave->stretch->length;
    /* The scanner's pitch is a mean, which may take in data of nearly the same pitch. */
    static const float DETUNINGS[] = {1, 0.93F, 1.07F, 0.87F, 1.14F};
    for (size_t tries = 0; from < fmin(until, limit); tries++) {
        bool established = header->halves >= ESTABLISHED_HALVES;
        float detuning = established ? 1 : DETUNINGS[tries / 2 % WF_COUNT(DETUNINGS)];
        float half = established && tries % 4 < 3 ? header->half : header->heard_half * detuning;
        double start = align(wave, from, half);
        follower f = {start, half, half, 1};
        float least = 1;
        float mean = 0;
        for (int i = 0; i < LOCK_HALVES; i += 2) {
            float fit = (follow_half(wave, &f) + follow_half(wave, &f)) / 2;
            least = wf_least(least, fit);
            mean += fit * 2 / LOCK_HALVES;
        }
        if (mean > LOCK_FIT && least > mean / 2) {
            header->start = header->halves >= LOCK_HALVES ? header->start : start;
            follow_to_break(wave, (follower){start, f.half, f.half, 1}, mean, limit, header);
            header->broken = fmax(header->broken, from + header->half);
            return true;
        }
        from += ALIGN_HALVES * half;
    }
    return false;
}

wf_search wf_header_search(wf_wave *wave, const wf_header *header, wf_shape shape,
                           wf_polarity polarity)
{
    return (wf_search){
        .shape = shape,
        .loop = WF_LOOP_USUAL,
        .first = {align(wave, header->resume, header->half), header->half / shape.header,
                  WF_SYMBOL_HEADER, 1, 0, 0},
        .until = INFINITY,
        .polarity = polarity == WF_POLARITY_AUTO     ? 0
                    : polarity == WF_POLARITY_NORMAL ? 1
                                                     : -1,
    };
}

typedef struct trial {
    wf_probe *probe;
    const wf_header *header;
    double until;
    size_t bits; /* these three are of the best approach so far */
    size_t changes;
    bool ended;
    bool settled; /* it was read without a doubt, so no other need be tried */
} trial;

static bool is_alike(const wf_approach *a, const wf_approach *b)
{
    return a->band.lift == b->band.lift && a->shape.header == b->shape.header &&
           a->shape.one == b->shape.one && a->loop.phase == b->loop.phase;
}

/* Keeps the best few, each of another kind: the equaliser can make up for a wrong turn. */
static void rank(wf_probe *probe, wf_approach approach)
{
    for (size_t i = 0; i < probe->approach_count; i++) {
        wf_approach *known = &probe->approaches[i];
        if (is_alike(known, &approach)) {
            if (known->fit >= approach.fit) {
                return;
            }
            memmove(known, known + 1, (--probe->approach_count - i) * sizeof *known);
            break;
        }
    }
    size_t place = probe->approach_count;
    for (; place > 0 && probe->approaches[place - 1].fit < approach.fit; place--) {
        if (place < WF_MAX_APPROACHES) {
            probe->approaches[place] = probe->approaches[place - 1];
        }
    }
    if (place < WF_MAX_APPROACHES) {
        probe->approaches[place] = approach;
    }
    probe->approach_count = wf_fewer(probe->approach_count + 1, WF_MAX_APPROACHES);
}

/* The mean fit, with silence and noise all counted alike. A path that stopped in the next header is
 * taken to go on as it was, so that all are compared over the same time. */
static float fit_until(const wf_path *path, double until)
{
    const wf_step *steps = path->steps;
    double rest = fmax(0, until - steps[path->count].start);
    double sum = rest * wf_most(wf_path_fit(path, wf_back(path->count, 32), path->count), LOCK_FIT);
    for (size_t i = 0; i < path->count; i++) {
        sum += wf_most((float)steps[i].fit / 100, LOCK_FIT) * (steps[i + 1].start - steps[i].start);
    }
    return (float)(sum / (steps[path->count].start - steps[0].start + rest + 1e-9));
}

static bool try_approach(trial *t, wf_approach approach, size_t shape)
{
    wf_probe *probe = t->probe;
    approach.shape = SHAPES[shape];
    wf_search search =
        wf_header_search(probe->wave, t->header, approach.shape, probe->options->polarity);
    search.until = t->until;
    search.loop = approach.loop;
    const wf_path *path = probe->path;
    if (!wf_track(probe->wave, &search, probe->path)) {
        return false;
    }
    size_t first = 0;
    size_t end = 0;
    wf_path_bits(path, &first, &end);
    size_t changes = 0;
    for (size_t i = first + 1; i < end; i++) {
        changes += path->steps[i].symbol != path->steps[i - 1].symbol;
    }
    /* A shape that no machine writes must earn its place, and a loose clock fits anything better.
     */
    float fit = fit_until(path, t->until);
    bool earned = shape < COMMON_SHAPES || (fit > GOOD_FIT && changes >= ENOUGH_CHANGES);
    approach.fit = fit - (shape > 0 ? HANDICAP : 0) - (earned ? 0 : 3 * HANDICAP) -
                   (approach.loop.phase > WF_LOOP_USUAL.phase ? HANDICAP : 0);
    if (probe->approach_count == 0 || approach.fit > probe->approaches[0].fit) {
        t->bits = end - first;
        t->changes = changes;
        t->ended = end < path->count || wf_path_fit(path, wf_back(end, 32), end) < LOCK_FIT;
        t->settled = t->bits == 0 ? shape == 0 && fit > PLAIN_FIT
                                  : fit > PLAIN_FIT && path->searched < path->count / 4 &&
                                        changes >= ENOUGH_CHANGES;
    }
    rank(probe, approach);
    return true;
}

static bool try_shapes(trial *t, wf_approach approach, size_t first_shape, size_t end_shape)
{
    wf_probe *probe = t->probe;
    wf_filter filter;
    wf_filter_band(&filter, probe->stretch->rate_hz, probe->channel, approach.band);
    bool ok = wf_wave_open(probe->wave, probe->stretch, &filter, t->header->resume);
    for (size_t shape = first_shape; ok && shape < end_shape && !t->settled; shape++) {
        ok = try_approach(t, approach, shape);
    }
    return ok;
}

static bool try_turns(trial *t, double lift, wf_loop loop, size_t first_shape, size_t end_shape)
{
    /* A half turn only flips the polarity, which the search finds by itself unless it is given. */
    static const double DEGREES[] = {0, -30, 30, -60, 60, 90};
    bool ok = true;
    for (size_t i = 0; ok && i < WF_COUNT(DEGREES) && !t->settled; i++) {
        const wf_approach approach = {.band = {DEGREES[i] * WF_PI / 180, lift, false},
                                      .loop = loop};
        ok = try_shapes(t, approach, first_shape, end_shape);
    }
    return ok;
}

static bool try_all(trial *t)
{
    if (!try_shapes(t, (wf_approach){.band = {.brief = true}, .loop = WF_LOOP_USUAL}, 0, 1)) {
        return false;
    }
    t->probe->approach_count = t->settled; /* the brief filter serves only a tape beyond doubt */
    if (!try_turns(t, 0, WF_LOOP_USUAL, 0, COMMON_SHAPES)) {
        return false;
    }
    if (t->bits == 0) {
        return true;
    }
    if (!try_turns(t, MUFFLED_LIFT_DB, WF_LOOP_USUAL, 0, COMMON_SHAPES)) {
        return false;
    }
    return t->probe->approaches[0].fit > PLAIN_FIT ||
           (try_turns(t, t->probe->approaches[0].band.lift, WF_LOOP_NIMBLE, 0, 1) &&
            try_turns(t, 0, WF_LOOP_USUAL, COMMON_SHAPES, WF_COUNT(SHAPES)));
}

bool wf_header_probe(wf_probe *probe, const wf_header *header)
{
    trial t;
    double seconds = PROBE_SECONDS;
    do {
        t = (trial){probe, header, header->broken + seconds * probe->stretch->rate_hz, 0, 0,
                    false, false};
        probe->approach_count = 0;
        if (!try_all(&t)) {
            return false;
        }
        seconds *= 4;
    } while (t.bits > 0 && !t.ended && t.changes < ENOUGH_CHANGES &&
             seconds < LONGEST_PROBE_SECONDS);
    probe->varied = t.changes >= 2 * (size_t)ENOUGH_CHANGES;
    probe->approach_count = t.bits < MIN_BITS ? 0 : probe->approach_count;
    return true;
}
