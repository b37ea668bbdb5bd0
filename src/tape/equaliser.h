/* Learns, from a first reading, the filter that best turns the recording back into the square wave
 * that was written. One filter undoes lost treble or bass and phase shift, rejects whatever noise
 * is not white, and combines two channels however they are delayed or inverted. */
#ifndef WF_TAPE_EQUALISER_H
#define WF_TAPE_EQUALISER_H

#include "tape/tracker.h"

typedef struct wf_lesson {
    const wf_stretch *stretch;
    const wf_path *path;
    size_t first_step;
    size_t end_step;
    size_t channel_count;
    size_t channels[WF_FILTER_INPUTS];
} wf_lesson;

/* Sets *learnt, and *filter if so: too few bits teach nothing. False if memory runs out. */
bool wf_equaliser_learn(const wf_lesson *lesson, wf_filter *filter, bool *learnt);

#endif
