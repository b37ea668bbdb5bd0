#include "audio/source.h"

#include <math.h>
#include <pthread.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "audio/source_file.h"
#include "audio/source_mp3.h"
#include "base/file.h"

enum {
    BLOCK_SAMPLES = 32768,
    VECTOR_SAMPLES = 16,
    /* Small steps through a compressed file, so that a fault can be placed. */
    COMPRESSED_STEP_FRAMES = 4096,
    MAX_SKIPPED_FRAMES = 1 << 24,
    OGG_PAGE_BYTES = 8192, /* a usual size */
    LOG_SIZE = 16384,
    REASON_SIZE = 128,
};

/* Far past full scale, even for floats that hold 16-bit values, yet safe to square and sum. */
static const float LARGEST_SAMPLE = 65536;
/* Codecs decode this far ahead of what they hand over. */
static const double BREAK_MARGIN_SECONDS = 0.25;

struct wf_source {
    wf_source_file file;
    SNDFILE *sound; /* or */
    wf_mp3 *mp3;
    wf_audio_info info;
    int container;
    bool is_16_bit;
    bool cut_short;
    bool ended;
    int64_t frames_promised; /* 0 if the header does not say */
    int64_t frames_read;
    size_t silence_owed;
    int log_seen;
    short block[BLOCK_SAMPLES];
};

static sf_count_t file_size(void *file)
{
    return ((const wf_source_file *)file)->size;
}

static sf_count_t file_seek(sf_count_t offset, int whence, void *file)
{
    return wf_source_file_seek(file, offset, whence);
}

static sf_count_t file_read(void *bytes, sf_count_t size, void *file)
{
    return size > 0 ? (sf_count_t)wf_source_file_read(file, bytes, (size_t)size) : 0;
}

static sf_count_t file_tell(void *file)
{
    return ((const wf_source_file *)file)->position;
}

static void describe_format(wf_source *source, int format)
{
    SF_FORMAT_INFO container = {.format = format & SF_FORMAT_TYPEMASK, .name = "audio"};
    SF_FORMAT_INFO coding = {.format = format & SF_FORMAT_SUBMASK, .name = "unknown coding"};
    int subtype = coding.format;
    source->is_16_bit = subtype == SF_FORMAT_PCM_16;
    source->info.lossy = subtype > SF_FORMAT_DOUBLE &&
                         !(subtype >= SF_FORMAT_ALAC_16 && subtype <= SF_FORMAT_ALAC_32);
    source->container = container.format;
    sf_command(NULL, SFC_GET_FORMAT_INFO, &container, sizeof container);
    sf_command(NULL, SFC_GET_FORMAT_INFO, &coding, sizeof coding);
    const char *name = container.name ? container.name : "audio";
    const char *depth = coding.name ? strpbrk(coding.name, "0123456789") : NULL;
    coding.name = depth && !source->info.lossy ? depth : coding.name; /* less "Signed" */
    snprintf(source->info.format, sizeof source->info.format, "%.*s, %s", (int)strcspn(name, " "),
             name, coding.name ? coding.name : "unknown coding");
}

static bool fail_as_foreign(const char *path, const char *name, const char *cause, wf_error *error)
{
    wf_buffer quoted = {0};
    for (const char *c = path; *c; c++) {
        wf_buffer_printf(&quoted, *c == '\'' ? "'\\'%c" : "%c", *c);
    }
    wf_error_set(error, WF_ERROR_INPUT,
                 "%s %s convert it with: ffmpeg -i '%s' -vn -c:a pcm_s16le converted.wav", name,
                 cause, wf_buffer_text(&quoted));
    wf_buffer_free(&quoted);
    return false;
}

/* Opens the decoder at the start of the file; returns libsndfile's error code. */
static int start_sound(wf_source *source, SF_INFO *format, char reason[REASON_SIZE])
{
    /* libsndfile keeps the reason for a failed open in a global. */
    static pthread_mutex_t opening = PTHREAD_MUTEX_INITIALIZER;
    SF_VIRTUAL_IO io = {file_size, file_seek, file_read, NULL, file_tell};
    *format = (SF_INFO){0};
    source->file.position = 0;
    pthread_mutex_lock(&opening);
    source->sound = sf_open_virtual(&io, SFM_READ, format, &source->file);
    int code = source->sound ? SF_ERR_NO_ERROR : sf_error(NULL);
    snprintf(reason, REASON_SIZE, "%s", sf_strerror(NULL));
    pthread_mutex_unlock(&opening);
    return code;
}

static bool open_sound(wf_source *source, const char *path, const char *name, wf_error *error)
{
    wf_length_fault fault = wf_source_file_mend_lengths(&source->file);
    source->cut_short = fault == WF_LENGTH_OVERSTATED;
    if (fault == WF_LENGTH_UNDERSTATED) {
        snprintf(source->info.warning, sizeof source->info.warning,
                 "its header gives too short a length, so the whole file was read instead");
    }

    SF_INFO format;
    char reason[REASON_SIZE];
    bool recognised = start_sound(source, &format, reason) != SF_ERR_UNRECOGNISED_FORMAT;
    if (source->file.read_errno && !source->sound) {
        return wf_fail(error, WF_ERROR_INPUT, "cannot read %s: %s; copy it again", name,
                       strerror(source->file.read_errno));
    }
    char mark[4];
    if (!source->sound && wf_source_file_peek(&source->file, 0, mark, sizeof mark) &&
        memcmp(mark, "PK\3\4", sizeof mark) == 0) {
        return wf_fail(error, WF_ERROR_INPUT,
                       "%s is a zip, not a recording; unpack it, or use a2bundle if it is a bundle",
                       name);
    }
    if (!source->sound && !recognised) {
        return fail_as_foreign(path, name,
                               "is not audio that can be read (WAV, AIFF, FLAC, Ogg, MP3 and the "
                               "like); if it is a recording,",
                               error);
    }
    if (!source->sound) {
        char cause[2 * REASON_SIZE];
        snprintf(cause, sizeof cause,
                 "is cut short, damaged or in an unusual coding (%s); copy it again, or", reason);
        return fail_as_foreign(path, name, cause, error);
    }
    if (format.frames == 0) {
        return wf_fail(error, WF_ERROR_INPUT,
                       "%s has a header but no sound; record or copy it again", name);
    }
    source->info.rate_hz = format.samplerate;
    source->info.channels = format.channels;
    describe_format(source, format.format);
    /* For MP3 inside a WAV, the count is only an estimate. */
    bool counted = format.frames < SF_COUNT_MAX / 4 &&
                   (format.format & SF_FORMAT_SUBMASK) != SF_FORMAT_MPEG_LAYER_III;
    source->frames_promised = counted ? format.frames : 0;
    return true;
}

static bool open_mp3(wf_source *source)
{
    source->mp3 = wf_mp3_open(&source->file, &source->info.rate_hz, &source->info.channels);
    if (source->mp3) {
        source->info.lossy = true;
        snprintf(source->info.format, sizeof source->info.format, "MP3");
    }
    return source->mp3 != NULL;
}

static bool open_any(wf_source *source, const char *path, wf_error *error)
{
    const char *name = wf_shown_path(path);
    if (!wf_source_file_open(&source->file, path, name, error)) {
        return false;
    }
    switch (wf_source_file_signature(&source->file)) {
    case WF_SIGNATURE_FOREIGN:
        return fail_as_foreign(path, name, "is M4A or another format that cannot be read directly;",
                               error);
    case WF_SIGNATURE_MPEG:
        return open_mp3(source) ||
               fail_as_foreign(path, name,
                               "is not audio that can be read: it only begins like an MP3; if it "
                               "is a recording,",
                               error);
    case WF_SIGNATURE_NONE: /* an MP3 cut from a stream begins in the middle of a frame */
        if (strcasecmp(wf_path_extension(path), "mp3") == 0 && open_mp3(source)) {
            return true;
        }
        break;
    case WF_SIGNATURE_SOUND:
        break;
    }
    return open_sound(source, path, name, error);
}

wf_source *wf_source_open(const char *path, wf_error *error)
{
    wf_source *source = calloc(1, sizeof *source);
    if (!source) {
        (void)wf_fail_memory(error);
    } else if (!open_any(source, path, error)) {
        wf_source_close(source);
        source = NULL;
    }
    return source;
}

const wf_audio_info *wf_source_info(const wf_source *source)
{
    return &source->info;
}

static double seconds_read(const wf_source *source)
{
    return (double)source->frames_read / source->info.rate_hz;
}

void wf_audio_add_break(wf_audio_info *info, wf_audio_break place)
{
    if (info->break_count == 0 || (info->break_count < WF_MAX_AUDIO_BREAKS &&
                                   info->breaks[info->break_count - 1].end < place.start)) {
        info->breaks[info->break_count++].start = place.start;
    }
    info->breaks[info->break_count - 1].end = place.end;
}

/* Sound is missing at or among the next `frames`. */
static void note_break(wf_source *source, size_t frames)
{
    double start = seconds_read(source);
    double end = start + (double)frames / source->info.rate_hz;
    wf_audio_add_break(&source->info, (wf_audio_break){fmax(start - BREAK_MARGIN_SECONDS, 0),
                                                       end + BREAK_MARGIN_SECONDS});
}

static void note_damage(wf_source *source, size_t frames, const char *cause)
{
    if (!source->info.damaged) {
        snprintf(source->info.warning, sizeof source->info.warning,
                 "the file is damaged from about %.1f s (%s); all that could be read was used",
                 seconds_read(source), cause);
    }
    source->info.damaged = true;
    note_break(source, frames);
}

static void note_end(wf_source *source)
{
    source->ended = true;
    if (source->file.read_errno) {
        note_damage(source, 0, strerror(source->file.read_errno));
    } else if (source->frames_read < source->frames_promised) {
        note_damage(source, 0, "part of the sound is missing");
    } else if (source->container == SF_FORMAT_OGG &&
               source->file.size - source->file.position > OGG_PAGE_BYTES) {
        note_damage(source, 0, "more follows the first Ogg stream; ffmpeg can convert it all");
    } else if (source->cut_short) {
        snprintf(source->info.warning, sizeof source->info.warning,
                 "the file ends at %.1f s, sooner than its header says; it may have been cut short",
                 seconds_read(source));
        note_break(source, 0);
    }
}

/* Several times faster than libsndfile's own conversion. The fixed inner count is what lets
 * compilers use vector instructions at -O2. */
static void convert_16_bit(const short *restrict in, float *restrict out, size_t count)
{
    size_t i = 0;
    for (; i + VECTOR_SAMPLES <= count; i += VECTOR_SAMPLES) {
        for (size_t k = 0; k < VECTOR_SAMPLES; k++) {
            out[i + k] = (float)in[i + k] * (1.0F / 32768);
        }
    }
    for (; i < count; i++) {
        out[i] = (float)in[i] * (1.0F / 32768);
    }
}

static void silence_wild_samples(float *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        samples[i] = fabsf(samples[i]) <= LARGEST_SAMPLE ? samples[i] : 0;
    }
}

/* libsndfile passes over lost Ogg pages, and says so only in its log. */
static bool logged_a_hole(wf_source *source)
{
    char log[LOG_SIZE];
    int length = sf_command(source->sound, SFC_GET_LOG_INFO, log, sizeof log);
    bool found = length > source->log_seen && strstr(log + source->log_seen, "reports a hole");
    source->log_seen = length;
    return found;
}

/* One bad FLAC frame stops libsndfile for good, but a fresh decoder can seek beyond it. Silence
 * takes the place of what is skipped, so that times stay right. */
static bool resume_past_damage(wf_source *source)
{
    bool length_unknown = source->frames_promised == 0 && source->info.damaged;
    int64_t left = length_unknown ? INT64_MAX : source->frames_promised - source->frames_read;
    for (int64_t skip = COMPRESSED_STEP_FRAMES + 1; skip < left && skip < MAX_SKIPPED_FRAMES;
         skip *= 2) {
        sf_close(source->sound);
        SF_INFO format;
        char reason[REASON_SIZE];
        if (start_sound(source, &format, reason) != SF_ERR_NO_ERROR ||
            format.channels != source->info.channels) {
            return false;
        }
        if (sf_seek(source->sound, source->frames_read + skip, SEEK_SET) >= 0) {
            source->silence_owed = (size_t)skip;
            return true;
        }
    }
    return false;
}

static size_t read_sound(wf_source *source, float *frames, size_t capacity)
{
    size_t channels = (size_t)source->info.channels;
    bool is_flac = source->container == SF_FORMAT_FLAC;
    bool is_ogg = source->container == SF_FORMAT_OGG;
    size_t count = BLOCK_SAMPLES / channels < capacity ? BLOCK_SAMPLES / channels : capacity;
    count = (is_flac || is_ogg) && count > COMPRESSED_STEP_FRAMES ? COMPRESSED_STEP_FRAMES : count;
    if (source->silence_owed > 0) {
        count = count < source->silence_owed ? count : source->silence_owed;
        memset(frames, 0, count * channels * sizeof *frames);
        source->silence_owed -= count;
        note_damage(source, count, "part of it cannot be decoded");
        return count;
    }
    sf_count_t got = source->is_16_bit
                         ? sf_readf_short(source->sound, source->block, (sf_count_t)count)
                         : sf_readf_float(source->sound, frames, (sf_count_t)count);
    count = got > 0 ? (size_t)got : 0;
    if (sf_error(source->sound) != SF_ERR_NO_ERROR || (is_ogg && logged_a_hole(source))) {
        note_damage(source, count, "part of it cannot be decoded");
    }
    if (source->is_16_bit) {
        convert_16_bit(source->block, frames, count * channels);
    } else {
        silence_wild_samples(frames, count * channels);
    }
    return count == 0 && is_flac && resume_past_damage(source)
               ? read_sound(source, frames, capacity)
               : count;
}

static size_t read_mp3(wf_source *source, float *frames, size_t capacity)
{
    bool lost = false;
    size_t count = wf_mp3_read(source->mp3, frames, capacity, &lost);
    if (lost) {
        note_damage(source, 0, "MP3 frames are missing");
    }
    silence_wild_samples(frames, count * (size_t)source->info.channels);
    return count;
}

size_t wf_source_read(wf_source *source, float *frames, size_t capacity)
{
    size_t total = 0;
    while (total < capacity && !source->ended) {
        float *next = frames + total * (size_t)source->info.channels;
        size_t count = source->mp3 ? read_mp3(source, next, capacity - total)
                                   : read_sound(source, next, capacity - total);
        source->frames_read += (int64_t)count;
        total += count;
        if (count == 0) {
            note_end(source);
        }
    }
    return total;
}

double wf_source_progress(const wf_source *source)
{
    return source->ended ? 1 : fmin((double)source->file.position / (double)source->file.size, 1);
}

void wf_source_close(wf_source *source)
{
    if (source) {
        if (source->sound) {
            sf_close(source->sound);
        }
        wf_mp3_close(source->mp3);
        wf_source_file_close(&source->file);
        free(source);
    }
}

bool wf_is_audio(const char *path)
{
    struct stat status;
    if (wf_is_standard_stream(path) || stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return false;
    }
    wf_source_file file;
    wf_error ignored;
    wf_audio_signature signature = wf_source_file_open(&file, path, path, &ignored)
                                       ? wf_source_file_signature(&file)
                                       : WF_SIGNATURE_NONE;
    bool audio = signature == WF_SIGNATURE_SOUND || signature == WF_SIGNATURE_FOREIGN;
    if (!audio &&
        (signature == WF_SIGNATURE_MPEG || strcasecmp(wf_path_extension(path), "mp3") == 0)) {
        int rate_hz = 0;
        int channels = 0;
        wf_mp3 *mp3 = wf_mp3_open(&file, &rate_hz, &channels);
        audio = mp3 != NULL;
        wf_mp3_close(mp3);
    }
    wf_source_file_close(&file);
    return audio;
}
