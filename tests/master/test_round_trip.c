/* Whatever is encoded is decoded again, exact and trusted. */
#include "base/random.h"
#include "master/remaster.h"
#include "rescue/rescue.h"
#include "support/harness.h"
#include "support/tapes.h"

static const char TEXT[] = "10 PRINT \"WINDFALL\"\n20 GOTO 10\n";

static wf_rescue decode(const wf_signal *signal, int rate_hz)
{
    test_audio audio = render_signal(signal, rate_hz);
    wf_error error;
    wf_rescue rescue;
    wf_rescuer *rescuer =
        wf_rescuer_new("tape", &(wf_audio_info){.rate_hz = rate_hz, .channels = 1},
                       &(wf_rescue_options){0}, &error);
    assert_ok(rescuer && wf_rescuer_push(rescuer, audio.samples, audio.count, &error) &&
                  wf_rescuer_finish(rescuer, &rescue, &error),
              error);
    wf_rescuer_free(rescuer);
    free(audio.samples);
    return rescue;
}

static void assert_found(const wf_rescue *rescue, const wf_program *programs, size_t count)
{
    for (size_t i = 0; i < rescue->tape.record_count; i++) {
        const wf_record *record = &rescue->tape.records[i];
        assert_string_equal(wf_status_trusted(record->status) ? "" : record->findings[0].text, "");
    }
    assert_true(wf_rescue_trusted(rescue));
    size_t next = 0;
    for (size_t i = 0; i < rescue->programs.count; i++) {
        const wf_tape_program *found = &rescue->programs.items[i];
        if (found->is_loader) {
            continue;
        }
        require(next < count);
        const wf_program *program = &programs[next++];
        assert_int_equal(found->program.kind, program->kind);
        assert_true(wf_bytes_equal(wf_tape_program_bytes(found),
                                   wf_buffer_bytes(&program->segments[0].bytes)));
    }
    assert_int_equal(next, count);
}

/* Twice over: the tape, and a remaster of what was read from it. Frees the programs. */
static void round_trip(wf_program *programs, size_t count, wf_master_options options)
{
    wf_master master = make_master(programs, count, options);
    wf_rescue rescue = decode(&master.signal, master.rate_hz);
    assert_found(&rescue, programs, count);
    for (size_t i = 0; i < rescue.tape.record_count; i++) {
        assert_int_equal(rescue.tape.records[i].model == WF_MODEL_APPLE1,
                         master.model == WF_MODEL_APPLE1);
    }

    wf_error error;
    wf_remaster remaster;
    assert_ok(wf_remaster_make(&rescue.tape, &(wf_remaster_options){0}, &remaster, &error), error);
    wf_rescue again = decode(&remaster.signal, remaster.rate_hz);
    assert_found(&again, programs, count);

    wf_rescue_free(&again);
    wf_remaster_free(&remaster);
    wf_rescue_free(&rescue);
    wf_master_free(&master);
    for (size_t i = 0; i < count; i++) {
        wf_program_free(&programs[i]);
    }
}

TEST(binaries_on_both_machines_at_every_usual_rate)
{
    static const int RATES[] = {8000, 11025, 16000, 22050, 32000, 44100, 48000, 96000};
    for (uint64_t seed = 0; seed < 2 * WF_COUNT(RATES); seed++) {
        wf_random random = {seed};
        wf_program programs[] = {
            random_binary(seed, 0x0800, 32 + wf_random_below(&random, 140), seed % 3),
            random_binary(~seed, 0x2000, (seed % 2 ? 32 : 1) + wf_random_below(&random, 4), false)};
        round_trip(programs, 2,
                   (wf_master_options){.model = seed % 2 ? WF_MODEL_APPLE1 : WF_MODEL_APPLE2,
                                       .rate_hz = RATES[seed / 2]});
    }
}

TEST(bytes_that_sound_like_a_header_or_like_nothing)
{
    for (int variant = 0; variant < 4; variant++) {
        wf_program program = random_binary(0, 0x0800, 100, false);
        for (size_t i = 0; i < 100; i++) {
            program.segments[0].bytes.data[i] = variant & 1 ? 0xFF : 0x00;
        }
        round_trip(&program, 1,
                   (wf_master_options){.model = variant & 2 ? WF_MODEL_APPLE1 : WF_MODEL_APPLE2});
    }
}

TEST(every_kind_of_pair)
{
    wf_program programs[] = {basic_program(WF_PROGRAM_INTEGER, TEXT),
                             basic_program(WF_PROGRAM_APPLESOFT, TEXT),
                             random_binary(1, 0, 50, false), random_binary(2, 0, 30, false)};
    programs[2].kind = WF_PROGRAM_ARRAY;
    programs[3].kind = WF_PROGRAM_SHAPES;
    round_trip(programs, WF_COUNT(programs), (wf_master_options){0});
    wf_program apple1 = basic_program(WF_PROGRAM_APPLE1_BASIC, TEXT);
    round_trip(&apple1, 1, (wf_master_options){.rate_hz = 22050});
}

TEST(fast_tapes_of_both_grades)
{
    for (uint64_t seed = 0; seed < 6; seed++) {
        wf_random random = {seed};
        wf_program programs[] = {
            random_binary(seed, 0x2000, 1 + wf_random_below(&random, 2000), true),
            random_binary(~seed, 0x0300, 1 + wf_random_below(&random, 3), false),
            basic_program(seed % 3 == 1 ? WF_PROGRAM_INTEGER : WF_PROGRAM_APPLESOFT, TEXT)};
        round_trip(programs, seed % 3 ? 3 : 2,
                   (wf_master_options){.grade = seed % 2 ? WF_GRADE_CASSETTE : WF_GRADE_FAST,
                                       .rate_hz = seed < 3 ? 48000 : 44100});
        wf_program_free(&programs[2]);
    }
}

TEST_MAIN(cmocka_unit_test(binaries_on_both_machines_at_every_usual_rate),
          cmocka_unit_test(bytes_that_sound_like_a_header_or_like_nothing),
          cmocka_unit_test(every_kind_of_pair), cmocka_unit_test(fast_tapes_of_both_grades))
