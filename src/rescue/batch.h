/* Several recordings at once, on several threads. */
#ifndef WF_RESCUE_BATCH_H
#define WF_RESCUE_BATCH_H

#include "rescue/files.h"

typedef struct wf_rescue_job {
    const char *path;
    bool done;
    wf_rescue rescue; /* for the caller to free */
    wf_error error;   /* if not done */
} wf_rescue_job;

/* One failure does not stop the rest. The threads of `options` are shared among the files, and
 * on_progress hears how much of the whole is done, from one thread at a time. */
void wf_rescue_all(wf_rescue_job *jobs, size_t count, const wf_rescue_options *options);

/* A folder name for each job, no two alike even where case is ignored. */
typedef char wf_folder_name[WF_RESCUE_STEM_SIZE + 24];
void wf_rescue_name_folders(const wf_rescue_job *jobs, size_t count, wf_folder_name *names);

#endif
