#include "rescue/batch.h"

#include <pthread.h>
#include <stdio.h>
#include <strings.h>

#include "base/parallel.h"

/* Progress is passed on in steps of this much of a file. */
static const double PROGRESS_STEP = 0.005;

typedef struct batch {
    wf_rescue_job *jobs;
    size_t count;
    const wf_rescue_options *options;
    pthread_mutex_t lock;
    double files_read;
} batch;

typedef struct file_progress {
    batch *all;
    double reported;
} file_progress;

static void pass_on_progress(void *context, double fraction)
{
    file_progress *file = context;
    batch *all = file->all;
    if (all->options->on_progress && fraction - file->reported >= PROGRESS_STEP) {
        pthread_mutex_lock(&all->lock);
        all->files_read += fraction - file->reported;
        file->reported = fraction;
        all->options->on_progress(all->options->context, all->files_read / (double)all->count);
        pthread_mutex_unlock(&all->lock);
    }
}

static void run_job(void *context, size_t index)
{
    batch *all = context;
    file_progress progress = {all, 0};
    wf_rescue_options options = {all->options->decoder, pass_on_progress, &progress};
    options.decoder.threads = (unsigned)(options.decoder.threads / all->count);
    wf_rescue_job *job = &all->jobs[index];
    job->done = wf_rescue_file(job->path, &options, &job->rescue, &job->error);
    pass_on_progress(&progress, 1);
}

void wf_rescue_all(wf_rescue_job *jobs, size_t count, const wf_rescue_options *options)
{
    batch all = {jobs, count, options, PTHREAD_MUTEX_INITIALIZER, 0};
    wf_parallel_for(count, options->decoder.threads, run_job, &all);
    pthread_mutex_destroy(&all.lock);
}

static bool is_taken(wf_folder_name *names, size_t index)
{
    for (size_t i = 0; i < index; i++) {
        if (strcasecmp(names[i], names[index]) == 0) {
            return true;
        }
    }
    return false;
}

void wf_rescue_name_folders(const wf_rescue_job *jobs, size_t count, wf_folder_name *names)
{
    for (size_t i = 0; i < count; i++) {
        char stem[WF_RESCUE_STEM_SIZE];
        wf_rescue_stem(jobs[i].path, stem);
        snprintf(names[i], sizeof names[i], "%s", stem);
        for (size_t number = 2; is_taken(names, i); number++) {
            snprintf(names[i], sizeof names[i], "%s-%zu", stem, number);
        }
    }
}
