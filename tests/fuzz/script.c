#include "script.h"

#include <stdio.h>
#include <string.h>

#include "base/random.h"
#include "base/text.h"

typedef struct range {
    int least;
    int most;
} range;

// clang-format off
#define LENGTH {1, 300}
#define SEED {0, 999}       /* its last digit chooses a pattern: see studio.c */
#define HEADER {3, 40}      /* in tenths of a second */
#define PLACE {-200, 1100}  /* in thousandths of the way through the last sound record's data */
#define MILLISECONDS {1, 400}

static const struct {
    const char *name;
    range numbers[MAX_NUMBERS];
} VERBS[VERB_COUNT] = {
    [VERB_BLOCK] = {"block", {{0, 7}, {1, 1500}, SEED, {0, 7}}}, /* code and kind, ..., its place */
    [VERB_C2T] = {"c2t", {{0, 3}, {1, 1500}, SEED}},             /* mode */
    [VERB_LOADER] = {"loader", {{0, 3}, {1, 1500}, SEED, {0, 7}}}, /* c2t's, and its block; flags */
    [VERB_AGAIN] = {"again", {{0}}},                             /* the last record or block */
    [VERB_SILENCE] = {"silence", {{1, 2500}}},                   /* milliseconds */
    [VERB_TONE] = {"tone", {{40, 1500}, {1, 2000}}},             /* microseconds a half, halves */
    [VERB_HALVES] = {"halves", {{40, 1500}, {1, 2000}}},         /* the same, with no pause */
    [VERB_TAKE] = {"take", {{0}}},                               /* starts another recording */
    [VERB_RATE] = {"rate", {{0, 7}}},
    [VERB_CHANNELS] = {"channels", {{1, 3}}},
    [VERB_SPEED] = {"speed", {{70, 140}}},                       /* percent */
    [VERB_PUSH] = {"push", {{1, 9000}}},                         /* frames at a time */
    [VERB_ONLY] = {"only", {{0, 3}}},                            /* the channel to wear; 0 is all */
    [VERB_HOLE] = {"hole", {PLACE, MILLISECONDS, {3, 90}}},      /* dB down */
    [VERB_SPLICE] = {"splice", {PLACE, MILLISECONDS}},
    [VERB_CLICK] = {"click", {PLACE, {20, 2000}, {-40, 40}}},    /* microseconds, tenths high */
    [VERB_BURST] = {"burst", {PLACE, MILLISECONDS, {-12, 20}}},  /* of noise, dB down */
    [VERB_NOISE] = {"noise", {{-3, 40}, SEED}},                  /* dB down */
    [VERB_HUM] = {"hum", {{0, 5000}, {-12, 40}}},                /* Hz, dB down */
    [VERB_GAIN] = {"gain", {{-90, 100}, {0, 1}}},                /* dB, whether it clips */
    [VERB_INVERT] = {"invert", {{0}}},
    [VERB_MUFFLE] = {"muffle", {{500, 12000}}},                  /* Hz */
    [VERB_THIN] = {"thin", {{20, 3000}}},                        /* Hz */
    [VERB_ECHO] = {"echo", {{50, 5000}, {-70, 70}}},             /* microseconds, percent */
    [VERB_WOW] = {"wow", {{1, 100}, {1, 300}}},                  /* thousandths, tenths of Hz */
    [VERB_RECORD] = {"record", {{1, 2}, LENGTH, SEED, HEADER}},  /* Apple 1 or 2 */
    [VERB_TWIN] = {"twin", {{0, 299}, {0, 299}, {0, 7}}},        /* the last, less a bit of two bytes */
    [VERB_BASIC] = {"basic", {{0, 1}, {1, 12}, SEED}},           /* whether Applesoft, lines */
    [VERB_MISSUMMED] = {"missummed", {LENGTH, SEED, {1, 255}}},  /* the check byte's error */
    [VERB_BITS] = {"bits", {LENGTH, SEED}},                      /* bytes with no header or pause */
};
// clang-format on

static int within(range bounds, long number)
{
    long span = bounds.most - bounds.least + 1;
    return bounds.least + (int)((number % span - bounds.least % span + 2 * span) % span);
}

static bool parse_step(wf_bytes line, step *parsed)
{
    char text[80];
    snprintf(text, sizeof text, "%.*s", (int)line.size, (const char *)line.data);
    size_t length = strcspn(text, " ");
    for (verb v = 0; v < VERB_COUNT; v++) {
        if (strlen(VERBS[v].name) == length && memcmp(text, VERBS[v].name, length) == 0) {
            char *at = text + length;
            parsed->verb = v;
            for (size_t i = 0; i < MAX_NUMBERS; i++) {
                parsed->numbers[i] = within(VERBS[v].numbers[i], strtol(at, &at, 10));
            }
            return true;
        }
    }
    return false;
}

script script_parse(wf_bytes text)
{
    script parsed = {0};
    for (wf_lines line = {.rest = text}; parsed.count < MAX_STEPS && wf_next_line(&line);) {
        parsed.count += parse_step(line.text, &parsed.steps[parsed.count]);
    }
    return parsed;
}

/* Half are near the low end, where records are short and holes are subtle. */
static int random_number(wf_random *random, range bounds)
{
    uint32_t span = (uint32_t)(bounds.most - bounds.least + 1);
    if (bounds.least == 1 && wf_random_below(random, 2)) {
        span = 1 + wf_random_below(random, 1 + span / 4);
    }
    return bounds.least + (int)wf_random_below(random, span);
}

static void change(script *steps, wf_random *random, verb first, verb last)
{
    size_t at = wf_random_below(random, (uint32_t)steps->count + 1);
    uint32_t choice = wf_random_below(random, 8);
    step *one = &steps->steps[at];
    if (at == steps->count || choice < 2) {
        if (steps->count < MAX_STEPS) {
            memmove(one + 1, one, (steps->count++ - at) * sizeof *one);
            one->verb = first + wf_random_below(random, last - first + 1);
            for (size_t i = 0; i < MAX_NUMBERS; i++) {
                one->numbers[i] = random_number(random, VERBS[one->verb].numbers[i]);
            }
        }
    } else if (choice < 4) {
        memmove(one, one + 1, (--steps->count - at) * sizeof *one);
    } else {
        for (size_t i = 0; i < MAX_NUMBERS; i++) {
            if (wf_random_below(random, 2)) {
                one->numbers[i] = random_number(random, VERBS[one->verb].numbers[i]);
            }
        }
    }
}

size_t script_mutate(uint8_t *data, size_t size, size_t max_size, unsigned seed, verb first,
                     verb last)
{
    wf_random random = {seed};
    script steps = script_parse((wf_bytes){data, size});
    for (uint32_t left = 1 + wf_random_below(&random, 3); left > 0; left--) {
        change(&steps, &random, first, last);
    }
    wf_buffer text = {0};
    for (const step *one = steps.steps; one < steps.steps + steps.count; one++) {
        wf_buffer_string(&text, VERBS[one->verb].name);
        for (size_t i = 0; i < MAX_NUMBERS && VERBS[one->verb].numbers[i].most > 0; i++) {
            wf_buffer_printf(&text, " %d", one->numbers[i]);
        }
        wf_buffer_byte(&text, '\n');
    }
    size = text.size < max_size ? text.size : max_size;
    memcpy(data, wf_buffer_text(&text), size);
    wf_buffer_free(&text);
    return size;
}
