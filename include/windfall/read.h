/* A recording in; its records and programs out, each with how far it can be trusted. The machine,
 * channel, speed, polarity and encoding are all found out.
 *
 *     wf_reading *reading = wf_read_file("side-a.wav", &error);
 *     for (size_t i = 0; i < wf_reading_program_count(reading); i++) {
 *         const wf_program_info *program = wf_reading_program(reading, i);
 *     }
 *     wf_reading_free(reading);
 *
 * All that a reading hands out lasts until it is freed, and no string is NULL. Later versions may
 * add fields to the end of the structures here, so reach them only through the pointers given.
 */
#ifndef WINDFALL_READ_H
#define WINDFALL_READ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <windfall/error.h>
#include <windfall/export.h>

/* From worst to best, so that `trust >= WF_TRUST_REPAIRED` asks whether every byte is right. */
typedef enum wf_trust {
    WF_TRUST_BAD,      /* known to be wrong or incomplete; the bytes are the best reading */
    WF_TRUST_DOUBTFUL, /* plausible, but an error cannot be ruled out */
    WF_TRUST_REPAIRED, /* a second-best reading or another copy was needed; as sure as OK */
    WF_TRUST_OK,       /* every bit is borne out by the signal, and by any checksum */
} wf_trust;

enum { WF_NO_ADDRESS = -1 };

/* One block of bytes as it lies on the tape. */
typedef struct wf_record_info {
    const uint8_t *bytes; /* without the check byte */
    size_t length;
    wf_trust trust;
    const char *machine; /* "apple1" or "apple2" */
    double start_seconds;
    double end_seconds;
    const char *findings; /* what is or was wrong with it, for a person, a line each; or "" */
} wf_record_info;

/* What one or two records mean. Its trust can be lower than theirs, as when a sound record is
 * shorter than the one before it declares. */
typedef struct wf_program_info {
    const uint8_t *bytes; /* tokens, if it is BASIC */
    size_t length;
    wf_trust trust;
    /* "binary", "integer", "applesoft", "apple1-basic", "array" or "shapes"; more may be added. */
    const char *kind;
    int32_t address;   /* where it loads, or WF_NO_ADDRESS: most tapes do not say */
    const char *title; /* from the catalog of known tapes; or "" */
    size_t first_record;
    size_t record_count;
} wf_program_info;

typedef struct wf_reading wf_reading;

/* WAV, AIFF, FLAC, MP3, Ogg and whatever else libsndfile reads; "-" is standard input. A damaged or
 * blank tape is a result: NULL means that the file could not be read at all. */
WF_API wf_reading *wf_read_file(const char *path, wf_error *error);
WF_API void wf_reading_free(wf_reading *reading);

/* Whether a program was found, every one is trusted, and the audio file itself was sound. */
WF_API bool wf_reading_trusted(const wf_reading *reading);
/* What was wrong with the audio file, for a person; or "". */
WF_API const char *wf_reading_warning(const wf_reading *reading);

/* Every record, in tape order; NULL past the last. */
WF_API size_t wf_reading_record_count(const wf_reading *reading);
WF_API const wf_record_info *wf_reading_record(const wf_reading *reading, size_t index);

/* In tape order; NULL past the last. Of copies with the same bytes only the best is listed, and a
 * fast tape's loader is left out. */
WF_API size_t wf_reading_program_count(const wf_reading *reading);
WF_API const wf_program_info *wf_reading_program(const wf_reading *reading, size_t index);

/* "ok", "repaired", "doubtful" or "bad", as the tools say. */
WF_API const char *wf_trust_name(wf_trust trust);

/* The same from samples, pushed in pieces of any size. Memory follows the longest record. */
typedef struct wf_reader wf_reader;

/* From 6,000 to 384,000 Hz, and from 1 to 8 channels. */
WF_API wf_reader *wf_reader_new(int rate_hz, int channels, wf_error *error);
/* `count` interleaved frames, with 1.0 as full scale. This can take seconds at the end of a worn
 * record, so keep it out of an audio callback. */
WF_API bool wf_reader_push(wf_reader *reader, const float *frames, size_t count, wf_error *error);
/* Says that samples were lost since the last push, as when an input overflows. A record that spans
 * the place is then trusted only if a checksum or a copy vouches for it. */
WF_API void wf_reader_note_gap(wf_reader *reader);
/* The reading outlives the reader. After this or a failed push, the reader can only be freed. */
WF_API wf_reading *wf_reader_finish(wf_reader *reader, wf_error *error);
WF_API void wf_reader_free(wf_reader *reader);

#endif
