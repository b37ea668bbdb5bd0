#include "tape/scanner.h"

#include <math.h>
#include <stdlib.h>

enum { FRAME = 512, TRACKS = 4, MAX_MISSES = 2, MIN_TONE_FRAMES = 4 };

#define HOP_SECONDS 0.07
/* Headers at 783 to 1,000 Hz, played from 35% slow to 40% fast. */
#define LOWEST_HEADER_HZ 490.0
#define HIGHEST_HEADER_HZ 1420.0
#define HIGHEST_DATA_HZ 2900.0
#define HUM_HZ 400.0
#define LEAST_TONE_SHARE 0.004F /* a weaker one is an alias of the 0s, or their echo */
#define PEAK_OVER_MEDIAN 10.0F
#define PITCH_TOLERANCE 0.17F /* wow at its worst; a run of 1 bits is 30% above its header */

#define SURE_HEADER_SECONDS 2.0
#define DRONE_SECONDS 30.0 /* no header is this long */
#define QUIET_SECONDS 1.5
#define IDLE_SECONDS 10.0
#define LONGEST_SECONDS 400.0
#define OVERLAP_SECONDS 1.0
#define LEAD_SECONDS 0.2

typedef struct track {
    wf_tone tone;
    float recent_hz;
    int frames; /* 0 if the track is free */
    int misses;
    bool heard;
} track;

struct wf_scanner {
    double rate_hz;
    float min_power;
    wf_spectrum *spectrum;
    int64_t next_frame;
    track tracks[WF_MAX_CHANNELS][TRACKS];

    /* The stretch's first header, and how the sound has gone on since. */
    bool active;
    float header_hz;
    int64_t header_start;
    float level;
    float last_level;
    double quiet_seconds;
};

wf_scanner *wf_scanner_new(double rate_hz, double min_power)
{
    wf_scanner *scanner = calloc(1, sizeof *scanner);
    if (scanner) {
        scanner->rate_hz = rate_hz;
        scanner->min_power = wf_most((float)min_power, 1e-13F);
        scanner->spectrum = wf_spectrum_new(FRAME / 2);
    }
    if (scanner && !scanner->spectrum) {
        free(scanner);
        return NULL;
    }
    return scanner;
}

void wf_scanner_free(wf_scanner *scanner)
{
    if (scanner) {
        wf_spectrum_free(scanner->spectrum);
        free(scanner);
    }
}

static size_t bin_of(const wf_scanner *scanner, double hz)
{
    return (size_t)lround(hz * FRAME / scanner->rate_hz);
}

static double seconds_of(const wf_scanner *scanner, const wf_tone *tone)
{
    return (double)(tone->end - tone->start) / scanner->rate_hz;
}

static void follow_peak(track *tracks, const wf_tone *peak)
{
    track *nearest = NULL;
    float distance = PITCH_TOLERANCE;
    for (track *t = tracks; t < tracks + TRACKS; t++) {
        if (t->frames && !t->heard && fabsf(peak->mean_hz / t->recent_hz - 1) < distance) {
            distance = fabsf(peak->mean_hz / t->recent_hz - 1);
            nearest = t;
        }
    }
    for (track *t = tracks; !nearest && t < tracks + TRACKS; t++) {
        if (!t->frames) {
            *t = (track){.tone = *peak, .recent_hz = peak->mean_hz};
            nearest = t;
        }
    }
    if (nearest) {
        wf_tone *tone = &nearest->tone;
        float share = 1 / (float)++nearest->frames;
        tone->end = peak->end;
        tone->mean_hz += share * (peak->mean_hz - tone->mean_hz);
        tone->clarity += share * (peak->clarity - tone->clarity);
        tone->hum += share * (peak->hum - tone->hum);
        tone->power += share * (peak->power - tone->power);
        nearest->recent_hz += wf_most(share, 0.1F) * (peak->mean_hz - nearest->recent_hz);
        nearest->heard = true;
    }
}

/* A peak's power over that of the bins well below it; 0 unless most of them are. */
static float clarity_of(float peak, const float *band, size_t count)
{
    size_t below = 0;
    float sum = 1e-20F;
    for (size_t i = 0; i < count; i++) {
        bool low = band[i] * PEAK_OVER_MEDIAN < peak;
        below += low;
        sum += (float)low * band[i];
    }
    return 2 * below > count ? wf_least(peak * (float)below / sum, 1e6F) : 0;
}

/* Follows the two strongest peaks, so that a whine cannot hide a header. */
static void find_peaks(wf_scanner *scanner, size_t channel, const float *power, float level)
{
    size_t low = bin_of(scanner, LOWEST_HEADER_HZ);
    size_t high = bin_of(scanner, HIGHEST_HEADER_HZ);
    size_t peaks[2] = {0, 0};
    float hum = 0;
    for (size_t bin = 2, last = bin_of(scanner, HUM_HZ); bin < last; bin++) {
        hum += power[bin];
    }
    for (size_t bin = low; bin <= high; bin++) {
        if (power[bin] <= power[bin - 1] || power[bin] < power[bin + 1]) {
            continue;
        }
        if (!peaks[0] || power[bin] > power[peaks[0]]) {
            peaks[1] = peaks[0];
            peaks[0] = bin;
        } else if (!peaks[1] || power[bin] > power[peaks[1]]) {
            peaks[1] = bin;
        }
    }

    for (size_t i = 0; i < 2 && peaks[i]; i++) {
        size_t bin = peaks[i];
        float tone_power = power[bin - 1] + power[bin] + power[bin + 1];
        float clarity = power[bin] > 0.03F * power[peaks[0]]
                            ? clarity_of(power[bin], power + low, high - low + 1)
                            : 0;
        if (clarity > 0 && tone_power > wf_most(scanner->min_power, LEAST_TONE_SHARE * level)) {
            float hz = (float)(wf_peak_position(power, bin) * scanner->rate_hz / FRAME);
            wf_tone peak = {scanner->next_frame,
                            scanner->next_frame + FRAME,
                            hz,
                            hz,
                            clarity,
                            tone_power,
                            channel,
                            hum};
            follow_peak(scanner->tracks[channel], &peak);
        }
    }
}

static bool end_silent_tracks(track *tracks, wf_stretch *stretch)
{
    for (track *t = tracks; t < tracks + TRACKS; t++) {
        t->misses = t->heard ? 0 : t->misses + 1;
        t->heard = false;
        if (t->misses > (t->frames < MIN_TONE_FRAMES ? 0 : MAX_MISSES)) {
            if (t->frames >= MIN_TONE_FRAMES && !wf_stretch_add_tone(stretch, &t->tone)) {
                return false;
            }
            *t = (track){0};
        }
    }
    return true;
}

/* The power where data would be, less that of any endless tone. */
static float data_level(const wf_scanner *scanner, size_t channel, const float *power)
{
    float level = 0;
    for (size_t bin = bin_of(scanner, HUM_HZ), last = bin_of(scanner, HIGHEST_DATA_HZ); bin <= last;
         bin++) {
        level += power[bin];
    }
    for (size_t i = 0; i < TRACKS; i++) {
        const track *t = &scanner->tracks[channel][i];
        level -= t->frames && seconds_of(scanner, &t->tone) > DRONE_SECONDS ? t->tone.power : 0;
    }
    return wf_most(level, 0);
}

/* Data keeps near its level, and steadily; speech and silence do not. */
static void follow_level(wf_scanner *scanner, float level)
{
    bool steady = level < 2.5F * scanner->last_level && scanner->last_level < 2.5F * level;
    if (steady && level > 0.15F * scanner->level) {
        scanner->level += 0.1F * (level - scanner->level);
        scanner->quiet_seconds = fmax(0, scanner->quiet_seconds - HOP_SECONDS);
    } else {
        scanner->quiet_seconds += HOP_SECONDS;
    }
    scanner->last_level = level;
}

/* Returns where the next stretch should start if a new header has begun, else -1. */
static int64_t watch_headers(wf_scanner *scanner, const wf_stretch *stretch)
{
    for (size_t i = 0; i < stretch->channel_count * TRACKS; i++) {
        const track *t = &scanner->tracks[i / TRACKS][i % TRACKS];
        double seconds = seconds_of(scanner, &t->tone);
        if (t->frames < MIN_TONE_FRAMES || seconds > 2 * SURE_HEADER_SECONDS) {
            continue;
        }
        float pitch = t->tone.mean_hz / wf_most(scanner->header_hz, 1);
        bool could_be_bits = (pitch > 1.15F && pitch < 1.45F) || pitch > 1.9F;
        bool later = (double)(t->tone.start - scanner->header_start) > 12 * scanner->rate_hz;
        if (!scanner->active) {
            scanner->active = true;
            scanner->header_hz = t->tone.mean_hz;
            scanner->header_start = t->tone.start;
            scanner->level = scanner->last_level;
            scanner->quiet_seconds = 0;
        } else if (seconds > SURE_HEADER_SECONDS && later && !could_be_bits) {
            return t->tone.start - (int64_t)(LEAD_SECONDS * scanner->rate_hz);
        }
    }
    return -1;
}

static bool scan_frame(wf_scanner *scanner, wf_stretch *stretch, size_t *keep)
{
    float level = 0;
    for (size_t c = 0; c < stretch->channel_count; c++) {
        const float *frame = stretch->samples[c] + (scanner->next_frame - stretch->origin);
        float halved[FRAME / 2]; /* only the lower half of the band matters, at half the cost */
        halved[0] = 0;
        for (size_t i = 1; i < FRAME / 2; i++) {
            halved[i] = 0.5F * frame[2 * i] + 0.25F * (frame[2 * i - 1] + frame[2 * i + 1]);
        }
        const float *power = wf_spectrum_of(scanner->spectrum, halved);
        float channel_level = data_level(scanner, c, power);
        find_peaks(scanner, c, power, channel_level);
        level += channel_level;
        if (!end_silent_tracks(scanner->tracks[c], stretch)) {
            return false;
        }
    }
    follow_level(scanner, level);
    int64_t next_header = watch_headers(scanner, stretch);
    double seconds = (double)stretch->length / scanner->rate_hz;
    if (next_header > stretch->origin) {
        *keep = stretch->length - (size_t)(next_header - stretch->origin);
    } else if (scanner->active ? scanner->quiet_seconds > QUIET_SECONDS || seconds > LONGEST_SECONDS
                               : seconds > IDLE_SECONDS) {
        *keep = wf_fewer((size_t)(OVERLAP_SECONDS * scanner->rate_hz), stretch->length);
    }
    return true;
}

bool wf_scanner_scan(wf_scanner *scanner, wf_stretch *stretch, size_t *keep)
{
    *keep = 0;
    while (!*keep && scanner->next_frame + FRAME <= stretch->origin + (int64_t)stretch->length) {
        if (!scan_frame(scanner, stretch, keep)) {
            return false;
        }
        scanner->next_frame += (int64_t)(HOP_SECONDS * scanner->rate_hz);
    }
    return true;
}

bool wf_scanner_close(wf_scanner *scanner, wf_stretch *stretch)
{
    scanner->active = false;
    for (size_t i = 0; i < stretch->channel_count * TRACKS; i++) {
        const track *t = &scanner->tracks[i / TRACKS][i % TRACKS];
        if (t->frames >= MIN_TONE_FRAMES && !wf_stretch_add_tone(stretch, &t->tone)) {
            return false;
        }
    }
    return true;
}
