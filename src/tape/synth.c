/* Each sample is the ideal square wave plus, for every edge nearby, the difference between a
 * low-passed step and a sharp one. Far from any edge, silence is therefore exactly zero. */
#include "tape/synth.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LOBES = 12, /* of the windowed sinc, on each side */
    POINTS_PER_LOBE = 64,
    TABLE_POINTS = LOBES * POINTS_PER_LOBE,
    BLOCK_SAMPLES = 4096,
    MAX_REACH_SAMPLES = 128, /* LOBES at the highest rate and cut-off */
    WINDOW_SAMPLES = BLOCK_SAMPLES + 2 * MAX_REACH_SAMPLES + 1,
};

static const double MAX_CUTOFF_HZ = 20000;
static const double CUTOFF_PER_RATE = 0.41; /* puts the stop band at half the rate */
/* Low-passing a square wave raises its peaks, by up to 36%. */
static const float AMPLITUDE = 0.72F;

struct wf_synth {
    wf_edge_reader reader;
    wf_edge edge; /* the next to be drawn */
    bool has_edge;
    int drawn_level;
    int level; /* at the next sample */

    double rate_hz;
    double points_per_sample;
    int reach; /* samples that an edge affects, on each side */
    uint64_t position;
    uint64_t length;

    float tail[TABLE_POINTS + 2]; /* what a smooth step still lacks, by distance from its middle */
    float ripple[WINDOW_SAMPLES]; /* these two start at `position` */
    int jumps[WINDOW_SAMPLES];
};

static double blackman_sinc(double lobes)
{
    double angle = M_PI * lobes / LOBES;
    return sin(M_PI * lobes) / lobes * (0.42 + 0.5 * cos(angle) + 0.08 * cos(2 * angle));
}

static void fill_tail(float *tail)
{
    double area[TABLE_POINTS + 1] = {0};
    for (int i = TABLE_POINTS - 1; i >= 0; i--) {
        area[i] = area[i + 1] + blackman_sinc((i + 0.5) / POINTS_PER_LOBE);
    }
    for (int i = 0; i < TABLE_POINTS; i++) {
        tail[i] = (float)(area[i] / (2 * area[0]));
    }
}

wf_synth *wf_synth_new(const wf_signal *signal, int rate_hz, wf_error *error)
{
    if (rate_hz < WF_SYNTH_MIN_RATE_HZ || rate_hz > WF_SYNTH_MAX_RATE_HZ) {
        wf_error_set(error, WF_ERROR_USAGE, "cannot make a tape at %d Hz; use %d to %d Hz", rate_hz,
                     WF_SYNTH_MIN_RATE_HZ, WF_SYNTH_MAX_RATE_HZ);
        return NULL;
    }
    wf_synth *synth = signal->failed ? NULL : calloc(1, sizeof *synth);
    if (!synth) {
        (void)wf_fail_memory(error);
        return NULL;
    }
    double lobes_per_sample = 2 * fmin(CUTOFF_PER_RATE, MAX_CUTOFF_HZ / rate_hz);
    synth->rate_hz = rate_hz;
    synth->points_per_sample = lobes_per_sample * POINTS_PER_LOBE;
    synth->reach = (int)ceil(LOBES / lobes_per_sample);
    synth->length = (uint64_t)llround(signal->seconds * rate_hz);
    synth->reader.signal = signal;
    synth->has_edge = wf_edge_next(&synth->reader, &synth->edge);
    fill_tail(synth->tail);
    return synth;
}

uint64_t wf_synth_length(const wf_synth *synth)
{
    return synth->length;
}

void wf_synth_start_at(wf_synth *synth, double seconds)
{
    synth->position = (uint64_t)fmin(seconds * synth->rate_hz, (double)synth->length);
    while (synth->has_edge && synth->edge.time <= seconds) {
        synth->has_edge = wf_edge_next(&synth->reader, &synth->edge);
    }
}

/* A step of `height` at `at` samples into the window. */
static void draw_step(wf_synth *synth, double at, int height)
{
    int after = (int)ceil(at);
    synth->jumps[after] += height;
    int first = after > synth->reach ? after - synth->reach : 0;
    for (int i = first; i < after + synth->reach; i++) {
        double point = fmin(fabs(i - at) * synth->points_per_sample, TABLE_POINTS);
        const float *near = &synth->tail[(int)point];
        float lack = near[0] + (near[1] - near[0]) * (float)(point - (int)point);
        synth->ripple[i] += (float)(i < after ? height : -height) * lack;
    }
}

static void read_block(wf_synth *synth, float *samples, size_t count)
{
    while (synth->has_edge) {
        /* A sample stands for the middle of its period, so an edge after a whole number of
         * periods falls between two samples, and a player that only holds them keeps its time. */
        double at = synth->edge.time * synth->rate_hz - 0.5 - (double)synth->position;
        if (at >= (double)count + synth->reach) {
            break;
        }
        draw_step(synth, at, synth->edge.level - synth->drawn_level);
        synth->drawn_level = synth->edge.level;
        synth->has_edge = wf_edge_next(&synth->reader, &synth->edge);
    }
    for (size_t i = 0; i < count; i++) {
        synth->level += synth->jumps[i];
        samples[i] = AMPLITUDE * ((float)synth->level + synth->ripple[i]);
    }
    size_t kept = 2 * (size_t)synth->reach + 1;
    memmove(synth->ripple, synth->ripple + count, kept * sizeof synth->ripple[0]);
    memset(synth->ripple + kept, 0, count * sizeof synth->ripple[0]);
    memmove(synth->jumps, synth->jumps + count, kept * sizeof synth->jumps[0]);
    memset(synth->jumps + kept, 0, count * sizeof synth->jumps[0]);
    synth->position += count;
}

size_t wf_synth_read(wf_synth *synth, float *samples, size_t count)
{
    uint64_t left = synth->length - synth->position;
    count = count < left ? count : (size_t)left;
    for (size_t at = 0; at < count; at += BLOCK_SAMPLES) {
        read_block(synth, samples + at, count - at < BLOCK_SAMPLES ? count - at : BLOCK_SAMPLES);
    }
    return count;
}

void wf_synth_free(wf_synth *synth)
{
    free(synth);
}
