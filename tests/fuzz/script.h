/* Raw samples would hardly get past a header, so the tape targets read a script of a recording: on
 * each line a verb, and numbers that are brought into its ranges. script.c lists them.
 *
 *     rate 2
 *     record 1 40 7 15
 *     hole 500 20 60
 */
#ifndef TEST_FUZZ_SCRIPT_H
#define TEST_FUZZ_SCRIPT_H

#include "fuzz.h"

typedef enum verb {
    /* Fast tapes. */
    VERB_BLOCK,
    VERB_C2T,
    VERB_LOADER,
    /* Tapes of any speed. */
    VERB_AGAIN,
    VERB_SILENCE,
    VERB_TONE,
    VERB_HALVES,
    VERB_TAKE,
    VERB_RATE,
    VERB_CHANNELS,
    VERB_SPEED,
    VERB_PUSH,
    /* Wear, which acts on the samples. */
    VERB_ONLY,
    VERB_HOLE,
    VERB_SPLICE,
    VERB_CLICK,
    VERB_BURST,
    VERB_NOISE,
    VERB_HUM,
    VERB_GAIN,
    VERB_INVERT,
    VERB_MUFFLE,
    VERB_THIN,
    VERB_ECHO,
    VERB_WOW,
    /* Tapes at the ROMs' speed. */
    VERB_RECORD,
    VERB_TWIN,
    VERB_BASIC,
    VERB_MISSUMMED,
    VERB_BITS,
    VERB_COUNT,
} verb;

enum { MAX_STEPS = 24, MAX_NUMBERS = 4 };

typedef struct step {
    verb verb;
    int numbers[MAX_NUMBERS];
} step;

typedef struct script {
    step steps[MAX_STEPS];
    size_t count;
} script;

/* Passes over lines that start with no verb. */
script script_parse(wf_bytes text);

/* For LLVMFuzzerCustomMutator(): changes a few steps, adding only verbs from `first` to `last`. */
size_t script_mutate(uint8_t *data, size_t size, size_t max_size, unsigned seed, verb first,
                     verb last);

#endif
