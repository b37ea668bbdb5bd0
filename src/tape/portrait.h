/* The figures and pictures that describe a record once it has been read. */
#ifndef WF_TAPE_PORTRAIT_H
#define WF_TAPE_PORTRAIT_H

#include "tape/evidence.h"
#include "tape/record.h"
#include "tape/wave.h"

/* Speed, wow and the trace. False if memory runs out. */
bool wf_portray_speed(const wf_evidence *evidence, wf_record *record);

/* The waveform at each of the record's worst findings, through `filter`. `wave` is working space.
 * False if memory runs out. */
bool wf_portray_spots(const wf_evidence *evidence, const wf_stretch *stretch,
                      const wf_filter *filter, wf_wave *wave, wf_record *record);

/* Measured before any equaliser. `wave` is working space. False if memory runs out. */
bool wf_portray_treble(const wf_evidence *evidence, const wf_stretch *stretch, size_t channel,
                       wf_wave *wave, wf_record *record);

/* Sets the record's level, and returns the power below 200 Hz over the rest, in dB.
 * `spectrum` has frames of WF_WHINE_FRAME. */
double wf_portray_level(const wf_stretch *stretch, size_t channel, wf_spectrum *spectrum,
                        wf_record *record);

#endif
