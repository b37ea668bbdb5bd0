#include "live/capture.h"

#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    BLOCKS_PER_SECOND = 20,
    QUEUE_BLOCKS = 30 * BLOCKS_PER_SECOND,
    BLOCKS_ON_THE_WAY = BLOCKS_PER_SECOND / 2, /* more than any device holds back */
    WAIT_NANOSECONDS = 100 * 1000 * 1000,
    NANOSECONDS_PER_SECOND = 1000 * 1000 * 1000,
};

typedef struct block {
    struct block *next;
    size_t count;
    bool gap;
    float frames[];
} block;

struct wf_capture {
    wf_capture_input input;
    wf_capture_file *file;
    wf_capture_limits limits;
    size_t block_frames;
    pthread_t reader;
    pthread_t writer;
    bool has_reader;

    pthread_mutex_t lock; /* guards all that follows */
    pthread_cond_t changed;
    block *first; /* the queue for the writer */
    block *last;
    block *spare; /* used again, newest first, so that the memory of a full queue stays untouched */
    size_t allocated;
    bool stop_wanted;
    bool silence_heard;
    wf_capture_end input_end;
    wf_error input_failure;
    wf_capture_state state;
};

/* Waits only if the disk has stalled for the whole queue; the device then reports its own gap. */
static block *take_spare(wf_capture *capture)
{
    while (!capture->spare && capture->state.end == WF_CAPTURE_RUNNING) {
        size_t samples = capture->block_frames * (size_t)capture->input.format.channels;
        block *fresh = capture->allocated < QUEUE_BLOCKS
                           ? malloc(sizeof *fresh + samples * sizeof fresh->frames[0])
                           : NULL;
        if (fresh) {
            capture->allocated++;
            return fresh;
        }
        if (capture->allocated == 0) {
            (void)wf_fail_memory(&capture->input_failure);
            capture->input_end = WF_CAPTURE_WRITE_FAILED;
            return NULL;
        }
        pthread_cond_wait(&capture->changed, &capture->lock);
    }
    block *spare = capture->state.end == WF_CAPTURE_RUNNING ? capture->spare : NULL;
    if (spare) {
        capture->spare = spare->next;
    }
    return spare;
}

static void give_back(wf_capture *capture, block *used)
{
    used->next = capture->spare;
    capture->spare = used;
}

static void enqueue(wf_capture *capture, block *filled)
{
    filled->next = NULL;
    *(capture->first ? &capture->last->next : &capture->first) = filled;
    capture->last = filled;
}

static void *read_input(void *context)
{
    wf_capture *capture = context;
    double wanted = ceil(capture->limits.seconds * capture->input.format.rate_hz);
    uint64_t left = wanted > 0 ? (uint64_t)wanted : UINT64_MAX;
    int blocks_after_stop = 0;
    pthread_mutex_lock(&capture->lock);
    for (block *next; capture->input_end == WF_CAPTURE_RUNNING && (next = take_spare(capture));) {
        pthread_mutex_unlock(&capture->lock);
        wf_error failure;
        next->count = left < capture->block_frames ? (size_t)left : capture->block_frames;
        left -= next->count;
        bool read = capture->input.read(capture->input.context, next->frames, next->count,
                                        &next->gap, &failure);
        pthread_mutex_lock(&capture->lock);
        (read ? enqueue : give_back)(capture, next);
        if (!read) {
            capture->input_end = WF_CAPTURE_DEVICE_LOST;
            capture->input_failure = failure;
        } else if (left == 0) {
            capture->input_end = WF_CAPTURE_TIME;
        } else if (capture->silence_heard) {
            capture->input_end = WF_CAPTURE_SILENCE;
        } else if (capture->stop_wanted && ++blocks_after_stop >= BLOCKS_ON_THE_WAY) {
            capture->input_end = WF_CAPTURE_STOPPED;
        }
        pthread_cond_broadcast(&capture->changed);
    }
    pthread_cond_broadcast(&capture->changed);
    pthread_mutex_unlock(&capture->lock);
    return NULL;
}

static void note_block(wf_capture *capture, const block *written, size_t added,
                       const wf_meter *meter)
{
    wf_capture_state *state = &capture->state;
    if (written->gap) {
        state->overrun_count += state->overrun_count < WF_MAX_OVERRUNS;
        state->overruns[state->overrun_count - 1] = (double)state->frames / meter->rate_hz;
    }
    state->frames += added;
    state->meter = *meter;
    if (state->first_at[meter->verdict] == 0) {
        state->first_at[meter->verdict] = meter->seconds;
    }
    capture->silence_heard |= capture->limits.silence_seconds > 0 &&
                              meter->silent_seconds >= capture->limits.silence_seconds;
}

static void *write_file(void *context)
{
    wf_capture *capture = context;
    wf_capture_state *state = &capture->state;
    pthread_mutex_lock(&capture->lock);
    wf_meter meter = state->meter;
    while (state->end == WF_CAPTURE_RUNNING) {
        block *next = capture->first;
        if (!next && capture->input_end == WF_CAPTURE_RUNNING) {
            pthread_cond_wait(&capture->changed, &capture->lock);
            continue;
        }
        if (!next) {
            state->end = capture->input_end;
            state->failure = capture->input_failure;
            break;
        }
        capture->first = next->next;
        pthread_mutex_unlock(&capture->lock);
        wf_error failure;
        size_t added = wf_capture_file_append(capture->file, next->frames, next->count, &failure);
        wf_meter_push(&meter, next->frames, next->count);
        pthread_mutex_lock(&capture->lock);
        note_block(capture, next, added, &meter);
        if (added < next->count) {
            state->end = WF_CAPTURE_WRITE_FAILED;
            state->failure = failure;
        }
        give_back(capture, next);
        pthread_cond_broadcast(&capture->changed);
    }
    pthread_cond_broadcast(&capture->changed);
    pthread_mutex_unlock(&capture->lock);
    return NULL;
}

/* The threads take no signals, which would make a device's wait fail. */
static int start_thread(pthread_t *thread, void *(*work)(void *), wf_capture *capture)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    int cause = pthread_create(thread, NULL, work, capture);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return cause;
}

wf_capture *wf_capture_start(const wf_capture_input *input, wf_capture_file *file,
                             wf_capture_limits limits, wf_error *error)
{
    wf_capture *capture = malloc(sizeof *capture);
    if (!capture) {
        (void)wf_fail_memory(error);
        return NULL;
    }
    *capture = (wf_capture){
        .input = *input,
        .file = file,
        .limits = limits,
        .block_frames = (size_t)(input->format.rate_hz / BLOCKS_PER_SECOND),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .state.meter = {.rate_hz = input->format.rate_hz, .channels = input->format.channels}};
    int cause = start_thread(&capture->writer, write_file, capture);
    if (cause != 0) {
        free(capture);
    } else if ((cause = start_thread(&capture->reader, read_input, capture)) != 0) {
        wf_capture_free(capture);
    } else {
        capture->has_reader = true;
        return capture;
    }
    wf_error_set(error, WF_ERROR_MEMORY, "cannot start recording: %s; close other programs",
                 strerror(cause));
    return NULL;
}

void wf_capture_wait(wf_capture *capture, uint64_t frames, wf_capture_state *state)
{
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += WAIT_NANOSECONDS;
    until.tv_sec += until.tv_nsec / NANOSECONDS_PER_SECOND;
    until.tv_nsec %= NANOSECONDS_PER_SECOND;
    pthread_mutex_lock(&capture->lock);
    while (capture->state.frames <= frames && capture->state.end == WF_CAPTURE_RUNNING) {
        if (pthread_cond_timedwait(&capture->changed, &capture->lock, &until) != 0) {
            break;
        }
    }
    *state = capture->state;
    pthread_mutex_unlock(&capture->lock);
}

void wf_capture_stop(wf_capture *capture)
{
    pthread_mutex_lock(&capture->lock);
    capture->stop_wanted = true;
    if (!capture->has_reader) {
        capture->input_end = WF_CAPTURE_STOPPED;
        pthread_cond_broadcast(&capture->changed);
    }
    pthread_mutex_unlock(&capture->lock);
}

static void free_blocks(block *list)
{
    while (list) {
        block *next = list->next;
        free(list);
        list = next;
    }
}

void wf_capture_free(wf_capture *capture)
{
    wf_capture_stop(capture);
    if (capture->has_reader) {
        pthread_join(capture->reader, NULL);
    }
    pthread_join(capture->writer, NULL);
    free_blocks(capture->first);
    free_blocks(capture->spare);
    pthread_cond_destroy(&capture->changed);
    pthread_mutex_destroy(&capture->lock);
    free(capture);
}

const char *wf_capture_end_name(wf_capture_end end)
{
    static const char *const NAMES[] = {"running", "stopped", "time", "silence", "device", "write"};
    return NAMES[end];
}
