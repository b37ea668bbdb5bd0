/* Sound devices, through PortAudio's blocking calls. Samples are interleaved, with 1.0 as full
 * scale.
 *
 *     wf_device *device = wf_device_open(&(wf_device_options){.rate_hz = 48000}, error);
 *     while (more) wf_device_write(device, samples, count, &gap, error);
 *     wf_device_drain(device, error);
 *     wf_device_close(device);
 *
 * ALSA and JACK print as they start, so standard error is shut off for the moment that listing and
 * opening take; call those while no other thread prints. One thread at a time may use a device.
 */
#ifndef WF_AUDIO_DEVICE_H
#define WF_AUDIO_DEVICE_H

#include <stddef.h>

#include "base/error.h"

typedef struct wf_device_info {
    int number; /* may change when anything is plugged in */
    char name[128];
    char system[32]; /* "ALSA", "Core Audio" */
    int input_channels;
    int output_channels;
    int rate_hz; /* the one it prefers */
    bool default_input;
    bool default_output;
} wf_device_info;

/* Having none is no failure. The caller frees *devices. */
bool wf_device_list(wf_device_info **devices, size_t *count, wf_error *error);

typedef enum wf_direction { WF_DEVICE_OUTPUT, WF_DEVICE_INPUT } wf_direction;

/* `wanted` is a number, a name, or a part of only one name, in either case; NULL for the default.
 */
const wf_device_info *wf_device_choose(const wf_device_info *devices, size_t count,
                                       const char *wanted, wf_direction direction, wf_error *error);

typedef struct wf_device_options {
    wf_direction direction;
    const char *name; /* as for wf_device_choose() */
    int rate_hz;      /* 0: 48,000 if the device can, else its own */
    int channels;     /* 0: output is mono, sent to both sides; input is stereo if it can be */
    double latency_seconds; /* 0: a quarter of a second, which rides out a busy computer */
} wf_device_options;

typedef struct wf_device wf_device;

wf_device *wf_device_open(const wf_device_options *options, wf_error *error);
const char *wf_device_name(const wf_device *device);
int wf_device_rate_hz(const wf_device *device);
int wf_device_channels(const wf_device *device);
double wf_device_latency_seconds(const wf_device *device);

/* Each waits until all the frames have gone or come. *gap says that the device ran dry, or threw
 * sound away, some time before these frames. A failure means that the device is gone. */
bool wf_device_write(wf_device *device, const float *frames, size_t count, bool *gap,
                     wf_error *error);
bool wf_device_read(wf_device *device, float *frames, size_t count, bool *gap, wf_error *error);
/* How many frames could be written or read without waiting. */
size_t wf_device_ready(wf_device *device);

/* Plays silence until all that was written has been heard; closing alone cuts off the end. */
bool wf_device_drain(wf_device *device, wf_error *error);
void wf_device_close(wf_device *device);

/* PortAudio also prints when a running device fails, and cannot be told not to. A caller can keep
 * standard error shut between its own messages: the first returns what the second needs. */
int wf_hush_stderr(void);
void wf_restore_stderr(int saved);

#endif
