/* Seeded BASIC text, written from the languages' manuals and not from our grammar. */
#ifndef TEST_BASIC_TEXT_H
#define TEST_BASIC_TEXT_H

#include "base/random.h"
#include "basic/basic.h"

typedef struct basic_writer {
    wf_random random;
    wf_dialect dialect;
    bool awkward;            /* names that hold keywords, deep nesting, huge numbers, odd spacing */
    const unsigned *targets; /* line numbers for GOTO and the like to choose from */
    size_t target_count;
} basic_writer;

/* Appends the statements of one line, in capitals, without a number or an ending. */
void write_statements(basic_writer *writer, wf_buffer *text);
/* Drops, doubles or inserts a character or a word, anywhere from `from` on. */
void spoil_text(basic_writer *writer, wf_buffer *text, size_t from);

/* Whole lines that tokenize, in rising order, which mostly jump to each other. */
wf_buffer write_program(wf_dialect dialect, uint64_t seed, size_t lines, unsigned first_number);
/* Fails the test if the text has an error. */
wf_buffer tokens_of(wf_dialect dialect, const char *text);

/* The first of a run of seeds that no other case_seed() reaches. */
uint64_t first_seed(void);

#endif
