#include "tape/bounds.h"

#include <math.h>

enum {
    SMOOTH_STEPS = 16,
    END_SEARCH_CELLS = 44,
    REFERENCE_CELLS = 96,
    LAST_HEADER_STEPS = 24,
    START_SHIFTS = 5,  /* slots each way that the sync is tried at */
    START_WINDOW = 12, /* slots each way that are compared */
    AFTERMATH_CELLS = 6,
    ECHO_CELLS = 6000, /* print-through comes within a turn of the reel, about 3 s */
    ECHO_BLOCK = 40,
};

#define SIGNAL_FIT 0.70F /* noise fits the best path to about 0.6 */
#define FAINT_SHARE 0.08F
#define SUNK_SHARE 0.65F
#define FAINT_BITS_SHARE 0.18F
#define CLEAR_SHARE 0.85F
#define GAP_COST 0.5
#define MOST_NATS_PER_CELL 5.0F

/* The mean fit of some steps against their own level, however far that has fallen. */
static float own_fit(const wf_wave *wave, const wf_step *steps, size_t first, size_t end,
                     float *level)
{
    float match = 0;
    for (size_t i = first; i < end; i++) {
        match += (float)(steps[i].fit * (steps[i + 1].start - steps[i].start)) /
                 wf_wave_gain(wave, steps[i].start + steps[i].chip);
    }
    *level = wf_wave_level(wave, steps[first].start, steps[end].start);
    return match / (float)(steps[end].start - steps[first].start) / *level;
}

size_t wf_bounds_rough_end(const wf_wave *wave, const wf_path *path, size_t first, size_t end)
{
    const wf_step *steps = path->steps;
    float opening = wf_path_fit(path, first, wf_fewer(first + 4 * SMOOTH_STEPS, end));
    float threshold = 100 * wf_clamp(0.88F * opening, 0.62F, SIGNAL_FIT);
    float usual_level = 1 / wf_wave_gain(wave, steps[first].start);
    double credit = 0;
    double best_credit = 0;
    size_t best = first;
    for (size_t from = first; from < end; from += SMOOTH_STEPS / 4) {
        size_t stop = wf_fewer(from + SMOOTH_STEPS, end);
        int sum = 0;
        for (size_t i = from; i < stop; i++) {
            sum += steps[i].fit;
        }
        float level = 1 / wf_wave_gain(wave, steps[from].start);
        bool present = (float)sum > threshold * (float)(stop - from) ||
                       own_fit(wave, steps, from, stop, &level) > threshold;
        present = present && level > FAINT_SHARE * usual_level;
        usual_level += present ? 0.01F * (level - usual_level) : 0;
        credit += present ? 1 : -GAP_COST;
        if (credit > best_credit) {
            best_credit = credit;
            best = stop;
        }
    }
    return best;
}

size_t wf_bounds_fine_end(const wf_grid *grid, size_t rough,
                          float costs[WF_END_BEFORE + WF_END_AFTER + 1])
{
    size_t sure = rough > 2 * END_SEARCH_CELLS ? rough - END_SEARCH_CELLS / 2 : rough / 2 + 1;
    size_t reference = wf_back(sure, REFERENCE_CELLS);
    float gain = wf_grid_gain(grid, reference, sure);
    float noise = 1e-30F;
    for (size_t k = reference; k < sure; k++) {
        const wf_cell *cell = &grid->cells[k];
        float power = cell->chips[0] * cell->chips[0] + cell->chips[1] * cell->chips[1];
        float left =
            power - gain * (2 * wf_grid_match(grid, cell) - gain * wf_grid_energy(grid, cell));
        noise += wf_most(left, 0) / (float)(2 * (sure - reference));
    }
    /* total[i]: the log odds that there is signal in every cell up to low + i, over there being
     * none. */
    enum { SPAN = 2 * END_SEARCH_CELLS + WF_END_BEFORE + WF_END_AFTER + 1 };
    float total[SPAN + 1] = {0};
    size_t low = wf_back(rough, END_SEARCH_CELLS + WF_END_BEFORE);
    size_t high = wf_fewer(rough + END_SEARCH_CELLS, grid->tracked);
    size_t end = wf_fewer(wf_back(rough, END_SEARCH_CELLS) + 1, high);
    for (size_t k = low; k < high + WF_END_AFTER; k++) {
        const wf_cell *cell = &grid->cells[k];
        /* The search chose these bits to fit, so noise alone shows some gain too. */
        float excess =
            wf_grid_match(grid, cell) / (gain * wf_grid_energy(grid, cell) + 1e-30F) - 0.55F;
        float scale =
            wf_least(gain * gain * wf_grid_energy(grid, cell) / noise, 2 * MOST_NATS_PER_CELL);
        float nats = wf_clamp(scale * excess, -MOST_NATS_PER_CELL, MOST_NATS_PER_CELL);
        total[k - low + 1] = total[k - low] + (k < grid->tracked ? nats : -MOST_NATS_PER_CELL / 2);
        if (k >= end && k < high && !cell->one && total[k - low + 1] > total[end - low]) {
            end = k + 1;
        }
    }
    for (size_t i = 0; i <= WF_END_BEFORE + WF_END_AFTER; i++) {
        bool known = end + i >= low + WF_END_BEFORE;
        costs[i] = known ? wf_most(total[end - low] - total[end + i - WF_END_BEFORE - low], 0)
                         : WF_MAX_STRENGTH;
    }
    return end;
}

/* Whether the level steps down shortly before the end and stays down, as it does where only the
 * record's echo is left. */
static bool ends_in_echo(const wf_grid *grid, size_t end)
{
    float loudest_after = 0;
    for (size_t at = end; at >= 3 * ECHO_BLOCK && end - at < ECHO_CELLS; at -= ECHO_BLOCK) {
        loudest_after = wf_most(loudest_after, wf_grid_gain(grid, at - ECHO_BLOCK, at));
        if (loudest_after < 0.62F * wf_grid_gain(grid, at - 3 * ECHO_BLOCK, at - 2 * ECHO_BLOCK)) {
            return true;
        }
    }
    return false;
}

/* Whether the few cells from `first` are clear bits, louder than `least_gain`. */
static bool holds_bits(const wf_grid *grid, size_t first, float least_gain)
{
    if (first + AFTERMATH_CELLS > grid->tracked) {
        return false;
    }
    float gain = wf_grid_gain(grid, first, first + AFTERMATH_CELLS);
    float power = 0;
    float energy = 0;
    for (const wf_cell *cell = &grid->cells[first]; cell < &grid->cells[first + AFTERMATH_CELLS];
         cell++) {
        power += cell->chips[0] * cell->chips[0] + cell->chips[1] * cell->chips[1];
        energy += wf_grid_energy(grid, cell);
    }
    return gain > least_gain && gain * gain * energy > CLEAR_SHARE * power;
}

bool wf_bounds_fades(const wf_grid *grid, size_t end, bool header_follows)
{
    if (header_follows && end < REFERENCE_CELLS) {
        return false; /* too few cells to judge by, and the header shows where they stop */
    }
    float gain = wf_grid_gain(grid, wf_back(end, REFERENCE_CELLS), wf_back(end, 8) + 1);
    /* The last cells may be the closing edge, which is no bit. */
    if (wf_grid_gain(grid, wf_back(end, 5), wf_back(end, 2)) < 0.7F * gain ||
        ends_in_echo(grid, end)) {
        return true;
    }
    /* Right at the end even faint bits count: a dropout may have taken the last of them. */
    bool goes_on = !header_follows && holds_bits(grid, end + 2, FAINT_BITS_SHARE * gain);
    for (size_t k = end + 4; !header_follows && !goes_on && k < grid->tracked; k++) {
        goes_on = holds_bits(grid, k, gain / 2);
    }
    return goes_on;
}

typedef struct junction {
    wf_wave *wave;
    wf_shape shape;
    double slots[2 * START_WINDOW + 1]; /* where each starts; the first bit is in the middle */
    double chip;
    float sign;
} junction;

static float signed_area(const junction *j, double from, double to)
{
    return j->sign * wf_wave_area(j->wave, from, to);
}

/* The match of header, sync and the best bits over the whole window, if the bits start at `start`.
 */
static float junction_match(const junction *j, size_t start)
{
    const double *slots = j->slots;
    float best[2 * START_WINDOW + 2] = {0}; /* from each slot to the window's end */
    for (size_t k = 2 * START_WINDOW; k-- > start;) {
        double middle = (slots[k] + slots[k + 1]) / 2;
        float zero = signed_area(j, slots[k], middle) - signed_area(j, middle, slots[k + 1]);
        float one = signed_area(j, slots[k], slots[k + 1]);
        one -= k + 1 < 2 * START_WINDOW ? signed_area(j, slots[k + 1], slots[k + 2]) : 0;
        best[k] = wf_most(zero + best[k + 1], one + best[k + 2]);
    }
    double edge = slots[start] - j->chip;
    float match = best[start] - signed_area(j, edge, slots[start]);
    double length = (wf_shape_header_like_ones(j->shape) ? 1 : WF_SYNC_FIRST_CHIPS) * j->chip;
    for (int half = 0; edge > slots[0]; half++) {
        double from = fmax(edge - length, slots[0]);
        match += (half % 2 ? -1.0F : 1.0F) * signed_area(j, from, edge);
        edge = from;
        length = j->shape.header * j->chip;
    }
    return match;
}

static float mean_amplitude(const wf_wave *wave, const wf_step *steps, size_t first, size_t end)
{
    float sum = 0;
    for (size_t i = first; i < end; i++) {
        sum += (float)steps[i].fit / wf_wave_gain(wave, steps[i].start + steps[i].chip);
    }
    return sum / (float)(end - first);
}

/* If a dropout hid the true sync, the header's echo can carry the search on to a false one. */
static bool header_sinks(const wf_wave *wave, const wf_step *steps, size_t sync)
{
    return sync > 2 * LAST_HEADER_STEPS &&
           mean_amplitude(wave, steps, sync - LAST_HEADER_STEPS, sync) <
               SUNK_SHARE * mean_amplitude(wave, steps, 0, LAST_HEADER_STEPS);
}

float wf_bounds_start_margin(wf_wave *wave, const wf_path *path, size_t first, wf_shape shape,
                             float strength)
{
    const wf_step *steps = path->steps;
    junction j = {
        .wave = wave, .shape = shape, .chip = steps[first].chip, .sign = steps[first].sign};
    size_t k = START_WINDOW;
    for (size_t i = first; k <= 2 * START_WINDOW; i++) {
        bool tracked = i < path->count && steps[i].symbol <= WF_SYMBOL_ONE;
        j.slots[k] = i <= path->count && steps[i - (i > first)].symbol <= WF_SYMBOL_ONE
                         ? steps[i].start
                         : j.slots[k - 1] + 2 * j.chip;
        if (++k <= 2 * START_WINDOW && tracked && steps[i].symbol == WF_SYMBOL_ONE) {
            j.slots[k++] = (steps[i].start + steps[i + 1].start) / 2;
        }
    }
    for (k = START_WINDOW; k-- > 0;) {
        j.slots[k] = fmax(j.slots[k + 1] - 2 * j.chip, (double)wave->first - WF_WAVE_MARGIN);
    }
    wf_wave_need(wave, j.slots[2 * START_WINDOW]);
    float chosen = junction_match(&j, START_WINDOW);
    float rival = 0;
    for (k = START_WINDOW - START_SHIFTS; k <= START_WINDOW + START_SHIFTS; k++) {
        rival = k == START_WINDOW ? rival : wf_most(rival, junction_match(&j, k));
    }
    /* A wrong bit loses twice the area of two chips, and that is worth `strength`. */
    float chip_area = chosen / (4 * START_WINDOW);
    return chosen > 0 && !header_sinks(wave, steps, first - 1)
               ? strength * (chosen - rival) / (4 * chip_area)
               : 0;
}
