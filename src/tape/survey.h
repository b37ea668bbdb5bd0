/* Reads everything in one stretch: each header's record, and any data between them. */
#ifndef WF_TAPE_SURVEY_H
#define WF_TAPE_SURVEY_H

#include "tape/attempts.h"

typedef struct wf_survey {
    wf_tape found;   /* records with their evidence, remarks, and the hum */
    bool unfinished; /* a record runs past the end: the stretch is needed again from `resume` */
    size_t resume;
    bool failed; /* memory ran out */
} wf_survey;

/* Sorts the stretch's tones, and leaves its samples as they are. */
void wf_survey_stretch(wf_bench *bench, wf_stretch *stretch, const wf_decoder_options *options,
                       wf_survey *survey);

#endif
