/* Mono samples into a WAV, AIFF or FLAC file, or standard output ("-"). The file appears whole or
 * not at all, and the same samples always give the same bytes. At most 2 GiB of samples.
 *
 *     wf_sink *sink = wf_sink_open(path, &(wf_sink_options){.rate_hz = 44100}, policy, error);
 *     ... wf_sink_write(), then wf_sink_commit() or wf_sink_abandon() ...
 */
#ifndef WF_AUDIO_SINK_H
#define WF_AUDIO_SINK_H

#include "base/output.h"

typedef enum wf_sink_format {
    WF_SINK_BY_NAME, /* from the extension; WAV if there is none */
    WF_SINK_WAV,
    WF_SINK_AIFF,
    WF_SINK_FLAC,
} wf_sink_format;

typedef struct wf_sink_options {
    int rate_hz;
    int bits; /* 8, 16 or 24; 0 means 16 */
    wf_sink_format format;
} wf_sink_options;

typedef struct wf_sink wf_sink;

/* Whether wf_sink_open() would accept the name and options: ask before long work. */
bool wf_sink_allowed(const char *path, const wf_sink_options *options,
                     const wf_write_policy *policy, wf_error *error);

wf_sink *wf_sink_open(const char *path, const wf_sink_options *options,
                      const wf_write_policy *policy, wf_error *error);
/* 1.0 is full scale, and more is clipped. */
bool wf_sink_write(wf_sink *sink, const float *samples, size_t count, wf_error *error);
/* Each of these two releases the sink, whatever the result. */
bool wf_sink_commit(wf_sink *sink, wf_error *error);
void wf_sink_abandon(wf_sink *sink);

#endif
