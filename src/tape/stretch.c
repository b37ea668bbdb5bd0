#include "tape/stretch.h"

#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"

/* A minute or so. Pages that are never touched cost nothing, and growing means copying. */
enum { FIRST_CAPACITY = 1 << 20 };

bool wf_stretch_reserve(wf_stretch *stretch, size_t length)
{
    if (length <= stretch->capacity) {
        return true;
    }
    size_t capacity = length + length / 2 + FIRST_CAPACITY;
    for (size_t c = 0; c < stretch->channel_count; c++) {
        float *samples = realloc(stretch->samples[c], capacity * sizeof *samples);
        if (!samples) {
            return false;
        }
        stretch->samples[c] = samples;
    }
    stretch->capacity = capacity;
    return true;
}

bool wf_stretch_extend(wf_stretch *stretch, const wf_stretch *later)
{
    size_t shared = (size_t)(stretch->origin + (int64_t)stretch->length - later->origin);
    size_t added = wf_back(later->length, shared);
    if (!wf_stretch_reserve(stretch, stretch->length + added)) {
        return false;
    }
    for (size_t c = 0; added > 0 && c < stretch->channel_count; c++) {
        memcpy(stretch->samples[c] + stretch->length, later->samples[c] + shared,
               added * sizeof(float));
    }
    stretch->length += added;
    return true;
}

bool wf_stretch_clone(wf_stretch *copy, const wf_stretch *stretch)
{
    copy->kernels = stretch->kernels;
    copy->rate_hz = stretch->rate_hz;
    copy->top_frequency = stretch->top_frequency;
    copy->origin = stretch->origin;
    copy->channel_count = stretch->channel_count;
    copy->final = stretch->final;
    copy->length = 0;
    copy->tone_count = 0;
    return wf_stretch_extend(copy, stretch);
}

bool wf_stretch_add_tone(wf_stretch *stretch, const wf_tone *tone)
{
    for (size_t i = 0; i < stretch->tone_count; i++) {
        wf_tone *known = &stretch->tones[i];
        if (known->start == tone->start && known->first_hz == tone->first_hz &&
            known->channel == tone->channel) {
            *known = *tone; /* the same tone, heard for longer */
            return true;
        }
    }
    wf_tone *tones = wf_array_grow(stretch->tones, stretch->tone_count, sizeof *tones);
    if (!tones) {
        return false;
    }
    tones[stretch->tone_count++] = *tone;
    stretch->tones = tones;
    return true;
}

void wf_stretch_drop_front(wf_stretch *stretch, size_t count)
{
    count = wf_fewer(count, stretch->length);
    stretch->length -= count;
    stretch->origin += (int64_t)count;
    for (size_t c = 0; count > 0 && c < stretch->channel_count; c++) {
        memmove(stretch->samples[c], stretch->samples[c] + count, stretch->length * sizeof(float));
    }
}

static void apply_patches(const wf_stretch *stretch, size_t channel, int64_t first, size_t count,
                          float *out)
{
    size_t index = 0;
    for (size_t after = stretch->patch_count; index < after;) {
        size_t middle = index + (after - index) / 2;
        if (stretch->patches[middle].start + WF_PATCH_SAMPLES <= first) {
            index = middle + 1;
        } else {
            after = middle;
        }
    }
    for (; index < stretch->patch_count && stretch->patches[index].start < first + (int64_t)count;
         index++) {
        const wf_patch *patch = &stretch->patches[index];
        for (int64_t i = 0; patch->channel == channel && i < WF_PATCH_SAMPLES; i++) {
            size_t at = (size_t)(patch->start + i - first);
            if (at < count) {
                out[at] -= patch->samples[i];
            }
        }
    }
}

void wf_stretch_copy(const wf_stretch *stretch, size_t channel, int64_t first, size_t count,
                     float *out)
{
    size_t before = first < 0 ? wf_fewer((size_t)-first, count) : 0;
    size_t from = first < 0 ? 0 : (size_t)first;
    size_t inside = wf_fewer(count - before, wf_back(stretch->length, from));
    memset(out, 0, before * sizeof *out);
    if (inside > 0) {
        memcpy(out + before, stretch->samples[channel] + from, inside * sizeof *out);
    }
    memset(out + before + inside, 0, (count - before - inside) * sizeof *out);
    apply_patches(stretch, channel, first, count, out);
}

void wf_stretch_free(wf_stretch *stretch)
{
    for (size_t c = 0; c < stretch->channel_count; c++) {
        free(stretch->samples[c]);
    }
    free(stretch->tones);
    *stretch = (wf_stretch){0};
}
