/* The speaker's flips as sound. Start it as {.rate_hz = ..., .cycle = wf_machine_cycles(machine)}
 * with the machine recording WF_LINE_SPEAKER, and drain it after each short run. */
#ifndef WF_RUN_SPEAKER_H
#define WF_RUN_SPEAKER_H

#include "machine/machine.h"

typedef struct wf_speaker {
    double rate_hz;
    uint64_t cycle; /* how far it has been drained */
    double filled;  /* of the sample in the making, from 0 to 1 */
    double area;    /* and how much of that the cone was out for */
    bool out;
    double rest; /* where the cone has been of late, which makes no sound */
} wf_speaker;

/* Gives the samples up to the machine's present, dropping any past `capacity`, and returns how many
 * it kept. */
size_t wf_speaker_drain(wf_speaker *speaker, wf_machine *machine, float *samples, size_t capacity);

#endif
