/* The signal as the search sees it: filtered toward a square wave, and kept as a running sum, so
 * that the area under any piece of it costs two reads. It is computed only as far as it is read. */
#ifndef WF_TAPE_WAVE_H
#define WF_TAPE_WAVE_H

#include "tape/stretch.h"

enum { WF_MAX_TAPS = 384, WF_FILTER_INPUTS = 2 };

/* Taps for one or two channels, whose outputs are added. */
typedef struct wf_filter {
    size_t input_count;
    size_t channels[WF_FILTER_INPUTS];
    size_t reach; /* 2 * reach + 1 taps */
    float taps[WF_FILTER_INPUTS][WF_MAX_TAPS];
} wf_filter;

/* How to pass the band that carries data. */
typedef struct wf_band {
    double turn; /* of its phase, in radians */
    double lift; /* the gain in dB that 2 kHz gets over 1 kHz, for a muffled tape */
    bool brief;  /* a third of the work, but it lets more hum through */
} wf_band;

void wf_filter_band(wf_filter *filter, double rate_hz, size_t channel, wf_band band);

/* Positions are those of the stretch. Start a wave as {0}; opening it again reuses its memory. */
typedef struct wf_wave {
    const wf_stretch *stretch;
    wf_filter summing; /* gives the running sum directly, so that no error builds up */
    size_t first;
    size_t computed;
    double ready; /* positions from `first` up to this can be read */
    float *sum;
    float *power; /* of each block */
    float *gain;  /* for each block: what brings the signal there to an RMS of 1 */
    float held_power;
    size_t capacity;
} wf_wave;

/* Readable from position `from`, less a few milliseconds. False if memory runs out. */
bool wf_wave_open(wf_wave *wave, const wf_stretch *stretch, const wf_filter *filter, double from);
/* The same through a band filter that neither turns nor lifts. */
bool wf_wave_open_plain(wf_wave *wave, const wf_stretch *stretch, size_t channel, bool brief,
                        double from);
void wf_wave_compute(wf_wave *wave, double position);
/* The RMS between two positions that have been computed, to the nearest block. */
float wf_wave_level(const wf_wave *wave, double from, double to);
void wf_wave_free(wf_wave *wave);

/* How far outside the stretch, or before `from`, a position may lie. */
enum { WF_WAVE_MARGIN = 512 };

static inline void wf_wave_need(wf_wave *wave, double position)
{
    if (position >= wave->ready) {
        wf_wave_compute(wave, position);
    }
}

/* A position in fixed point, with 24 bits of fraction: the quickest form to read a wave at. */
typedef int64_t wf_place;
#define WF_PLACES_PER_SAMPLE 16777216.0F

static inline wf_place wf_place_of(double position)
{
    return (wf_place)((position + WF_WAVE_MARGIN) * WF_PLACES_PER_SAMPLE);
}

static inline double wf_position_of(wf_place place)
{
    return (double)place * (1 / WF_PLACES_PER_SAMPLE) - WF_WAVE_MARGIN;
}

static inline float wf_wave_sum_at(const wf_wave *wave, wf_place place)
{
    const float *at = wave->sum + (place >> 24);
    return at[0] +
           (float)(int32_t)(place & 0xFFFFFF) * (1 / WF_PLACES_PER_SAMPLE) * (at[1] - at[0]);
}

static inline float wf_wave_gain_at(const wf_wave *wave, wf_place place)
{
    return wave->gain[(uint64_t)place / WF_POWER_BLOCK >> 24];
}

static inline float wf_wave_sum(const wf_wave *wave, double position)
{
    return wf_wave_sum_at(wave, wf_place_of(position));
}

static inline float wf_wave_area(const wf_wave *wave, double from, double to)
{
    return wf_wave_sum(wave, to) - wf_wave_sum(wave, from);
}

static inline float wf_wave_gain(const wf_wave *wave, double position)
{
    return wf_wave_gain_at(wave, wf_place_of(position));
}

#endif
