/* Tapes put together from records, for testing what comes after the decoder. */
#ifndef TEST_RECORDS_H
#define TEST_RECORDS_H

#include <string.h>

#include "base/random.h"
#include "support/harness.h"
#include "tape/record.h"

#define BYTES(...) ((wf_bytes){(const uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__})})
/* 10 END, 20 END, 30 END */
#define INTEGER_LINES BYTES(5, 10, 0, 0x51, 1, 5, 20, 0, 0x51, 1, 5, 30, 0, 0x51, 1)
/* 10 END, 20 END, and the byte that SAVE adds */
#define APPLESOFT_BODY BYTES(7, 8, 10, 0, 0x80, 0, 13, 8, 20, 0, 0x80, 0, 0, 0, 0xAA)

/* Adds a sound Apple II record, a second after the last. */
static inline wf_record *add_record(wf_tape *tape, wf_bytes bytes)
{
    tape->records = wf_array_grow(tape->records, tape->record_count, sizeof *tape->records);
    uint8_t *data = malloc(bytes.size + 1);
    require(tape->records && data);
    memcpy(data, bytes.data, bytes.size);
    double start = 10 * (double)tape->record_count;
    wf_record *record = &tape->records[tape->record_count++];
    *record = (wf_record){.data = data,
                          .length = bytes.size,
                          .model = WF_MODEL_APPLE2,
                          .has_check = true,
                          .start = start,
                          .data_start = start + 4,
                          .end = start + 9,
                          .speed = 1,
                          .level_db = -12,
                          .snr_db = 30,
                          .copies = 1};
    tape->seconds = start + 10;
    tape->peak = 0.5;
    tape->hum_db = -40;
    return record;
}

static inline wf_record *add_noise_record(wf_tape *tape, size_t length, uint64_t seed)
{
    static uint8_t bytes[WF_MAX_RECORD_BYTES];
    wf_random_fill(&(wf_random){seed}, bytes, length);
    return add_record(tape, (wf_bytes){bytes, length});
}

#endif
