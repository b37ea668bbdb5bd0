/* Writes a reading out as a record's bytes, with a confidence for each bit and a finding for each
 * weak place. After a hole it works out where the bytes begin again. */
#ifndef WF_TAPE_TRANSCRIPT_H
#define WF_TAPE_TRANSCRIPT_H

#include "tape/ballot.h"

typedef struct wf_transcript {
    const wf_evidence *evidence; /* its slots hold the reading, repairs included */
    const uint8_t *margins;
    const wf_choice *choice; /* only its end, if nothing was found */
    size_t expected_bytes;   /* check byte included; 0 if unknown */
    bool trusted;
    size_t loose_bits; /* the result: bits left over after the last whole byte */
} wf_transcript;

/* Sets the record's data, check byte included, its length and its confidence, and adds findings.
 * Its model must be set. False if memory runs out. */
bool wf_transcribe(wf_transcript *transcript, wf_record *record);

#endif
