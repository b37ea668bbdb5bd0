/* Bytes in; an audio file that a real machine loads, and the keys that load it, out.
 *
 *     wf_writer *writer = wf_writer_new(WF_STYLE_APPLE2, &error);
 *     wf_writer_add(writer, 0x0800, bytes, length, &error);
 *     wf_writer_save(writer, "game.wav", false, &error);
 *     ... show wf_writer_keys(writer) and wf_writer_warnings(writer) ...
 *     wf_writer_free(writer);
 *
 * The tape loads the bytes and does not start them.
 */
#ifndef WINDFALL_WRITE_H
#define WINDFALL_WRITE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <windfall/error.h>
#include <windfall/export.h>

typedef enum wf_tape_style {
    WF_STYLE_APPLE2,        /* as the Apple II's monitor writes */
    WF_STYLE_APPLE1,        /* as the Apple-1's cassette card writes */
    WF_STYLE_FAST_CABLE,    /* Apple II, with a fast loader, for a cable from a computer or phone */
    WF_STYLE_FAST_CASSETTE, /* the same, slow enough to survive a real cassette */
} wf_tape_style;

typedef struct wf_writer wf_writer;

WF_API wf_writer *wf_writer_new(wf_tape_style style, wf_error *error);
WF_API void wf_writer_free(wf_writer *writer);

/* Copies one block, which must not be empty or pass $FFFF. A tape holds at most 254. After a
 * failure the writer is as it was. */
WF_API bool wf_writer_add(wf_writer *writer, uint16_t address, const uint8_t *bytes, size_t length,
                          wf_error *error);

/* Loads the tape in the emulator, then writes it as WAV, AIFF or FLAC, by the extension of `path`;
 * "-" is standard output. The file appears whole or not at all. */
WF_API bool wf_writer_save(wf_writer *writer, const char *path, bool replace, wf_error *error);

/* Both are "" unless the last save succeeded, and last until the next. The keys are what to type on
 * the Apple, with a newline for each Return; the warnings are for a person, a line each. */
WF_API const char *wf_writer_keys(const wf_writer *writer);
WF_API const char *wf_writer_warnings(const wf_writer *writer);

#endif
