#include "base/random.h"

uint64_t wf_random_next(wf_random *random)
{
    uint64_t mixed = random->state += 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EBU;
    return mixed ^ mixed >> 31;
}

uint32_t wf_random_below(wf_random *random, uint32_t bound)
{
    return (uint32_t)((wf_random_next(random) >> 32) * bound >> 32);
}

void wf_random_fill(wf_random *random, uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)wf_random_next(random);
    }
}
