#include "run/speaker.h"

static const double LOUDNESS = 0.3;
static const double SETTLING_SECONDS = 0.005;

/* Each sample is the mean over its interval, so that pulse-width tricks sound as they should. */
size_t wf_speaker_drain(wf_speaker *speaker, wf_machine *machine, float *samples, size_t capacity)
{
    wf_flips flips = wf_machine_flips(machine, WF_LINE_SPEAKER);
    double samples_per_cycle = speaker->rate_hz / wf_machine_clock_hz(machine);
    size_t count = 0;
    for (size_t i = 0; i <= flips.count; i++) {
        uint64_t until = i < flips.count ? flips.cycles[i] : wf_machine_cycles(machine);
        double span = (double)(until - speaker->cycle) * samples_per_cycle;
        while (speaker->filled + span >= 1) {
            double level = speaker->area + (speaker->out ? 1 - speaker->filled : 0);
            speaker->rest += (level - speaker->rest) / (SETTLING_SECONDS * speaker->rate_hz);
            if (count < capacity) {
                samples[count++] = (float)((level - speaker->rest) * LOUDNESS);
            }
            span -= 1 - speaker->filled;
            speaker->filled = speaker->area = 0;
        }
        speaker->filled += span;
        speaker->area += speaker->out ? span : 0;
        speaker->cycle = until;
        speaker->out ^= i < flips.count;
    }
    wf_machine_record(machine, WF_LINE_SPEAKER, true);
    return count;
}
