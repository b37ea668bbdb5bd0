/* A piece of the recording at the working rate, with the tones that the scanner heard in it: the
 * unit of work for a thread. Positions are in samples from the stretch's start. */
#ifndef WF_TAPE_STRETCH_H
#define WF_TAPE_STRETCH_H

#include <stdint.h>

#include "tape/dsp.h"

enum { WF_MAX_CHANNELS = 8 };

/* A steady tone that may be a header. Its positions count from the start of the recording. */
typedef struct wf_tone {
    int64_t start;
    int64_t end;
    float first_hz;
    float mean_hz;
    float clarity; /* mean power over that of the frequencies around it */
    float power;
    size_t channel;
    float hum; /* mean power below the band */
} wf_tone;

enum { WF_PATCH_SAMPLES = 24 };

/* Something to be taken from a few samples whenever they are copied. */
typedef struct wf_patch {
    size_t channel;
    int64_t start;
    float samples[WF_PATCH_SAMPLES];
} wf_patch;

typedef struct wf_stretch {
    const wf_kernels *kernels;
    double rate_hz;
    double top_frequency; /* that the recording can hold, in cycles per sample */
    int64_t origin;       /* of its first sample, in the recording */
    size_t length;
    size_t capacity;
    size_t channel_count;
    float *samples[WF_MAX_CHANNELS];
    wf_tone *tones;
    size_t tone_count;
    const wf_patch *patches; /* in order; borrowed */
    size_t patch_count;
    bool final; /* nothing will be added: a record that reaches the end is cut short */
} wf_stretch;

static inline double wf_stretch_time(const wf_stretch *stretch, double position)
{
    return ((double)stretch->origin + position) / stretch->rate_hz;
}

/* Each returns false if memory runs out. */
bool wf_stretch_reserve(wf_stretch *stretch, size_t length);
/* Adds whatever samples `later` has past the end of `stretch`, which it touches or overlaps. */
bool wf_stretch_extend(wf_stretch *stretch, const wf_stretch *later);
/* Makes `copy`, which is {0} or an earlier copy, hold the same samples but no tones. */
bool wf_stretch_clone(wf_stretch *copy, const wf_stretch *stretch);
bool wf_stretch_add_tone(wf_stretch *stretch, const wf_tone *tone);

void wf_stretch_drop_front(wf_stretch *stretch, size_t count);
/* Copies samples from `first` on, which may lie outside the stretch: there they are zero. */
void wf_stretch_copy(const wf_stretch *stretch, size_t channel, int64_t first, size_t count,
                     float *out);
void wf_stretch_free(wf_stretch *stretch);

#endif
