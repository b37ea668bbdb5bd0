#include "support/harness.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include <windfall/windfall.h>

#include "support/tapes.h"

enum { RATE_HZ = 22050, BLOCK_BYTES = 200 };

static const uint8_t *block(void)
{
    static uint8_t bytes[BLOCK_BYTES];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)(i * i * 37 + i / 3);
    }
    return bytes;
}

static wf_writer *writer_with_block(wf_tape_style style, uint16_t address)
{
    wf_error error;
    wf_writer *writer = wf_writer_new(style, &error);
    assert_ok(writer && wf_writer_add(writer, address, block(), BLOCK_BYTES, &error), error);
    return writer;
}

static const wf_program_info *only_program(const wf_reading *reading)
{
    assert_int_equal(wf_reading_program_count(reading), 1);
    assert_null(wf_reading_program(reading, 1));
    return wf_reading_program(reading, 0);
}

TEST(every_style_is_read_back)
{
    static const struct {
        wf_tape_style style;
        const char *machine;
        const char *keys;
        int32_t address;
    } CASES[] = {{WF_STYLE_APPLE2, "apple2", "1000.10C7R\n", WF_NO_ADDRESS},
                 {WF_STYLE_APPLE1, "apple1", "C100R\n1000.10C7R\n", WF_NO_ADDRESS},
                 {WF_STYLE_FAST_CABLE, "apple2", "G\n", 0x1000},
                 {WF_STYLE_FAST_CASSETTE, "apple2", "G\n", 0x1000}};
    const char *path = scratch_path("style.wav");
    for (size_t i = 0; i < WF_COUNT(CASES); i++) {
        wf_error error;
        wf_writer *writer = writer_with_block(CASES[i].style, 0x1000);
        assert_ok(wf_writer_save(writer, path, true, &error), error);
        assert_contains(wf_writer_keys(writer), CASES[i].keys);
        wf_writer_free(writer);

        wf_reading *reading = wf_read_file(path, &error);
        assert_ok(reading, error);
        assert_true(wf_reading_trusted(reading));
        assert_string_equal(wf_reading_warning(reading), "");
        const wf_program_info *program = only_program(reading);
        assert_int_equal(program->trust, WF_TRUST_OK);
        assert_int_equal(program->address, CASES[i].address);
        assert_int_equal(program->length, BLOCK_BYTES);
        assert_memory_equal(program->bytes, block(), BLOCK_BYTES);
        assert_string_equal(wf_reading_record(reading, program->first_record)->machine,
                            CASES[i].machine);
        wf_reading_free(reading);
    }
}

TEST(a_worn_tape_gives_its_records_and_one_program)
{
    wf_error error;
    wf_reading *reading = wf_read_file(fixture_path("worn-demo.flac"), &error);
    assert_ok(reading, error);
    assert_string_equal(only_program(reading)->kind, "applesoft");
    assert_int_equal(wf_reading_record_count(reading), 4);
    assert_null(wf_reading_record(reading, 4));
    const wf_record_info *mended = wf_reading_record(reading, 1);
    assert_string_equal(wf_trust_name(mended->trust), "repaired");
    assert_contains(mended->findings, "byte");
    assert_true(mended->start_seconds < mended->end_seconds);
    assert_true(mended->end_seconds < wf_reading_record(reading, 2)->end_seconds);
    wf_reading_free(reading);
}

typedef enum mishap { NONE, GAP, CUT, NOT_A_NUMBER } mishap;

/* Pushes one record in uneven pieces, with a mishap half-way through its data. */
static wf_reading *push_record(wf_model model, mishap what)
{
    wf_signal signal = {0};
    wf_signal_record(&signal, model, (wf_bytes){block(), BLOCK_BYTES}, WF_MIN_HEADER_SECONDS);
    size_t middle = (size_t)((signal.seconds + WF_MIN_HEADER_SECONDS) / 2 * RATE_HZ);
    wf_signal_silence(&signal, 1);
    test_audio audio = render_signal(&signal, RATE_HZ);
    wf_signal_free(&signal);
    if (what == NOT_A_NUMBER) {
        audio.samples[middle] = NAN;
    }

    wf_error error;
    wf_reader *reader = wf_reader_new(RATE_HZ, 1, &error);
    assert_ok(reader && wf_reader_push(reader, NULL, 0, &error) &&
                  wf_reader_push(reader, audio.samples, 1, &error) &&
                  wf_reader_push(reader, audio.samples + 1, middle - 1, &error),
              error);
    if (what == GAP) {
        wf_reader_note_gap(reader);
    }
    size_t rest = what == CUT ? 0 : audio.count - middle;
    assert_ok(wf_reader_push(reader, audio.samples + middle, rest, &error), error);
    wf_reading *reading = wf_reader_finish(reader, &error);
    assert_ok(reading, error);
    wf_reader_free(reader);
    free(audio.samples);
    return reading;
}

TEST(pushed_samples_are_trusted_only_if_whole)
{
    static const struct {
        wf_model model;
        mishap what;
        bool trusted;
    } CASES[] = {{WF_MODEL_APPLE1, NONE, true},
                 {WF_MODEL_APPLE1, GAP, false},
                 {WF_MODEL_APPLE2, GAP, true},
                 {WF_MODEL_APPLE2, CUT, false},
                 {WF_MODEL_APPLE2, NOT_A_NUMBER, true}};
    for (size_t i = 0; i < WF_COUNT(CASES); i++) {
        wf_reading *reading = push_record(CASES[i].model, CASES[i].what);
        const wf_program_info *program = only_program(reading);
        assert_int_equal(wf_reading_trusted(reading), CASES[i].trusted);
        assert_int_equal(program->trust >= WF_TRUST_REPAIRED, CASES[i].trusted);
        assert_memory_equal(program->bytes, block(), CASES[i].trusted ? BLOCK_BYTES : 50);
        wf_reading_free(reading);
    }
}

TEST(a_reader_refuses_misuse)
{
    wf_error error;
    assert_null(wf_read_file(scratch_path("absent.wav"), &error));
    assert_int_equal(error.code, WF_ERROR_INPUT);
    assert_null(wf_reader_new(0, 1, &error));
    assert_null(wf_reader_new(RATE_HZ, 0, &error));
    assert_null(wf_reader_new(RATE_HZ, 9, &error));

    wf_reader *reader = wf_reader_new(RATE_HZ, 2, &error);
    wf_reading *nothing = reader ? wf_reader_finish(reader, &error) : NULL;
    assert_ok(nothing, error);
    assert_false(wf_reading_trusted(nothing));
    assert_null(wf_reading_program(nothing, 0));
    assert_false(wf_reader_push(reader, (const float[2]){0}, 1, &error));
    assert_null(wf_reader_finish(reader, &error));
    assert_int_equal(error.code, WF_ERROR_USAGE);
    wf_reading_free(nothing);
    wf_reader_free(reader);
}

TEST(a_writer_refuses_misuse)
{
    const char *path = scratch_path("refused.wav");
    wf_error error;
    assert_null(wf_writer_new(WF_STYLE_FAST_CASSETTE + 1, &error));
    wf_writer *writer = wf_writer_new(WF_STYLE_APPLE2, &error);
    assert_ok(writer, error);
    assert_false(wf_writer_add(writer, 0x800, block(), 0, &error));
    assert_false(wf_writer_add(writer, 0xFFFF, block(), 2, &error));
    assert_false(wf_writer_save(writer, path, false, &error));
    assert_int_not_equal(access(path, F_OK), 0);
    uint16_t added = 0;
    while (wf_writer_add(writer, 0x800 + added, block(), 1, &error)) {
        added++;
    }
    assert_int_equal(added, 254);
    assert_int_equal(error.code, WF_ERROR_LIMIT);
    wf_writer_free(writer);
}

TEST(a_writer_warns_and_replaces_only_when_asked)
{
    const char *path = scratch_path("kept.flac");
    wf_error error;
    wf_writer *writer = writer_with_block(WF_STYLE_APPLE2, 0xD000);
    assert_ok(wf_writer_save(writer, path, false, &error), error);
    assert_contains(wf_writer_warnings(writer), "$D000");
    assert_false(wf_writer_save(writer, path, false, &error));
    assert_int_equal(error.code, WF_ERROR_OUTPUT);
    assert_string_equal(wf_writer_keys(writer), "");
    wf_writer_free(writer);
}

TEST_MAIN(cmocka_unit_test(every_style_is_read_back),
          cmocka_unit_test(a_worn_tape_gives_its_records_and_one_program),
          cmocka_unit_test(pushed_samples_are_trusted_only_if_whole),
          cmocka_unit_test(a_reader_refuses_misuse), cmocka_unit_test(a_writer_refuses_misuse),
          cmocka_unit_test(a_writer_warns_and_replaces_only_when_asked))
