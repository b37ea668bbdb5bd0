/* The fast loader at work, on the built-in firmware. */
#include <string.h>

#include "base/random.h"
#include "support/firmware.h"
#include "support/harness.h"
#include "support/tapes.h"

static const wf_master_options FAST = {
    .model = WF_MODEL_APPLE2, .grade = WF_GRADE_FAST, .no_run = true};

/* Whether every program came out right. Appends what the Apple printed to `said`, if given. */
static bool load(const wf_master *master, test_audio audio, const wf_program *programs,
                 size_t count, double gain, double speed, wf_buffer *said)
{
    wf_machine *machine = boot_firmware(WF_MODEL_APPLE2);
    const char *output = play_into(machine, wf_buffer_text(&master->loads[0].type), audio, gain,
                                   speed, master->signal.seconds / speed + 3);
    bool right = !strstr(output, "ERR");
    for (size_t i = 0; i < count; i++) {
        right &= memory_holds(machine, &programs[i]);
    }
    if (said) {
        wf_buffer_string(said, output);
    }
    wf_machine_free(machine);
    return right;
}

static void check_loads(wf_program *programs, size_t count, wf_master_options options, double gain,
                        double speed)
{
    wf_master master = make_master(programs, count, options);
    assert_int_equal(master.load_count, 1);
    test_audio audio = render_signal(&master.signal, master.rate_hz);
    assert_true(load(&master, audio, programs, count, gain, speed, NULL));
    free(audio.samples);
    wf_master_free(&master);
    for (size_t i = 0; i < count; i++) {
        wf_program_free(&programs[i]);
    }
}

TEST(any_segments_load_inverted_resampled_quiet_and_off_speed)
{
    static const size_t SIZES[] = {1, 255, 256, 257, 512, 1500};
    for (uint64_t seed = 0; seed < 12; seed++) {
        wf_random random = {seed};
        wf_program programs[] = {random_binary(seed,
                                               (uint16_t)(0x0800 + wf_random_below(&random, 0x300)),
                                               SIZES[seed % 6], seed < 6),
                                 random_binary(~seed, (uint16_t)(0xC000 - 700), 700, true),
                                 random_binary(seed, seed % 3 ? 0x0300 : 0x0050, 0x80, true)};
        wf_master_options options = FAST;
        options.grade = seed % 4 == 3 ? WF_GRADE_CASSETTE : WF_GRADE_FAST;
        options.rate_hz = seed & 4 ? 44100 : 48000;
        check_loads(programs, WF_COUNT(programs), options, seed & 1 ? -0.25 : 0.25,
                    seed & 2 ? 0.98 : 1.02);
    }
}

TEST(all_of_memory_can_be_filled_and_the_leader_covers_the_unpacking)
{
    wf_program programs[] = {random_binary(1, 0x0800, 0xB000, true),
                             random_binary(2, 0xB800, 0x0800, false)};
    check_loads(programs, 2, FAST, 1, 1.05);
}

TEST(the_target_size_takes_under_21_seconds_and_packing_saves_time)
{
    double seconds[2];
    for (int packable = 0; packable < 2; packable++) {
        wf_program program = random_binary(3, 0x0801, 18460, packable);
        wf_master master = make_master(&program, 1, FAST);
        seconds[packable] = master.signal.seconds;
        wf_master_free(&master);
        wf_program_free(&program);
    }
    assert_true(seconds[0] < 20.75);
    assert_true(seconds[1] < 13);
}

TEST(the_program_starts_unless_told_not_to_and_may_return)
{
    static const uint8_t CODE[] = {0x00, 0xA9, 0xDA, 0x4C, 0xED, 0xFD}; /* BRK, then print Z */
    wf_program program = {.has_start = true, .start = 0x1001};
    wf_error error;
    assert_ok(wf_program_add_segment(&program, true, 0x1000, (wf_bytes){CODE, sizeof CODE}, &error),
              error);
    for (int no_run = 0; no_run < 2; no_run++) {
        wf_master_options options = FAST;
        options.no_run = no_run;
        wf_master master = make_master(&program, 1, options);
        test_audio audio = render_signal(&master.signal, master.rate_hz);
        wf_buffer said = {0};
        assert_true(load(&master, audio, &program, 1, 1, 1, &said));
        assert_contains(wf_buffer_text(&said), no_run ? "LOADING\n\a\n*" : "LOADING\nZ\n*");
        wf_buffer_free(&said);
        free(audio.samples);
        wf_master_free(&master);
    }
    wf_program_free(&program);
}

/* Multiplies a stretch, in seconds back from the tape's end, by `factor`. */
static void check_damage(double from, double to, float factor, const char *message)
{
    wf_program program = random_binary(4, 0x1000, 2000, false);
    wf_master master = make_master(&program, 1, FAST);
    test_audio audio = render_signal(&master.signal, master.rate_hz);
    for (size_t back = (size_t)(to * audio.rate_hz); back < (size_t)(from * audio.rate_hz);
         back++) {
        audio.samples[audio.count - 1 - back] *= factor;
    }
    wf_buffer said = {0};
    assert_false(load(&master, audio, &program, 1, 1, 1, &said));
    assert_contains(wf_buffer_text(&said), message);
    wf_buffer_free(&said);
    free(audio.samples);
    wf_master_free(&master);
    wf_program_free(&program);
}

TEST(damage_gives_a_clear_error_and_never_a_hang)
{
    check_damage(1, 0.9999, -1, "CRC ERR: CHECK VOLUME");
    check_damage(1, 0.99, 0, "NO SIGNAL ERR: CHECK VOLUME");
    check_damage(1, 0, 0, "NO SIGNAL ERR: CHECK VOLUME");
    check_damage(2.4, 0, 0.05F, "NO SIGNAL ERR: CHECK VOLUME");
}

TEST(what_a_fast_tape_cannot_load_is_refused)
{
    static const struct {
        uint16_t address;
        size_t size;
        const char *message;
    } CASES[] = {{0x0040, 2, "monitor's variables"},
                 {0x01FF, 2, "stack"},
                 {0xBFFF, 2, "I/O"},
                 {0x0300, 0xBD00, "no room for the fast loader"}};
    for (size_t i = 0; i < WF_COUNT(CASES); i++) {
        wf_program program = random_binary(0, CASES[i].address, CASES[i].size, false);
        wf_error error;
        assert_false(wf_master_make(&program, 1, &FAST, &(wf_master){0}, &error));
        assert_contains(error.message, CASES[i].message);
        wf_program_free(&program);
    }
}

TEST_MAIN(cmocka_unit_test(any_segments_load_inverted_resampled_quiet_and_off_speed),
          cmocka_unit_test(all_of_memory_can_be_filled_and_the_leader_covers_the_unpacking),
          cmocka_unit_test(the_target_size_takes_under_21_seconds_and_packing_saves_time),
          cmocka_unit_test(the_program_starts_unless_told_not_to_and_may_return),
          cmocka_unit_test(damage_gives_a_clear_error_and_never_a_hang),
          cmocka_unit_test(what_a_fast_tape_cannot_load_is_refused))
