/* A manifest in plain words, so that the bundle's README and the tools agree. Whatever text the
 * manifest holds is made printable. */
#ifndef WF_BUNDLE_WORDS_H
#define WF_BUNDLE_WORDS_H

#include "bundle/manifest.h"

/* Each appends whole lines. */
void wf_bundle_summary(const json_t *manifest, wf_buffer *text);
void wf_bundle_program_words(const json_t *manifest, size_t number, wf_buffer *text);
void wf_bundle_readme(const json_t *manifest, wf_buffer *text);

#endif
