#include "tape/clicks.h"

#include <math.h>
#include <string.h>

enum {
    ORDER = 24, /* of the predictor */
    TAPS = 2 * ORDER + 1,
    BLOCK = 2048,
    LAGS = 32,
    MOST_EXCERPTS = 32,
    LONGEST_CLICK = 8,
    MEDIAN_STRIDE = 7,
};

#define CLICK_DEVIATIONS 4.5F
#define EDGE_DEVIATIONS 2.0 /* what one more sample must explain to be counted in */
#define DEVIATIONS_PER_MEDIAN 1.48F

/* The filter whose output is how far each sample lies from its prediction by both neighbourhoods.
 */
static bool learn_misfit_filter(const wf_stretch *stretch, size_t channel, size_t first, size_t end,
                                float taps[TAPS])
{
    double correlation[LAGS] = {0};
    size_t excerpts = wf_fewer(wf_back(end, first) / BLOCK + 1, MOST_EXCERPTS);
    for (size_t i = 0; i < excerpts; i++) {
        float samples[BLOCK + LAGS] = {0};
        float lags[LAGS] = {0};
        wf_stretch_copy(stretch, channel, (int64_t)(first + i * wf_back(end, first) / excerpts),
                        BLOCK, samples);
        for (size_t j = 0; j < BLOCK; j++) {
            samples[j] *= wf_least((float)wf_fewer(j + 1, BLOCK - j) * 4 / BLOCK, 1);
        }
        stretch->kernels->filter(samples, samples, BLOCK, lags, LAGS);
        for (size_t lag = 0; lag < LAGS; lag++) {
            correlation[lag] += lags[lag];
        }
    }
    double matrix[ORDER * ORDER];
    double error[ORDER + 1] = {1};
    for (size_t i = 0; i < ORDER; i++) {
        for (size_t j = 0; j <= i; j++) {
            matrix[i * ORDER + j] = correlation[i - j] * (i == j ? 1.0001 : 1);
        }
        error[i + 1] = -correlation[i + 1];
    }
    if (!wf_solve(matrix, error + 1, ORDER)) {
        return false;
    }
    double sums[ORDER + 1] = {0};
    for (size_t lag = 0; lag <= ORDER; lag++) {
        for (size_t j = 0; j + lag <= ORDER; j++) {
            sums[lag] += error[j] * error[j + lag];
        }
        taps[ORDER - lag] = taps[ORDER + lag] = (float)(sums[lag] / sums[0]);
    }
    return true;
}

/* Finds what to take from `count` samples to leave them no misfit; returns the misfit explained. */
static double fit_click(const float taps[TAPS], const float *misfit, size_t count, double *click)
{
    double matrix[LONGEST_CLICK * LONGEST_CLICK];
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j <= i; j++) {
            matrix[i * count + j] = taps[ORDER + i - j] * (i == j ? 1.001 : 1);
        }
        click[i] = misfit[i];
    }
    double explained = 0;
    if (!wf_solve(matrix, click, count)) {
        memset(click, 0, count * sizeof *click);
    }
    for (size_t i = 0; i < count; i++) {
        explained += click[i] * misfit[i];
    }
    return explained;
}

/* Both arrays are at the click's peak, with room on each side. */
static void mend(const float taps[TAPS], float *misfit, float *samples, float deviation)
{
    double click[LONGEST_CLICK];
    size_t count = 1;
    double explained = fit_click(taps, misfit, count, click);
    for (; count < LONGEST_CLICK; count++) {
        double earlier = fit_click(taps, misfit - 1, count + 1, click);
        double later = fit_click(taps, misfit, count + 1, click);
        if (fmax(earlier, later) - explained < pow(EDGE_DEVIATIONS * deviation, 2)) {
            break;
        }
        explained = fmax(earlier, later);
        misfit -= earlier > later;
        samples -= earlier > later;
    }
    fit_click(taps, misfit, count, click);
    for (size_t i = 0; i < count; i++) {
        samples[i] -= (float)click[i];
        for (size_t j = 0; j < TAPS; j++) {
            (misfit - ORDER)[i + j] -= (float)click[i] * taps[j];
        }
    }
}

static float deviation_of(const float *misfit)
{
    float sizes[BLOCK / MEDIAN_STRIDE];
    size_t count = sizeof sizes / sizeof *sizes;
    for (size_t i = 0; i < count; i++) {
        sizes[i] = fabsf(misfit[i * MEDIAN_STRIDE]);
    }
    /* The upper quartile, so that a block that is half silence is judged by its other half. */
    return wf_most(DEVIATIONS_PER_MEDIAN * wf_select(sizes, count, count / 2),
                   0.7F * wf_select(sizes, count, count * 3 / 4));
}

size_t wf_clicks_remove(wf_stretch *stretch, size_t channel, size_t first, size_t end)
{
    enum { ROOM = 64 };
    float taps[TAPS];
    if (!learn_misfit_filter(stretch, channel, first, end, taps)) {
        return 0;
    }
    size_t clicks = 0;
    for (size_t start = ROOM + ORDER; start + BLOCK + ROOM + ORDER <= stretch->length;
         start += BLOCK) {
        float *samples = stretch->samples[channel] + start;
        float padded[BLOCK + 2 * ROOM] = {0};
        float *misfit = padded + ROOM;
        stretch->kernels->filter(samples - ROOM - ORDER, taps, TAPS, padded, BLOCK + 2 * ROOM);
        float deviation = deviation_of(misfit) + 1e-9F;
        for (size_t i = 0; i < BLOCK; i++) {
            if (fabsf(misfit[i]) <= CLICK_DEVIATIONS * deviation) {
                continue;
            }
            size_t peak = i;
            for (size_t j = i + 1; j <= i + LONGEST_CLICK; j++) {
                peak = fabsf(misfit[j]) > fabsf(misfit[peak]) ? j : peak;
            }
            if (peak < i + LONGEST_CLICK / 2) { /* else it is still only the click's ringing */
                mend(taps, misfit + peak, samples + peak, deviation);
                clicks += start + i >= first && start + i < end;
            }
        }
    }
    return clicks;
}
