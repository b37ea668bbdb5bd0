#include "tape/equaliser.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

enum { EXCERPT = 4096, MOST_EXCERPTS = 32, TAPER = 256, LAGS = WF_MAX_TAPS };

#define REACH_SECONDS 0.0032
#define RIDGE 3e-4

typedef struct school {
    const wf_lesson *lesson;
    wf_filter band;
    size_t reach;
    float raw[EXCERPT + WF_MAX_TAPS];
    float heard[WF_FILTER_INPUTS][LAGS / 2 + EXCERPT + LAGS / 2];
    float written[EXCERPT];
    /* Correlations at lags from -LAGS / 2 on: of each input with each, and of the square wave. */
    float among[WF_FILTER_INPUTS][WF_FILTER_INPUTS][LAGS];
    float wanted[WF_FILTER_INPUTS][LAGS];
} school;

static void add_level(float *samples, double from, double to, float level)
{
    from = fmax(from, 0);
    to = fmin(to, EXCERPT);
    for (size_t i = (size_t)fmin(from, EXCERPT); (double)i < to; i++) {
        samples[i] += level * (float)(fmin((double)i + 1, to) - fmax((double)i, from));
    }
}

static float taper(size_t i)
{
    return wf_least((float)wf_fewer(i + 1, EXCERPT - i) / TAPER, 1);
}

static void study_excerpt(school *s, size_t step)
{
    const wf_lesson *lesson = s->lesson;
    const wf_step *steps = lesson->path->steps;
    const wf_kernels *kernels = lesson->stretch->kernels;
    double origin = floor(steps[step].start);
    memset(s->written, 0, sizeof s->written);
    for (; step < lesson->end_step && steps[step].start < origin + EXCERPT; step++) {
        double from = steps[step].start - origin;
        double to = steps[step + 1].start - origin;
        add_level(s->written, from, (from + to) / 2, steps[step].sign);
        add_level(s->written, (from + to) / 2, to, -(float)steps[step].sign);
    }
    float power = 1e-20F;
    memset(s->heard, 0, sizeof s->heard);
    for (size_t c = 0; c < lesson->channel_count; c++) {
        wf_stretch_copy(lesson->stretch, lesson->channels[c],
                        (int64_t)origin - (int64_t)s->band.reach, WF_COUNT(s->raw), s->raw);
        kernels->filter(s->raw, s->band.taps[0], 2 * s->band.reach + 1, s->heard[c] + LAGS / 2,
                        EXCERPT);
        power += kernels->measure(s->heard[c] + LAGS / 2, EXCERPT).power / EXCERPT;
    }
    float gain = 1 / sqrtf(power);
    for (size_t i = 0; i < EXCERPT; i++) {
        s->written[i] *= taper(i);
        for (size_t c = 0; c < lesson->channel_count; c++) {
            s->heard[c][LAGS / 2 + i] *= gain * taper(i);
        }
    }
    for (size_t c = 0; c < lesson->channel_count; c++) {
        kernels->filter(s->heard[c], s->written, EXCERPT, s->wanted[c], LAGS);
        for (size_t d = 0; d < lesson->channel_count; d++) {
            kernels->filter(s->heard[c], s->heard[d] + LAGS / 2, EXCERPT, s->among[c][d], LAGS);
        }
    }
}

static bool solve(const school *s, double *matrix, wf_filter *filter)
{
    size_t taps = 2 * s->reach + 1;
    size_t order = taps * s->lesson->channel_count;
    double *weights = matrix + order * order;
    for (size_t i = 0; i < order; i++) {
        for (size_t j = 0; j <= i; j++) {
            matrix[i * order + j] = s->among[i / taps][j / taps][LAGS / 2 + i % taps - j % taps];
        }
        matrix[i * order + i] = matrix[i * order + i] * (1 + RIDGE) + 1e-3;
        weights[i] = s->wanted[i / taps][LAGS / 2 + i % taps - s->reach];
    }
    if (!wf_solve(matrix, weights, order)) {
        return false;
    }
    *filter =
        (wf_filter){.input_count = s->lesson->channel_count, .reach = s->reach + s->band.reach};
    memcpy(filter->channels, s->lesson->channels, sizeof filter->channels);
    for (size_t i = 0; i < order; i++) {
        for (size_t j = 0; j <= 2 * s->band.reach; j++) {
            filter->taps[i / taps][i % taps + j] += (float)weights[i] * s->band.taps[0][j];
        }
    }
    return true;
}

bool wf_equaliser_learn(const wf_lesson *lesson, wf_filter *filter, bool *learnt)
{
    const wf_step *steps = lesson->path->steps;
    double samples = steps[lesson->end_step].start - steps[lesson->first_step].start;
    size_t excerpts = wf_fewer((size_t)(samples / EXCERPT), MOST_EXCERPTS);
    *learnt = false;
    if (excerpts == 0) {
        return true;
    }
    size_t reach = (size_t)(REACH_SECONDS * lesson->stretch->rate_hz);
    size_t order = (2 * reach + 1) * lesson->channel_count;
    school *s = calloc(1, sizeof *s);
    double *matrix = malloc((order + 1) * order * sizeof *matrix);
    bool ok = s && matrix;
    if (ok) {
        s->lesson = lesson;
        s->reach = reach;
        wf_filter_band(&s->band, lesson->stretch->rate_hz, 0, 0, 0);
        for (size_t i = 0; i < excerpts; i++) {
            study_excerpt(s, lesson->first_step +
                                 i * (lesson->end_step - lesson->first_step) / excerpts);
        }
        *learnt = solve(s, matrix, filter);
    }
    free(s);
    free(matrix);
    return ok;
}
