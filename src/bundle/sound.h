/* The audio that bundles make for themselves, in temporary files. */
#ifndef WF_BUNDLE_SOUND_H
#define WF_BUNDLE_SOUND_H

#include "bundle/scratch.h"
#include "tape/encoder.h"

/* Packs a recording as FLAC, and reads that back to prove that the samples are the same. Where FLAC
 * cannot hold them exactly, *why_not says so and the scratch stays closed. */
bool wf_pack_flac(const char *path, wf_scratch *flac, const char **why_not, wf_error *error);

/* Close the scratch whatever the result. */
bool wf_signal_to_scratch(const wf_signal *signal, wf_scratch *wav, wf_error *error);

#endif
