/* Repeatable pseudo-random numbers (SplitMix64): wf_random random = {seed}; */
#ifndef WF_BASE_RANDOM_H
#define WF_BASE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

typedef struct wf_random {
    uint64_t state;
} wf_random;

uint64_t wf_random_next(wf_random *random);
/* From 0 to bound - 1. */
uint32_t wf_random_below(wf_random *random, uint32_t bound);
void wf_random_fill(wf_random *random, uint8_t *bytes, size_t size);

#endif
