/* Programs and tapes for the tests of src/master. */
#ifndef TEST_TAPES_H
#define TEST_TAPES_H

#include "machine/machine.h"
#include "master/master.h"

/* Seeded bytes; `packable` ones repeat themselves here and there. */
wf_program random_binary(uint64_t seed, uint16_t address, size_t size, bool packable);
wf_program basic_program(wf_program_kind kind, const char *text);

wf_master make_master(const wf_program *programs, size_t count, wf_master_options options);

typedef struct test_audio {
    float *samples; /* for the caller to free */
    size_t count;
    int rate_hz;
} test_audio;

test_audio render_signal(const wf_signal *signal, int rate_hz);

/* Types the line with the tape in, and runs until the machine waits for a key or `seconds` have
 * passed. Returns what it printed. */
const char *play_into(wf_machine *machine, const char *keys, test_audio audio, double gain,
                      double speed, double seconds);
bool memory_holds(const wf_machine *machine, const wf_program *binary);

#endif
