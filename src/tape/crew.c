#include "tape/crew.h"

#include <pthread.h>
#include <stdlib.h>

enum { MOST_WORKERS = 16, STACK_BYTES = 2 << 20 };

#define LONGEST_RECORD_SECONDS 800.0 /* 64K of $FF, played slowly */
/* An unfinished record is read again only once this much more of it is at hand, so that one which
 * is cut many times is not read as many. */
#define REGROWTH 1.3

typedef enum job_state { JOB_WAITING, JOB_RUNNING, JOB_DONE } job_state;

typedef struct job {
    wf_stretch stretch;
    wf_survey survey;
    job_state state;
} job;

struct wf_crew {
    const wf_decoder_options *options;
    bool (*deliver)(void *context, wf_tape *found);
    void *context;
    wf_bench bench; /* for when there are no workers */
    pthread_t workers[MOST_WORKERS];
    size_t worker_count;

    wf_stretch unfinished; /* waits for the stretches after it */
    size_t wanted_length;  /* of that stretch; 0 if there is none */

    pthread_mutex_t lock; /* over the jobs' states and the three fields after them */
    pthread_cond_t changed;
    job jobs[MOST_WORKERS]; /* a ring; a free job keeps its memory */
    size_t first;
    size_t count;
    bool closing;
};

static size_t job_limit(const wf_crew *crew)
{
    return crew->worker_count ? crew->worker_count : 1;
}

static job *job_at(wf_crew *crew, size_t index)
{
    return &crew->jobs[(crew->first + index) % job_limit(crew)];
}

static void *work(void *argument)
{
    wf_crew *crew = argument;
    wf_bench bench = {0};
    pthread_mutex_lock(&crew->lock);
    while (!crew->closing) {
        size_t index = 0;
        while (index < crew->count && job_at(crew, index)->state != JOB_WAITING) {
            index++;
        }
        if (index == crew->count) {
            pthread_cond_wait(&crew->changed, &crew->lock);
            continue;
        }
        job *taken = job_at(crew, index);
        taken->state = JOB_RUNNING;
        pthread_mutex_unlock(&crew->lock);
        wf_survey_stretch(&bench, &taken->stretch, crew->options, &taken->survey);
        pthread_mutex_lock(&crew->lock);
        taken->state = JOB_DONE;
        pthread_cond_broadcast(&crew->changed);
    }
    pthread_mutex_unlock(&crew->lock);
    wf_bench_free(&bench);
    return NULL;
}

wf_crew *wf_crew_new(const wf_decoder_options *options,
                     bool (*deliver)(void *context, wf_tape *found), void *context)
{
    wf_crew *crew = calloc(1, sizeof *crew);
    if (!crew || pthread_mutex_init(&crew->lock, NULL) != 0) {
        free(crew);
        return NULL;
    }
    if (pthread_cond_init(&crew->changed, NULL) != 0) {
        pthread_mutex_destroy(&crew->lock);
        free(crew);
        return NULL;
    }
    crew->options = options;
    crew->deliver = deliver;
    crew->context = context;
    pthread_attr_t attributes;
    if (options->threads > 1 && pthread_attr_init(&attributes) == 0) {
        pthread_attr_setstacksize(&attributes, STACK_BYTES);
        while (crew->worker_count < wf_fewer(options->threads, MOST_WORKERS) &&
               pthread_create(&crew->workers[crew->worker_count], &attributes, work, crew) == 0) {
            crew->worker_count++;
        }
        pthread_attr_destroy(&attributes);
    }
    return crew;
}

static void swap_stretches(wf_stretch *a, wf_stretch *b)
{
    wf_stretch kept = *a;
    *a = *b;
    *b = kept;
}

/* Adds `later` to the unfinished stretch. If that is now worth reading again, it takes the place of
 * `later` and *ready is set. */
static bool absorb(wf_crew *crew, wf_stretch *later, bool *ready)
{
    wf_stretch *whole = &crew->unfinished;
    bool ok = wf_stretch_extend(whole, later);
    for (size_t i = 0; ok && i < later->tone_count; i++) {
        ok = wf_stretch_add_tone(whole, &later->tones[i]);
    }
    whole->final = later->final || (double)whole->length > LONGEST_RECORD_SECONDS * whole->rate_hz;
    *ready = ok && (whole->final || whole->length >= crew->wanted_length);
    if (*ready) {
        swap_stretches(whole, later);
        wf_stretch_free(whole);
        crew->wanted_length = 0;
    }
    return ok;
}

static void start(wf_crew *crew, job *started, size_t added)
{
    if (crew->worker_count == 0) {
        wf_survey_stretch(&crew->bench, &started->stretch, crew->options, &started->survey);
    }
    pthread_mutex_lock(&crew->lock);
    started->state = crew->worker_count ? JOB_WAITING : JOB_DONE;
    crew->count += added;
    pthread_cond_broadcast(&crew->changed);
    pthread_mutex_unlock(&crew->lock);
}

/* Deals with the first job, which is done. */
static bool retire(wf_crew *crew)
{
    job *done = job_at(crew, 0);
    bool ok = !done->survey.failed;
    bool again = false;
    if (crew->wanted_length) { /* it began inside a record, so what it found is void */
        ok = ok && absorb(crew, &done->stretch, &again);
    } else {
        ok = ok && crew->deliver(crew->context, &done->survey.found);
        if (done->survey.unfinished) {
            swap_stretches(&crew->unfinished, &done->stretch);
            wf_stretch_drop_front(&crew->unfinished, done->survey.resume);
            crew->wanted_length = (size_t)((double)crew->unfinished.length * REGROWTH) + 1;
        }
    }
    wf_tape_free(&done->survey.found);
    if (again) {
        start(crew, done, 0);
        return true;
    }
    pthread_mutex_lock(&crew->lock);
    crew->first++;
    crew->count--;
    pthread_mutex_unlock(&crew->lock);
    return ok;
}

/* Retires what is done, and waits for more until at most `most` jobs are left. */
static bool retire_down_to(wf_crew *crew, size_t most)
{
    for (;;) {
        pthread_mutex_lock(&crew->lock);
        while (crew->count > most && job_at(crew, 0)->state != JOB_DONE) {
            pthread_cond_wait(&crew->changed, &crew->lock);
        }
        bool ready = crew->count > 0 && job_at(crew, 0)->state == JOB_DONE;
        pthread_mutex_unlock(&crew->lock);
        if (!ready || !retire(crew)) {
            return !ready;
        }
    }
}

bool wf_crew_collect(wf_crew *crew, bool wait)
{
    return retire_down_to(crew, wait ? 0 : MOST_WORKERS);
}

bool wf_crew_submit(wf_crew *crew, wf_stretch *stretch, size_t keep)
{
    if (!retire_down_to(crew, job_limit(crew) - 1)) {
        return false;
    }
    job *next = job_at(crew, crew->count);
    swap_stretches(&next->stretch, stretch);
    wf_stretch tail = next->stretch;
    size_t dropped = tail.length - keep;
    tail.origin += (int64_t)dropped;
    tail.length = keep;
    for (size_t c = 0; keep > 0 && c < tail.channel_count; c++) {
        tail.samples[c] += dropped;
    }
    bool ok = wf_stretch_clone(stretch, &tail);
    bool ready = true;
    if (ok && crew->wanted_length && crew->count == 0) {
        ok = absorb(crew, &next->stretch, &ready);
    }
    if (ok && ready) {
        start(crew, next, 1);
    }
    return ok;
}

void wf_crew_free(wf_crew *crew)
{
    if (!crew) {
        return;
    }
    pthread_mutex_lock(&crew->lock);
    crew->closing = true;
    pthread_cond_broadcast(&crew->changed);
    pthread_mutex_unlock(&crew->lock);
    for (size_t i = 0; i < crew->worker_count; i++) {
        pthread_join(crew->workers[i], NULL);
    }
    for (size_t i = 0; i < MOST_WORKERS; i++) {
        wf_stretch_free(&crew->jobs[i].stretch);
        wf_tape_free(&crew->jobs[i].survey.found);
    }
    wf_stretch_free(&crew->unfinished);
    wf_bench_free(&crew->bench);
    pthread_cond_destroy(&crew->changed);
    pthread_mutex_destroy(&crew->lock);
    free(crew);
}
