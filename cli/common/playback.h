/* Playing to a sound device for a person: the wait until they are ready, a progress bar with the
 * time left, Ctrl-C, and the verdict. */
#ifndef CLI_PLAYBACK_H
#define CLI_PLAYBACK_H

#include "common/print.h"
#include "live/play.h"

// clang-format off
#define CLI_OPTION_DEVICE {"device", 'd', "NAME", "a sound device by name or number, from 'a2tape devices' (default: the system's)"}
#define CLI_OPTION_VOLUME {"volume", 0, "PERCENT", "play at this much of full level (default: 100)"}
#define CLI_OPTION_NO_WAIT {"no-wait", 0, NULL, "start at once, without waiting for Return"}
// clang-format on

/* These heed whichever of the options above the verb has. One that has --no-wait waits for Return
 * when it is run on a terminal. */
bool cli_play_signal(const cli_args *args, const wf_signal *signal, int rate_hz,
                     wf_playback *result, wf_error *error);
bool cli_play_source(const cli_args *args, wf_source *source, int channel, wf_playback *result,
                     wf_error *error);

/* Whether all of it went out without a hole. */
bool cli_playback_whole(const wf_playback *result);
/* Says how it went, and what to do if badly. */
void cli_print_playback(const wf_playback *result);
/* Sets "device", "played", "interrupted" and "underruns" in *object, as wf_json_set() does. */
void cli_playback_json(json_t **object, const wf_playback *result);

#endif
