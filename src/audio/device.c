#include "audio/device.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <portaudio.h>

enum { USUAL_RATE_HZ = 48000, BLOCK_FRAMES = 1024, STEREO = 2 };

static const double DEFAULT_LATENCY_SECONDS = 0.25;
/* PortAudio on ALSA drops what is queued when it stops, and a sound server queues more than it
 * says.
 */
static const double DRAIN_MARGIN_SECONDS = 0.75;

struct wf_device {
    PaStream *stream;
    wf_device_info info;
    wf_direction direction;
    int rate_hz;
    int channels;
    bool doubled; /* mono from the caller, stereo to the device */
    bool started;
};

int wf_hush_stderr(void)
{
    fflush(stderr);
    int saved = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    int nowhere = saved >= 0 ? open("/dev/null", O_WRONLY | O_CLOEXEC) : -1;
    if (nowhere >= 0) {
        dup2(nowhere, STDERR_FILENO);
        close(nowhere);
    }
    return saved;
}

void wf_restore_stderr(int saved)
{
    if (saved >= 0) {
        fflush(stderr);
        dup2(saved, STDERR_FILENO);
        close(saved);
    }
}

/* PortAudio 19.6 fails an assertion if ALSA's stock configuration is replaced by one with no
 * default device, so a replacement is first tried in a child process. */
static bool alsa_configuration_aborts(void)
{
    pid_t child = getenv("ALSA_CONFIG_PATH") ? fork() : -1;
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        Pa_Initialize();
        _exit(0);
    }
    int status = 0;
    return child > 0 && waitpid(child, &status, 0) == child && WIFSIGNALED(status);
}

static bool start_portaudio(wf_error *error)
{
    setenv("JACK_NO_START_SERVER", "1", 0);
    if (alsa_configuration_aborts()) {
        return wf_fail(error, WF_ERROR_INPUT,
                       "there is no sound device, as $ALSA_CONFIG_PATH defines no default one; "
                       "correct that file, or unset the variable");
    }
    PaError result = Pa_Initialize();
    return result == paNoError ||
           wf_fail(error, WF_ERROR_DEVICE,
                   "cannot start the sound system: %s; check that other programs can play sound",
                   Pa_GetErrorText(result));
}

static bool describe_devices(wf_device_info **devices, size_t *count, wf_error *error)
{
    int total = Pa_GetDeviceCount();
    *count = 0;
    *devices = calloc(total > 0 ? (size_t)total : 1, sizeof **devices);
    if (!*devices) {
        return wf_fail_memory(error);
    }
    for (int number = 0; number < total; number++) {
        const PaDeviceInfo *found = Pa_GetDeviceInfo(number);
        const PaHostApiInfo *system = found ? Pa_GetHostApiInfo(found->hostApi) : NULL;
        if (!system) {
            continue;
        }
        wf_device_info *info = &(*devices)[(*count)++];
        *info = (wf_device_info){.number = number,
                                 .input_channels = found->maxInputChannels,
                                 .output_channels = found->maxOutputChannels,
                                 .rate_hz = (int)found->defaultSampleRate,
                                 .default_input = number == Pa_GetDefaultInputDevice(),
                                 .default_output = number == Pa_GetDefaultOutputDevice()};
        snprintf(info->name, sizeof info->name, "%s", found->name);
        snprintf(info->system, sizeof info->system, "%s", system->name);
    }
    return true;
}

bool wf_device_list(wf_device_info **devices, size_t *count, wf_error *error)
{
    int saved = wf_hush_stderr();
    bool done = start_portaudio(error);
    if (done) {
        done = describe_devices(devices, count, error);
        Pa_Terminate();
    } else if (error->code == WF_ERROR_INPUT) {
        *devices = NULL;
        *count = 0;
        done = true;
    }
    wf_restore_stderr(saved);
    return done;
}

static int channels_of(const wf_device_info *device, wf_direction direction)
{
    return direction == WF_DEVICE_INPUT ? device->input_channels : device->output_channels;
}

static const char *verb_of(wf_direction direction)
{
    return direction == WF_DEVICE_INPUT ? "record" : "play";
}

static bool has_part(const char *name, const char *part)
{
    for (; *name; name++) {
        if (strncasecmp(name, part, strlen(part)) == 0) {
            return true;
        }
    }
    return false;
}

typedef enum match { MATCH_NONE, MATCH_PART, MATCH_NAME, MATCH_NUMBER } match;

static match match_of(const wf_device_info *device, const char *wanted, wf_direction direction)
{
    if (!wanted) {
        bool usual = direction == WF_DEVICE_INPUT ? device->default_input : device->default_output;
        return usual ? MATCH_NAME : MATCH_PART;
    }
    if (*wanted && strspn(wanted, "0123456789") == strlen(wanted)) {
        return strtol(wanted, NULL, 10) == device->number ? MATCH_NUMBER : MATCH_NONE;
    }
    if (strcasecmp(device->name, wanted) == 0) {
        return MATCH_NAME;
    }
    return has_part(device->name, wanted) ? MATCH_PART : MATCH_NONE;
}

const wf_device_info *wf_device_choose(const wf_device_info *devices, size_t count,
                                       const char *wanted, wf_direction direction, wf_error *error)
{
    const wf_device_info *best = NULL;
    const wf_device_info *rival = NULL;
    const wf_device_info *wrong_way = NULL;
    match best_match = MATCH_NONE;
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        match quality = match_of(&devices[i], wanted, direction);
        if (channels_of(&devices[i], direction) <= 0) {
            wrong_way = quality != MATCH_NONE ? &devices[i] : wrong_way;
            continue;
        }
        any = true;
        if (quality > best_match) {
            best = &devices[i];
            best_match = quality;
            rival = NULL;
        } else if (quality == best_match && quality == MATCH_PART && !rival) {
            rival = &devices[i];
        }
    }
    if (best && !rival) {
        return best;
    }
    if (!any) {
        wf_error_set(error, WF_ERROR_DEVICE,
                     "there is no sound device that can %s; plug one in, or use an audio file with "
                     "a2tape %s",
                     verb_of(direction), direction == WF_DEVICE_INPUT ? "decode" : "encode");
    } else if (rival) {
        wf_error_set(error, WF_ERROR_DEVICE,
                     "the device could be '%s' or '%s'; give --device more of the name, or the "
                     "number from a2tape devices",
                     best->name, rival->name);
    } else if (wrong_way) {
        wf_error_set(error, WF_ERROR_DEVICE,
                     "the sound device '%s' cannot %s; choose another from a2tape devices",
                     wrong_way->name, verb_of(direction));
    } else {
        wf_error_set(error, WF_ERROR_DEVICE,
                     "there is no sound device '%s'; choose one from a2tape devices", wanted);
    }
    return NULL;
}

static bool open_stream(wf_device *device, const wf_device_options *options, wf_error *error)
{
    bool input = options->direction == WF_DEVICE_INPUT;
    int most = channels_of(&device->info, options->direction);
    if (options->channels > most) {
        return wf_fail(error, WF_ERROR_DEVICE,
                       "the sound device '%s' has only %d of the %d channels wanted; ask for fewer",
                       device->info.name, most, options->channels);
    }
    int usual = most < STEREO ? most : STEREO;
    device->doubled = !input && options->channels <= 1 && usual == STEREO;
    device->channels = options->channels ? options->channels : input ? usual : 1;
    PaStreamParameters stream = {.device = device->info.number,
                                 .channelCount = device->doubled ? STEREO : device->channels,
                                 .sampleFormat = paFloat32,
                                 .suggestedLatency = options->latency_seconds > 0
                                                         ? options->latency_seconds
                                                         : DEFAULT_LATENCY_SECONDS};
    const PaStreamParameters *in = input ? &stream : NULL;
    const PaStreamParameters *out = input ? NULL : &stream;
    device->rate_hz = options->rate_hz ? options->rate_hz : USUAL_RATE_HZ;
    if (!options->rate_hz && Pa_IsFormatSupported(in, out, USUAL_RATE_HZ) != paFormatIsSupported) {
        device->rate_hz = device->info.rate_hz;
    }
    PaError result = Pa_OpenStream(&device->stream, in, out, device->rate_hz,
                                   paFramesPerBufferUnspecified, paDitherOff, NULL, NULL);
    if (result == paInvalidSampleRate) {
        return wf_fail(error, WF_ERROR_DEVICE,
                       "the sound device '%s' cannot %s at %d Hz; use its own rate of %d Hz, or "
                       "the system's default device, which converts",
                       device->info.name, verb_of(options->direction), device->rate_hz,
                       device->info.rate_hz);
    }
    return result == paNoError ||
           wf_fail(error, WF_ERROR_DEVICE,
                   "cannot open the sound device '%s': %s; close other programs that use it, or "
                   "choose another from a2tape devices",
                   device->info.name, Pa_GetErrorText(result));
}

static bool choose_and_open(wf_device *device, const wf_device_options *options, wf_error *error)
{
    wf_device_info *devices = NULL;
    size_t count = 0;
    const wf_device_info *chosen =
        describe_devices(&devices, &count, error)
            ? wf_device_choose(devices, count, options->name, options->direction, error)
            : NULL;
    if (chosen) {
        device->info = *chosen;
    }
    bool found = chosen != NULL;
    free(devices);
    return found && open_stream(device, options, error);
}

wf_device *wf_device_open(const wf_device_options *options, wf_error *error)
{
    wf_device *device = calloc(1, sizeof *device);
    if (!device) {
        (void)wf_fail_memory(error);
        return NULL;
    }
    device->direction = options->direction;
    int saved = wf_hush_stderr();
    bool done = start_portaudio(error);
    if (done && !choose_and_open(device, options, error)) {
        Pa_Terminate();
        done = false;
    }
    wf_restore_stderr(saved);
    if (!done) {
        free(device);
        return NULL;
    }
    return device;
}

const char *wf_device_name(const wf_device *device)
{
    return device->info.name;
}

int wf_device_rate_hz(const wf_device *device)
{
    return device->rate_hz;
}

int wf_device_channels(const wf_device *device)
{
    return device->channels;
}

double wf_device_latency_seconds(const wf_device *device)
{
    const PaStreamInfo *info = Pa_GetStreamInfo(device->stream);
    if (!info) {
        return DEFAULT_LATENCY_SECONDS;
    }
    return device->direction == WF_DEVICE_INPUT ? info->inputLatency : info->outputLatency;
}

/* A stream starts on first use, so that the time between opening and using it is no gap. */
static PaError start(wf_device *device)
{
    PaError result = device->started ? paNoError : Pa_StartStream(device->stream);
    device->started = result == paNoError;
    return result;
}

static bool check(const wf_device *device, PaError result, bool *gap, wf_error *error)
{
    if (result == paInputOverflowed || result == paOutputUnderflowed) {
        *gap = true;
        return true;
    }
    return result == paNoError ||
           wf_fail(error, WF_ERROR_DEVICE,
                   "the sound device '%s' stopped working; check that it is still plugged in",
                   device->info.name);
}

bool wf_device_write(wf_device *device, const float *frames, size_t count, bool *gap,
                     wf_error *error)
{
    *gap = false;
    bool done = check(device, start(device), gap, error);
    if (!device->doubled) {
        return done && check(device, Pa_WriteStream(device->stream, frames, count), gap, error);
    }
    for (size_t at = 0; done && at < count; at += BLOCK_FRAMES) {
        float stereo[BLOCK_FRAMES * STEREO];
        size_t size = count - at < BLOCK_FRAMES ? count - at : BLOCK_FRAMES;
        for (size_t i = 0; i < size * STEREO; i++) {
            stereo[i] = frames[at + i / STEREO];
        }
        done = check(device, Pa_WriteStream(device->stream, stereo, size), gap, error);
    }
    return done;
}

bool wf_device_read(wf_device *device, float *frames, size_t count, bool *gap, wf_error *error)
{
    *gap = false;
    return check(device, start(device), gap, error) &&
           check(device, Pa_ReadStream(device->stream, frames, count), gap, error);
}

size_t wf_device_ready(wf_device *device)
{
    if (start(device) != paNoError) {
        return 0;
    }
    long count = device->direction == WF_DEVICE_INPUT ? Pa_GetStreamReadAvailable(device->stream)
                                                      : Pa_GetStreamWriteAvailable(device->stream);
    /* After a gap or a failure the next read or write does not wait, and tells of it. */
    return count < 0 ? BLOCK_FRAMES : (size_t)count;
}

bool wf_device_drain(wf_device *device, wf_error *error)
{
    static const float SILENCE[BLOCK_FRAMES * STEREO];
    size_t block = WF_COUNT(SILENCE) / (size_t)device->channels;
    double seconds = wf_device_latency_seconds(device) + DRAIN_MARGIN_SECONDS;
    bool done = true;
    for (size_t at = 0; done && (double)at < seconds * device->rate_hz; at += block) {
        bool gap = false;
        done = wf_device_write(device, SILENCE, block, &gap, error);
    }
    return done;
}

void wf_device_close(wf_device *device)
{
    if (device) {
        int saved = wf_hush_stderr();
        Pa_CloseStream(device->stream);
        Pa_Terminate();
        wf_restore_stderr(saved);
        free(device);
    }
}
