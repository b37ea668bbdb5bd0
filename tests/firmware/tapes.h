/* Sound for the emulated cassette input. */
#ifndef TEST_FIRMWARE_TAPES_H
#define TEST_FIRMWARE_TAPES_H

#include "machine/cassette.h"
#include "support/firmware.h"
#include "support/tapes.h"

enum { TAPE_RATE_HZ = 22050 };

/* What a machine has written since wf_machine_record(). The caller frees the samples. */
static inline wf_deck recorded_tape(const wf_machine *machine)
{
    wf_flips flips = wf_machine_flips(machine, WF_LINE_CASSETTE);
    wf_signal signal = {0};
    wf_signal_flips(&signal, flips.cycles, flips.count, wf_machine_clock_hz(machine));
    wf_signal_silence(&signal, 0.1);
    test_audio audio = render_signal(&signal, TAPE_RATE_HZ);
    wf_signal_free(&signal);
    return (wf_deck){
        .samples = audio.samples, .count = audio.count, .rate_hz = TAPE_RATE_HZ, .gain = 0.4};
}

static inline void free_tape(wf_deck deck)
{
    free((void *)deck.samples);
}

#endif
