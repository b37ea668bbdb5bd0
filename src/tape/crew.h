/* Surveys stretches on several threads, and hands back what they hold in tape order. The results
 * do not depend on the number of threads or on their timing. */
#ifndef WF_TAPE_CREW_H
#define WF_TAPE_CREW_H

#include "tape/survey.h"

typedef struct wf_crew wf_crew;

/* `deliver` runs on the caller's thread, takes what it wants of `found`, and returns false if
 * memory runs out. `options` must outlive the crew. */
wf_crew *wf_crew_new(const wf_decoder_options *options,
                     bool (*deliver)(void *context, wf_tape *found), void *context);

/* Takes the stretch, waiting if all hands are busy, and leaves in its place one that holds its last
 * `keep` samples. Each of these returns false if memory runs out. */
bool wf_crew_submit(wf_crew *crew, wf_stretch *stretch, size_t keep);
/* Delivers what is ready; with `wait`, everything. */
bool wf_crew_collect(wf_crew *crew, bool wait);
void wf_crew_free(wf_crew *crew);

#endif
