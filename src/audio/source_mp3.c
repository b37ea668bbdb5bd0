#include "audio/source_mp3.h"

#include <mpg123.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FRAMES_OF_PROOF = 4, NO_RESYNC_LIMIT = -1 };

struct wf_mp3 {
    mpg123_handle *decoder;
    size_t frame_bytes; /* of one float for each channel */
    unsigned char *pending;
    size_t pending_frames;
    off_t next_offset; /* where the next MPEG frame should begin; 0 before the first */
};

static ssize_t read_bytes(void *file, void *bytes, size_t size)
{
    return (ssize_t)wf_source_file_read(file, bytes, size);
}

static off_t seek_bytes(void *file, off_t offset, int whence)
{
    return wf_source_file_seek(file, offset, whence);
}

/* Moves to the next MPEG frame, and sets *skipped if other bytes came first. */
static bool next_frame(wf_mp3 *mp3, bool *skipped)
{
    int result = mpg123_framebyframe_next(mp3->decoder);
    struct mpg123_frameinfo frame;
    if ((result != MPG123_OK && result != MPG123_NEW_FORMAT) ||
        mpg123_info(mp3->decoder, &frame) != MPG123_OK) {
        return false;
    }
    off_t offset = mpg123_framepos(mp3->decoder);
    *skipped |= mp3->next_offset != 0 && offset != mp3->next_offset;
    mp3->next_offset = offset + frame.framesize;
    return true;
}

static bool start(wf_mp3 *mp3, wf_source_file *file)
{
    mp3->next_offset = 0;
    return wf_source_file_seek(file, 0, SEEK_SET) == 0 &&
           mpg123_open_handle(mp3->decoder, file) == MPG123_OK;
}

static bool find_format(wf_mp3 *mp3, long *rate_hz, int *channels)
{
    bool skipped = false;
    for (int i = 0; i < FRAMES_OF_PROOF; i++) {
        if (!next_frame(mp3, &skipped) || skipped) {
            return false;
        }
    }
    int encoding = 0;
    return mpg123_getformat(mp3->decoder, rate_hz, channels, &encoding) == MPG123_OK;
}

wf_mp3 *wf_mp3_open(wf_source_file *file, int *rate_hz, int *channels)
{
    wf_mp3 *mp3 = calloc(1, sizeof *mp3);
    mpg123_handle *decoder = mp3 ? mpg123_new(NULL, NULL) : NULL;
    if (!decoder) {
        free(mp3);
        return NULL;
    }
    mp3->decoder = decoder;
    long rate = 0;
    /* Gapless playing would trust a tag's length, which is wrong once a file has been edited. */
    if (mpg123_param(decoder, MPG123_ADD_FLAGS, MPG123_QUIET, 0) != MPG123_OK ||
        mpg123_param(decoder, MPG123_REMOVE_FLAGS, MPG123_GAPLESS, 0) != MPG123_OK ||
        mpg123_replace_reader_handle(decoder, read_bytes, seek_bytes, NULL) != MPG123_OK ||
        !start(mp3, file) || !find_format(mp3, &rate, channels) ||
        mpg123_format_none(decoder) != MPG123_OK ||
        mpg123_format(decoder, rate, *channels, MPG123_ENC_FLOAT_32) != MPG123_OK ||
        mpg123_param(decoder, MPG123_RESYNC_LIMIT, NO_RESYNC_LIMIT, 0) != MPG123_OK ||
        !start(mp3, file)) {
        wf_mp3_close(mp3);
        return NULL;
    }
    *rate_hz = (int)rate;
    mp3->frame_bytes = (size_t)*channels * sizeof(float);
    return mp3;
}

size_t wf_mp3_read(wf_mp3 *mp3, float *frames, size_t capacity, bool *lost)
{
    while (mp3->pending_frames == 0) {
        if (!next_frame(mp3, lost)) {
            return 0;
        }
        off_t number = 0;
        size_t bytes = 0;
        if (mpg123_framebyframe_decode(mp3->decoder, &number, &mp3->pending, &bytes) == MPG123_OK) {
            mp3->pending_frames = bytes / mp3->frame_bytes;
        } else {
            *lost = true;
        }
    }
    size_t count = mp3->pending_frames < capacity ? mp3->pending_frames : capacity;
    memcpy(frames, mp3->pending, count * mp3->frame_bytes);
    mp3->pending += count * mp3->frame_bytes;
    mp3->pending_frames -= count;
    return count;
}

void wf_mp3_close(wf_mp3 *mp3)
{
    if (mp3) {
        mpg123_delete(mp3->decoder);
        free(mp3);
    }
}
