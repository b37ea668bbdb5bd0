/* Private to the source: MP3 through libmpg123, the library that libsndfile itself uses. Going
 * through libsndfile would end a file of variable rate at a guessed length, hide the frames that
 * were lost, and let mpg123 print on standard error. */
#ifndef WF_AUDIO_SOURCE_MP3_H
#define WF_AUDIO_SOURCE_MP3_H

#include "audio/source_file.h"

typedef struct wf_mp3 wf_mp3;

/* NULL unless the file holds a run of MPEG frames. `file` must outlive the result. */
wf_mp3 *wf_mp3_open(wf_source_file *file, int *rate_hz, int *channels);
/* Up to `capacity` frames; 0 at the end. Sets *lost if sound is missing just before them. */
size_t wf_mp3_read(wf_mp3 *mp3, float *frames, size_t capacity, bool *lost);
void wf_mp3_close(wf_mp3 *mp3);

#endif
