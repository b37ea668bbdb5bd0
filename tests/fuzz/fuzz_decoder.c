/* The ROM-speed decoder, with its copies, merges, programs and reports. The input is a script. */
#include "verdicts.h"

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    return script_mutate(data, size, max_size, seed, VERB_AGAIN, VERB_BITS);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    script steps = script_parse((wf_bytes){data, size});
    studio session = studio_record(&steps);
    require_honest_reading(&session);
    studio_free(&session);
    return 0;
}
