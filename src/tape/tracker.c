#include "tape/tracker.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PHASES = 3, /* in a header, in data, in the next header */
    KINDS = 2 * PHASES,
    BUCKETS = 32, /* half a chip each: more than the longest step */
    HORIZON = 9,  /* buckets that hold a descendant of every live path */
    POOL_NODES = 8192,
    BATCH_BITS = 6,
    BACK_UP_STEPS = 5,
    PLAIN_STEPS = 20, /* this many plain steps end a beam search */
    UNSETTLED_STEPS = 48,
    TRAILER_STEPS = 120,
    CONFIRMING_STEPS = 360,
    RECENT_STEPS = 1000,
    AFTER_RUN_STEPS = 48,
};

#define COST_PER_CHIP 0.7F /* makes paths that have reached different times comparable */
#define BEAM_WIDTH 6.0F
#define SYNC_COST 1.5F
#define TRAILER_COST 2.0F
#define PLAIN_FIT 0.68F
#define PLAIN_ERROR_CHIPS 0.27F
#define TRAILER_FIT 0.55F
#define FASTEST_TRAILER 0.87F /* its chip over the data's; 1s would give 0.78 */
#define MEAN_CHIP_SHARE 0.002F
#define CHIP_SPRING 0.002F /* pulls the clock back to its mean while it coasts */
#define CHIP_SWING 0.22F

typedef enum phase { IN_HEADER, IN_DATA, IN_TRAILER } phase;

typedef struct clock_state {
    double time;
    float chip;
    float mean_chip;
} clock_state;

typedef struct node {
    clock_state clock; /* after the step */
    float score;
    int32_t parent; /* -1 at the root */
    uint8_t symbol;
    int8_t next_sign;
    int8_t fit;
    int8_t late;
    uint8_t plain_run;
    uint8_t trailer_run;
    bool live;
} node;

struct wf_beam {
    node waiting[BUCKETS][KINDS];
    float best[BUCKETS];
    node pool[POOL_NODES];
    size_t used;
    double origin;
    double buckets_per_sample;
    float per_chip; /* 1 / the chip that scores are measured in */
};

typedef struct tracker {
    wf_wave *wave;
    const wf_search *search;
    wf_path *path;
    float halves[WF_SYMBOL_TRAILER + 1][2]; /* in chips */
    float shortest_chip;
    float longest_chip;
    double until;
    double data_until; /* what seemed the next header before this was not */
    clock_state clock;
    phase phase;
    int sign;
    size_t run_of_ones;
    size_t last_step; /* set once a long run has been seen */
    bool done;
} tracker;

typedef struct measurement {
    float area;  /* of the signal under the symbol's square wave, in samples */
    float error; /* how late its edges came, in chips */
    float length;
} measurement;

static phase phase_after(wf_symbol symbol)
{
    return symbol == WF_SYMBOL_HEADER    ? IN_HEADER
           : symbol == WF_SYMBOL_TRAILER ? IN_TRAILER
                                         : IN_DATA;
}

static bool is_half(wf_symbol symbol)
{
    return symbol >= WF_SYMBOL_HEADER;
}

/* Over one chip around an edge the signal's mean is 0, or twice the edge's offset. */
__attribute__((always_inline)) static inline measurement
measure(const tracker *t, clock_state clock, wf_symbol symbol, int sign)
{
    const wf_wave *wave = t->wave;
    float first = t->halves[symbol][0] * clock.chip;
    float length = first + t->halves[symbol][1] * clock.chip;
    wf_place start = wf_place_of(clock.time);
    wf_place middle = start + (wf_place)(first * WF_PLACES_PER_SAMPLE);
    wf_place around = (wf_place)(clock.chip * (WF_PLACES_PER_SAMPLE / 2));
    float scale = (float)sign * wf_wave_gain_at(wave, middle);
    float peak = wf_wave_sum_at(wave, middle);
    float area = peak - wf_wave_sum_at(wave, start);
    float offset = wf_wave_sum_at(wave, middle + around) - wf_wave_sum_at(wave, middle - around);
    if (!is_half(symbol)) {
        wf_place end = start + (wf_place)(length * WF_PLACES_PER_SAMPLE);
        area -= wf_wave_sum_at(wave, end) - peak;
        offset =
            (offset - wf_wave_sum_at(wave, end + around) + wf_wave_sum_at(wave, end - around)) / 2;
    }
    /* A click counts for no more than the signal could. */
    return (measurement){wf_least(scale * area, 1.15F * length),
                         wf_clamp(scale * offset * (0.5F / clock.chip), -0.5F, 0.5F), length};
}

/* Moves the clock's rate by the summed timing errors of some steps. */
static inline clock_state steer(const tracker *t, clock_state clock, float errors, float steps)
{
    const wf_loop *loop = &t->search->loop;
    float chip = clock.chip * (1 + loop->rate * errors) +
                 steps * CHIP_SPRING * loop->phase * (clock.mean_chip - clock.chip);
    chip = wf_clamp(chip, (1 - CHIP_SWING) * clock.mean_chip, (1 + CHIP_SWING) * clock.mean_chip);
    float mean = clock.mean_chip + steps * MEAN_CHIP_SHARE * (clock.chip - clock.mean_chip);
    return (clock_state){clock.time, chip, wf_clamp(mean, t->shortest_chip, t->longest_chip)};
}

static inline clock_state advance(const tracker *t, clock_state clock, measurement step)
{
    clock.time += step.length + t->search->loop.phase * step.error * clock.chip;
    return steer(t, clock, step.error, 1);
}

static bool is_plain(measurement step)
{
    return step.area > PLAIN_FIT * step.length && fabsf(step.error) < PLAIN_ERROR_CHIPS;
}

static int8_t fit_of(measurement step)
{
    return (int8_t)wf_most(100 * step.area / step.length, -120);
}

/* What is left of the timing error once the clock has moved. */
static int8_t late_of(const tracker *t, measurement step)
{
    return wf_late_units((1 - t->search->loop.phase) * step.error);
}

static bool reserve(wf_path *path, size_t more)
{
    size_t needed = path->count + more + 1;
    if (needed > path->capacity) {
        wf_step *steps = realloc(path->steps, (needed + needed / 2) * sizeof *steps);
        if (!steps) {
            return false;
        }
        path->steps = steps;
        path->capacity = needed + needed / 2;
    }
    return true;
}

static void watch_for_long_run(tracker *t)
{
    if (t->search->longest_run && t->run_of_ones >= t->search->longest_run) {
        t->last_step = t->path->count + AFTER_RUN_STEPS;
    }
    t->done = t->done || t->path->count >= t->last_step;
}

/* Takes a batch of plain bits, and returns how many. This loop is most of the work on a good tape.
 * The clock's rate moves once for the batch, and its phase one bit late, so that the processor can
 * start on each bit before it has finished timing the last. */
static size_t stride_bits(tracker *t, size_t most)
{
    const wf_wave *wave = t->wave;
    const wf_loop loop = t->search->loop;
    const float chip = t->clock.chip;
    const float lengths[] = {2 * chip, 2 * t->search->shape.one * chip};
    const float per_length[] = {100 / lengths[0], 100 / lengths[1]};
    const float per_chip = 0.25F / chip;
    const float sign = (float)t->sign;
    const wf_place halves[] = {(wf_place)(chip * WF_PLACES_PER_SAMPLE),
                               (wf_place)(lengths[1] * WF_PLACES_PER_SAMPLE / 2)};
    const wf_place around = halves[0] / 2;
    wf_step *steps = t->path->steps + t->path->count;
    wf_place start = wf_place_of(t->clock.time);
    wf_place owed = 0;
    float errors = 0;
    size_t count = 0;
    for (; count < most; count++) {
        /* A 1 and a 0 differ in their second and third chips. */
        float bend = 2 * wf_wave_sum_at(wave, start + 2 * halves[0]) -
                     wf_wave_sum_at(wave, start + halves[0]) -
                     wf_wave_sum_at(wave, start + 3 * halves[0]);
        size_t one = sign * bend > 0;
        wf_place middle = start + halves[one];
        wf_place end = middle + halves[one];
        float scale = sign * wf_wave_gain_at(wave, middle);
        float fit = scale * per_length[one] *
                    (2 * wf_wave_sum_at(wave, middle) - wf_wave_sum_at(wave, start) -
                     wf_wave_sum_at(wave, end));
        float error =
            scale * per_chip *
            (wf_wave_sum_at(wave, middle + around) - wf_wave_sum_at(wave, middle - around) -
             wf_wave_sum_at(wave, end + around) + wf_wave_sum_at(wave, end - around));
        if (!(fit > 100 * PLAIN_FIT && fabsf(error) < PLAIN_ERROR_CHIPS)) {
            break;
        }
        float left = error - (float)owed * (4 * per_chip / WF_PLACES_PER_SAMPLE);
        steps[count] = (wf_step){wf_position_of(start),
                                 chip,
                                 (uint8_t)one,
                                 (int8_t)t->sign,
                                 (int8_t)wf_least(fit, 115),
                                 (int8_t)(left * WF_LATE_PER_CHIP)};
        start = end + owed;
        owed = (wf_place)(left * (loop.phase * chip * WF_PLACES_PER_SAMPLE));
        errors += error;
        t->run_of_ones = one ? t->run_of_ones + 1 : 0;
    }
    t->path->count += count;
    t->clock = steer(t, t->clock, errors, (float)count);
    t->clock.time = wf_position_of(start + owed);
    return count;
}

static size_t stride_header(tracker *t)
{
    measurement step = measure(t, t->clock, WF_SYMBOL_HEADER, t->sign);
    if (!is_plain(step)) {
        return 0;
    }
    t->path->steps[t->path->count++] = (wf_step){t->clock.time,   t->clock.chip, WF_SYMBOL_HEADER,
                                                 (int8_t)t->sign, fit_of(step),  late_of(t, step)};
    t->clock = advance(t, t->clock, step);
    t->sign = -t->sign;
    return 1;
}

/* Takes plain steps for as long as there are any. */
static bool stride(tracker *t)
{
    wf_path *path = t->path;
    size_t first = path->count;

    for (bool plain = t->phase != IN_TRAILER; plain && !t->done;) {
        if (!reserve(path, BATCH_BITS)) {
            return false;
        }
        double batch = (BATCH_BITS + 1) * 5.5 * t->clock.chip;
        size_t most = t->phase == IN_DATA && t->clock.time + batch < t->until ? BATCH_BITS : 1;
        wf_wave_need(t->wave, t->clock.time + batch);
        plain = (t->phase == IN_DATA ? stride_bits(t, most) : stride_header(t)) == most;
        t->done = t->clock.time >= t->until;
        watch_for_long_run(t);
    }
    /* The fault may have begun a little earlier. */
    size_t back = t->done ? 0 : wf_fewer(path->count - first, BACK_UP_STEPS);
    if (back > 0) {
        path->count -= back;
        t->run_of_ones = wf_back(t->run_of_ones, back);
        const wf_step *resume = &path->steps[path->count];
        t->clock = (clock_state){resume->start, resume->chip, t->clock.mean_chip};
        t->sign = resume->sign > 0 ? 1 : -1;
    }
    return true;
}

static void offer(struct wf_beam *beam, const node *candidate, size_t current)
{
    size_t bucket =
        (size_t)(int64_t)((candidate->clock.time - beam->origin) * beam->buckets_per_sample);
    bucket = wf_fewer(bucket > current ? bucket : current + 1, current + BUCKETS - 1) % BUCKETS;
    node *rival =
        &beam->waiting[bucket][2 * phase_after(candidate->symbol) + (candidate->next_sign > 0)];
    if (!rival->live || candidate->score > rival->score) {
        *rival = *candidate;
        beam->best[bucket] = wf_most(beam->best[bucket], candidate->score);
    }
}

static inline void extend(const tracker *t, size_t from, size_t bucket, float floor,
                          wf_symbol symbol, int sign, float cost)
{
    struct wf_beam *beam = t->path->beam;
    const node *parent = &beam->pool[from];
    measurement step = measure(t, parent->clock, symbol, sign);
    float score = parent->score - cost + (step.area - COST_PER_CHIP * step.length) * beam->per_chip;
    if (score < floor) {
        return;
    }
    bool same_phase = phase_after(symbol) == phase_after(parent->symbol);
    bool trailing = symbol == WF_SYMBOL_TRAILER;
    bool sounding = step.area > TRAILER_FIT * step.length;
    size_t trailer_run = sounding ? parent->trailer_run + 1U : wf_back(parent->trailer_run, 3);
    node child = {
        .clock = advance(t, parent->clock, step),
        .score = score,
        .parent = (int32_t)from,
        .symbol = (uint8_t)symbol,
        .next_sign = (int8_t)(is_half(symbol) ? -sign : sign),
        .fit = fit_of(step),
        .late = late_of(t, step),
        .plain_run =
            (uint8_t)(same_phase && is_plain(step) ? wf_fewer(parent->plain_run + 1U, 255) : 0),
        .trailer_run = (uint8_t)(trailing ? wf_fewer(trailer_run, 255) : 0),
        .live = true,
    };
    offer(beam, &child, bucket);
}

static void expand(const tracker *t, size_t from, size_t bucket, float best)
{
    const node *parent = &t->path->beam->pool[from];
    int sign = parent->next_sign > 0 ? 1 : -1;
    /* The leader's children always live, so the beam never empties. */
    float floor = parent->score >= best ? -INFINITY : best - BEAM_WIDTH;
    wf_wave_need(t->wave, parent->clock.time + 7 * parent->clock.chip);
    switch (phase_after(parent->symbol)) {
    case IN_HEADER:
        extend(t, from, bucket, floor, WF_SYMBOL_HEADER, sign, 0);
        if (t->search->polarity != -sign) {
            extend(t, from, bucket, floor, WF_SYMBOL_SYNC, sign, SYNC_COST);
        }
        break;
    case IN_DATA:
        extend(t, from, bucket, floor, WF_SYMBOL_ZERO, sign, 0);
        extend(t, from, bucket, floor, WF_SYMBOL_ONE, sign, 0);
        if (parent->score > best - 1.5F && parent->clock.time > t->data_until &&
            !wf_shape_header_like_ones(t->search->shape)) {
            double time = parent->clock.time;
            float lean = wf_wave_area(t->wave, time, time + 2.5F * parent->clock.chip);
            extend(t, from, bucket, best - BEAM_WIDTH / 2, WF_SYMBOL_TRAILER, lean > 0 ? 1 : -1,
                   TRAILER_COST);
        }
        break;
    case IN_TRAILER:
        extend(t, from, bucket, floor, WF_SYMBOL_TRAILER, sign, 0);
        break;
    }
}

/* Adds the steps that lead to a node, all but the last `unsettled`, and goes on from there. */
static bool commit(tracker *t, size_t last, size_t unsettled)
{
    const node *pool = t->path->beam->pool;
    size_t depth = 0;
    for (size_t i = last; pool[i].parent >= 0; i = (size_t)pool[i].parent) {
        depth++;
    }
    for (unsettled = wf_fewer(unsettled, depth / 2); unsettled > 0; unsettled--, depth--) {
        last = (size_t)pool[last].parent;
    }
    if (!reserve(t->path, depth)) {
        return false;
    }
    wf_step *steps = t->path->steps + t->path->count;
    const node *at = &pool[last];
    for (size_t i = depth; i-- > 0; at = &pool[at->parent]) {
        clock_state before = pool[at->parent].clock;
        int8_t sign = (int8_t)(is_half(at->symbol) ? -at->next_sign : at->next_sign);
        steps[i] = (wf_step){before.time, before.chip, at->symbol, sign, at->fit, at->late};
    }
    for (size_t i = 0; i < depth; i++) {
        t->path->count++;
        t->run_of_ones = steps[i].symbol == WF_SYMBOL_ONE ? t->run_of_ones + 1 : 0;
        watch_for_long_run(t);
    }
    t->path->searched += depth;
    t->clock = pool[last].clock;
    t->phase = phase_after(pool[last].symbol);
    t->sign = pool[last].next_sign > 0 ? 1 : -1;
    return true;
}

static void begin_beam(const tracker *t)
{
    static const wf_symbol SYMBOL_IN[] = {WF_SYMBOL_HEADER, WF_SYMBOL_ZERO, WF_SYMBOL_TRAILER};
    struct wf_beam *beam = t->path->beam;
    memset(beam->waiting, 0, sizeof beam->waiting);
    for (size_t i = 0; i < BUCKETS; i++) {
        beam->best[i] = -INFINITY;
    }
    beam->used = 0;
    beam->origin = t->clock.time;
    beam->per_chip = 1 / t->clock.mean_chip;
    beam->buckets_per_sample = 2 * beam->per_chip;
    beam->best[0] = 0;
    beam->waiting[0][0] = (node){.clock = t->clock,
                                 .parent = -1,
                                 .symbol = (uint8_t)SYMBOL_IN[t->phase],
                                 .next_sign = (int8_t)t->sign,
                                 .live = true};
}

static bool search_beam(tracker *t)
{
    struct wf_beam *beam = t->path->beam;
    begin_beam(t);
    for (size_t bucket = 0;; beam->best[bucket++ % BUCKETS] = -INFINITY) {
        float best = beam->best[bucket % BUCKETS];
        if (best == -INFINITY) {
            continue;
        }
        for (size_t ahead = 1; ahead < HORIZON; ahead++) {
            best = wf_most(best, beam->best[(bucket + ahead) % BUCKETS]);
        }
        for (node *at = beam->waiting[bucket % BUCKETS], *end = at + KINDS; at < end; at++) {
            bool wanted = at->live && at->score >= best - BEAM_WIDTH;
            at->live = false;
            if (!wanted) {
                continue;
            }
            size_t index = beam->used++;
            beam->pool[index] = *at;
            bool leads = at->score >= best;
            if ((leads && (at->clock.time >= t->until || at->trailer_run >= TRAILER_STEPS)) ||
                at->clock.time >= t->until + 8 * at->clock.chip) {
                t->done = true;
                return commit(t, index, 0);
            }
            if (leads && at->plain_run >= PLAIN_STEPS && at->symbol != WF_SYMBOL_TRAILER) {
                return commit(t, index, 2);
            }
            if (beam->used >= (leads ? POOL_NODES - 256 : POOL_NODES)) {
                return commit(t, index, at->trailer_run + (size_t)UNSETTLED_STEPS);
            }
            expand(t, index, bucket, best);
        }
    }
}

/* Whether the path's last steps really are the next header. In a dropout, the echo of the last one
 * can pass for it briefly, and so can 1s that wow has slowed. */
static bool confirm_trailer(const tracker *t, size_t first)
{
    wf_path *path = t->path;
    size_t header = 0;
    while (header < first && path->steps[header].symbol == WF_SYMBOL_HEADER) {
        header++;
    }
    float header_fit = wf_path_fit(path, 0, header);
    float least_fit = wf_most(0.75F * header_fit, TRAILER_FIT);
    size_t clear = 0;
    size_t earlier = wf_back(first, RECENT_STEPS);
    float recent_chip = 0;
    for (size_t i = earlier; i < first; i++) {
        recent_chip += path->steps[i].chip / (float)(first - earlier);
    }
    clock_state clock = t->clock;
    size_t good = 0;
    size_t count = 0;
    for (int sign = t->sign;
         count < CONFIRMING_STEPS && clock.time < (double)t->wave->stretch->length;
         count++, sign = -sign) {
        wf_wave_need(t->wave, clock.time + 7 * clock.chip);
        measurement step = measure(t, clock, WF_SYMBOL_TRAILER, sign);
        clear += step.area > 0.88F * header_fit * step.length;
        good += step.area > least_fit * step.length && clock.chip > FASTEST_TRAILER * recent_chip;
        clock = advance(t, clock, step);
    }
    path->faint_trailer = 2 * clear < count;
    return 2 * good >= count;
}

/* Goes back to the last bit if the search has stopped at a header that is none. */
static void reconsider_trailer(tracker *t)
{
    wf_path *path = t->path;
    size_t first = path->count;
    while (first > 0 && path->steps[first - 1].symbol == WF_SYMBOL_TRAILER) {
        first--;
    }
    if (first == 0 || first == path->count || t->clock.time >= t->until ||
        confirm_trailer(t, first)) {
        return;
    }
    t->data_until = t->clock.time;
    t->clock =
        (clock_state){path->steps[first].start, path->steps[first].chip, path->steps[first].chip};
    t->sign = path->steps[first - 1].sign > 0 ? 1 : -1;
    t->phase = IN_DATA;
    path->faint_trailer = false;
    t->done = false;
    path->count = first;
}

bool wf_track(wf_wave *wave, const wf_search *search, wf_path *path)
{
    float header = search->shape.header;
    float chip = search->first.chip;
    tracker t = {
        .wave = wave,
        .search = search,
        .path = path,
        .halves = {{1, 1},
                   {search->shape.one, search->shape.one},
                   {WF_SYNC_FIRST_CHIPS, 1},
                   {header, 0},
                   {header, 0}},
        .shortest_chip = 0.62F * chip,
        .longest_chip = 1.6F * chip,
        .until = fmin(search->until, (double)wave->stretch->length + 8 * chip),
        .clock = {search->first.start, chip, chip},
        .last_step = SIZE_MAX,
        .phase = phase_after(search->first.symbol),
        .sign = search->first.sign > 0 ? 1 : -1,
    };
    path->count = 0;
    path->searched = 0;
    path->faint_trailer = false;
    if (!path->beam) {
        path->beam = malloc(sizeof *path->beam);
    }
    bool ok = path->beam && reserve(path, 0);
    while (ok && !t.done) {
        ok = stride(&t) && (t.done || search_beam(&t));
        if (ok && t.done) {
            reconsider_trailer(&t);
        }
    }
    if (ok) {
        path->steps[path->count] =
            (wf_step){t.clock.time, t.clock.chip, WF_SYMBOL_TRAILER, 1, 0, 0};
    }
    return ok;
}

float wf_path_fit(const wf_path *path, size_t first, size_t end)
{
    double sum = 0;
    for (size_t i = first; i < end; i++) {
        sum += path->steps[i].fit * (path->steps[i + 1].start - path->steps[i].start);
    }
    return end > first ? (float)(sum / 100 / (path->steps[end].start - path->steps[first].start))
                       : 0;
}

bool wf_path_bits(const wf_path *path, size_t *first, size_t *end)
{
    for (*first = 0; *first < path->count && path->steps[*first].symbol > WF_SYMBOL_ONE;) {
        ++*first;
    }
    for (*end = path->count; *end > *first && path->steps[*end - 1].symbol > WF_SYMBOL_ONE;) {
        --*end;
    }
    return *end > *first;
}

void wf_path_free(wf_path *path)
{
    free(path->steps);
    free(path->beam);
    *path = (wf_path){0};
}
