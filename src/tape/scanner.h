/* A quick look at the whole recording, for tones that may be headers and for good places to cut it
 * into stretches. Its cuts are only hints: a record that runs past one is read again, whole. */
#ifndef WF_TAPE_SCANNER_H
#define WF_TAPE_SCANNER_H

#include "tape/stretch.h"

typedef struct wf_scanner wf_scanner;

/* `min_power` is the mean square below which a tone is ignored. */
wf_scanner *wf_scanner_new(double rate_hz, double min_power);

/* Looks at the samples added to `stretch` since the last call and notes their tones in it. If it is
 * time to cut, sets *keep to the number of samples that the next stretch must repeat; else to 0.
 * False if memory runs out. */
bool wf_scanner_scan(wf_scanner *scanner, wf_stretch *stretch, size_t *keep);

/* Notes the tones still sounding in a stretch that ends here. */
bool wf_scanner_close(wf_scanner *scanner, wf_stretch *stretch);
void wf_scanner_free(wf_scanner *scanner);

#endif
