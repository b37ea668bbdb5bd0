#include "tape/fragment.h"

#include <math.h>

#include "tape/whine.h"

enum { SCREEN_FRAMES = 3, TURNS = 8, SPEEDS = 10, FEWEST_CHANGES = 10 };

#define CHIP_SECONDS 246e-6
#define SLOWEST 0.72
#define SPEED_STEP 1.07
#define LOOK_SECONDS 0.6
#define REST_SECONDS 2.0 /* after a search that found nothing */
#define GLANCE_SECONDS 0.04
#define CONFIRM_SECONDS 0.25
#define DATA_FIT 0.8F
#define LEAST_POWER 1e-7F

static float band_power(const float *power, double rate_hz, double low_hz, double high_hz,
                        float *peak)
{
    float sum = 0;
    for (size_t bin = (size_t)(low_hz * WF_WHINE_FRAME / rate_hz);
         (double)bin < high_hz * WF_WHINE_FRAME / rate_hz; bin++) {
        sum += power[bin];
        *peak = wf_most(*peak, power[bin]);
    }
    return sum;
}

/* Data is steady in level, lies in its own band, and is not one tone. Speech and hiss fail here, at
 * far less cost than a search. */
static bool could_be_data(const wf_probe *probe, wf_spectrum *spectrum, size_t position)
{
    const wf_stretch *stretch = probe->stretch;
    float least = (float)fmax(LEAST_POWER, probe->options->min_level_db < 0
                                               ? pow(10, probe->options->min_level_db / 10)
                                               : 0);
    float most = INFINITY;
    for (size_t i = 0; i < SCREEN_FRAMES; i++) {
        float frame[WF_WHINE_FRAME];
        wf_stretch_copy(stretch, probe->channel, (int64_t)(position + i * WF_WHINE_FRAME),
                        WF_WHINE_FRAME, frame);
        const float *power = wf_spectrum_of(spectrum, frame);
        float peak = 0;
        float inside = band_power(power, stretch->rate_hz, 600, 2900, &peak);
        float ignored = 0;
        float outside = band_power(power, stretch->rate_hz, 3400, 5700, &ignored) +
                        4 * band_power(power, stretch->rate_hz, 330, 480, &ignored);
        if (inside < wf_most(least, 2.5F * outside) || inside > most ||
            (i == 0 && peak > 0.45F * inside)) {
            return false;
        }
        least = wf_most(least, inside / 2);
        most = wf_least(most, inside * 2);
    }
    return true;
}

/* The fit of a short path, or 0 if its bits hardly vary; -1 if memory runs out. */
static float glance(const wf_probe *probe, wf_step first, double seconds)
{
    const wf_search search = {.shape = {WF_HEADER_CHIPS, 2},
                              .loop = WF_LOOP_USUAL,
                              .first = first,
                              .until = first.start + seconds * probe->stretch->rate_hz};
    if (!wf_track(probe->wave, &search, probe->path)) {
        return -1;
    }
    const wf_path *path = probe->path;
    size_t changes = 0;
    for (size_t i = 1; i < path->count; i++) {
        changes += path->steps[i].symbol != path->steps[i - 1].symbol;
    }
    return changes >= FEWEST_CHANGES ? wf_most(wf_path_fit(path, path->count / 4, path->count), 0)
                                     : 0;
}

static bool open_turned(const wf_probe *probe, double turn, double from)
{
    wf_filter filter;
    wf_filter_band(&filter, probe->stretch->rate_hz, probe->channel, (wf_band){.turn = turn});
    return wf_wave_open(probe->wave, probe->stretch, &filter, from);
}

static bool search_at(wf_lead *lead, double position)
{
    wf_probe *probe = &lead->probe;
    wf_approach best = {.shape = {WF_HEADER_CHIPS, 2}, .loop = WF_LOOP_USUAL};
    for (int i = 0; i < TURNS; i++) {
        double turn = 2 * WF_PI * i / TURNS;
        if (!open_turned(probe, turn, position)) {
            return false;
        }
        for (int speed = 0; speed < SPEEDS; speed++) {
            double chip = CHIP_SECONDS * probe->stretch->rate_hz / SLOWEST / pow(SPEED_STEP, speed);
            float fit = glance(probe, (wf_step){position, (float)chip, WF_SYMBOL_ZERO, 1, 0, 0},
                               GLANCE_SECONDS);
            if (fit < 0) {
                return false;
            }
            if (fit > best.fit) {
                best.band.turn = turn;
                best.fit = fit;
                lead->first = probe->path->steps[probe->path->count - 1];
                lead->first.symbol = WF_SYMBOL_ZERO;
                lead->first.sign = 1;
            }
        }
    }
    if (best.fit > DATA_FIT) {
        best.fit = open_turned(probe, best.band.turn, position)
                       ? glance(probe, lead->first, CONFIRM_SECONDS)
                       : -1;
    }
    probe->approaches[0] = best;
    probe->approach_count = best.fit > DATA_FIT;
    return best.fit >= 0;
}

/* Moves the first step back for as long as there is data there too. */
static bool back_up(wf_lead *lead, double from)
{
    const wf_probe *probe = &lead->probe;
    double step = GLANCE_SECONDS * probe->stretch->rate_hz;
    while (lead->first.start > from) {
        wf_step earlier = lead->first;
        earlier.start = fmax(earlier.start - step, from);
        if (!open_turned(probe, probe->approaches[0].band.turn, earlier.start) ||
            glance(probe, earlier, GLANCE_SECONDS) < 0) {
            return false;
        }
        if (wf_path_fit(probe->path, probe->path->count / 4, probe->path->count) <
            DATA_FIT - 0.05F) {
            break;
        }
        lead->first.start = earlier.start;
    }
    return true;
}

bool wf_fragment_find(wf_lead *lead, wf_spectrum *spectrum, double from, double until)
{
    wf_probe *probe = &lead->probe;
    double rate = probe->stretch->rate_hz;
    probe->approach_count = 0;
    for (double at = from; at + SCREEN_FRAMES * WF_WHINE_FRAME < until;) { // NOLINT(cert-flp30-c)
        bool searched = false;
        for (probe->channel = 0; probe->channel < probe->stretch->channel_count; probe->channel++) {
            if (!could_be_data(probe, spectrum, (size_t)at)) {
                continue;
            }
            searched = true;
            if (!search_at(lead, at + WF_WHINE_FRAME / 2.0)) {
                return false;
            }
            if (probe->approach_count > 0) {
                return back_up(lead, from);
            }
        }
        at += (searched ? REST_SECONDS : LOOK_SECONDS) * rate;
    }
    return true;
}
