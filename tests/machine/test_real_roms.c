/* Apple's own ROMs on all five machines. */
#include "support/harness.h"

#include <string.h>

#include "machine/cassette.h"
#include "machine/video.h"
#include "support/machines.h"

static const struct {
    wf_model model;
    wf_program_kind basic;
} MACHINES[] = {
    {WF_MODEL_APPLE1, WF_PROGRAM_APPLE1_BASIC},  {WF_MODEL_APPLE2, WF_PROGRAM_INTEGER},
    {WF_MODEL_APPLE2PLUS, WF_PROGRAM_APPLESOFT}, {WF_MODEL_APPLE2E, WF_PROGRAM_APPLESOFT},
    {WF_MODEL_APPLE2EE, WF_PROGRAM_APPLESOFT},
};

static const char SUM_OF_SQUARES[] = "10 S=0\n20 FOR I=1 TO 40\n30 S=S+I*I\n40 NEXT I\n"
                                     "50 PRINT S\n60 END\n";

static wf_machine *boot_basic(size_t index)
{
    return boot_real_machine(MACHINES[index].model, wf_prompt_for(MACHINES[index].basic));
}

/* The line after RUN must wait its turn: Apple-1 BASIC would stop at its first key. */
TEST(basic_computes_what_is_typed)
{
    for (size_t i = 0; i < WF_COUNT(MACHINES); i++) {
        wf_machine *machine = boot_basic(i);
        type_and_wait(machine, SUM_OF_SQUARES);
        const char *output = type_and_wait(machine, "RUN\nPRINT S+1\n");
        assert_contains(output, "\n22140\n");
        assert_contains(output, "\n22141\n");
        wf_buffer screen = {0};
        wf_machine_screen_text(machine, &screen);
        assert_contains(wf_buffer_text(&screen), "\n22141\n");
        wf_buffer_free(&screen);
        wf_machine_free(machine);
    }
}

TEST(the_monitor_stores_and_examines)
{
    for (size_t i = 0; i < WF_COUNT(MACHINES); i++) {
        wf_machine *machine = boot_real_machine(MACHINES[i].model, WF_PROMPT_MONITOR);
        assert_contains(type_and_wait(machine, "300:A9 5C\n300.301\n"), " A9 5C\n");
        assert_int_equal(wf_machine_peek_word(machine, 0x300), 0x5CA9);
        wf_machine_free(machine);
    }
}

TEST(a_loaded_program_runs_and_can_be_edited)
{
    for (size_t i = 0; i < WF_COUNT(MACHINES); i++) {
        wf_machine *machine = boot_basic(i);
        wf_error error;
        wf_tokenized text;
        wf_tokenize_options options = {.dialect = wf_program_dialect(MACHINES[i].basic)};
        assert_ok(wf_basic_tokenize(wf_bytes_of_string(SUM_OF_SQUARES), &options, &text, &error),
                  error);
        wf_segment segment = {.bytes = text.tokens};
        wf_program program = {.kind = MACHINES[i].basic, .segments = &segment, .segment_count = 1};
        assert_ok(wf_machine_load(machine, &program, &error), error);
        assert_contains(type_and_wait(machine, "RUN\n"), "\n22140\n");
        assert_contains(type_and_wait(machine, "45 S=S+7\nRUN\n"), "\n22147\n");
        wf_tokenized_free(&text);
        wf_machine_free(machine);
    }
}

TEST(an_endless_program_is_not_idle_but_one_that_waits_is)
{
    for (size_t i = 0; i < WF_COUNT(MACHINES); i++) {
        wf_machine *machine = boot_basic(i);
        wf_machine_type(machine, "10 GOTO 10\nRUN\n");
        assert_int_equal(wf_machine_run(machine, 7000000), WF_STOP_CYCLES);
        type_and_wait(machine, "\x03");
        if (MACHINES[i].model != WF_MODEL_APPLE1) {
            type_and_wait(machine, "10 K=PEEK(-16384): IF K<128 THEN 10\n20 POKE -16368,0\n"
                                   "30 PRINT K: END\nRUN\n");
            assert_contains(type_and_wait(machine, "A"), "193\n");
        }
        wf_machine_free(machine);
    }
}

/* The first IIe's wait is slower with interrupts allowed. */
TEST(every_wait_for_a_key_is_idle)
{
    for (size_t i = 1; i < WF_COUNT(MACHINES); i++) {
        wf_machine *machine = boot_real_machine(MACHINES[i].model, WF_PROMPT_MONITOR);
        assert_contains(type_and_wait(machine, "300:58 20 0C FD 4C DA FD\n300G\nK"), "CB");
        wf_machine_free(machine);
    }
}

TEST(a_missing_basic_is_an_error)
{
    wf_roms roms;
    real_roms(WF_MODEL_APPLE2PLUS, &roms);
    wf_error error;
    wf_machine *machine = wf_machine_new(WF_MODEL_APPLE2PLUS, &roms, &error);
    assert_false(wf_machine_boot(machine, WF_PROMPT_INTEGER, &error));
    assert_contains(error.message, "no working Integer BASIC");
    wf_machine_free(machine);
}

TEST(the_monitor_reads_every_paddle_position)
{
    enum { PREAD = 0xFB1E };
    wf_machine *machine = boot_real_machine(WF_MODEL_APPLE2, WF_PROMPT_MONITOR);
    for (unsigned position = 0; position <= 255; position++) {
        wf_machine_set_paddle(machine, position % WF_PADDLES, (uint8_t)position);
        wf_machine_cpu(machine)->x = position % WF_PADDLES;
        assert_int_equal(wf_machine_call(machine, PREAD, 10000), WF_STOP_RETURNED);
        assert_int_equal(wf_machine_cpu(machine)->y, position);
        assert_int_equal(wf_machine_run(machine, 100000), WF_STOP_IDLE);
    }
    wf_machine_free(machine);
}

/* A square wave of the output's flips, with a second of quiet after it. */
static wf_deck record_tape(const wf_machine *machine)
{
    enum { RATE_HZ = 22050 };
    wf_flips flips = wf_machine_flips(machine, WF_LINE_CASSETTE);
    require(flips.count > 0);
    double samples_per_cycle = RATE_HZ / wf_machine_clock_hz(machine);
    size_t count =
        (size_t)((double)(flips.cycles[flips.count - 1] - flips.cycles[0]) * samples_per_cycle) +
        RATE_HZ;
    float *samples = malloc(count * sizeof *samples);
    require(samples);
    for (size_t i = 0, flip = 0; i < count; i++) {
        while (flip < flips.count &&
               (double)(flips.cycles[flip] - flips.cycles[0]) * samples_per_cycle <= (double)i) {
            flip++;
        }
        samples[i] = flip % 2 ? 0.5F : -0.5F;
    }
    return (wf_deck){.samples = samples, .count = count, .rate_hz = RATE_HZ};
}

static bool loads(const wf_machine *booted, wf_deck deck, double gain, double speed)
{
    wf_error error;
    wf_machine *machine = wf_machine_clone(booted, &error);
    assert_ok(machine, error);
    deck.gain = gain;
    deck.speed = speed;
    wf_machine_insert_tape(machine, &deck);
    bool apple1 = wf_machine_model(machine) == WF_MODEL_APPLE1;
    wf_machine_type(machine, apple1 ? "C100R\n0900.093FR\n" : "900.93FR\n");
    bool same = wf_machine_run(machine, 16000000) == WF_STOP_IDLE &&
                !strstr(wf_machine_output(machine), "ERR");
    for (uint16_t i = 0; i < 0x40; i++) {
        same = same && wf_machine_peek(machine, 0x900 + i) == wf_machine_peek(machine, 0xFF00 + i);
    }
    wf_machine_free(machine);
    return same;
}

TEST(each_rom_reads_the_tape_that_it_wrote)
{
    for (size_t i = 0; i < WF_COUNT(MACHINES); i++) {
        wf_machine *machine = boot_real_machine(MACHINES[i].model, WF_PROMPT_MONITOR);
        bool apple1 = MACHINES[i].model == WF_MODEL_APPLE1;
        wf_machine_record(machine, WF_LINE_CASSETTE, true);
        type_and_wait(machine, apple1 ? "C100R\nFF00.FF3FW\n" : "FF00.FF3FW\n");
        wf_deck deck = record_tape(machine);
        assert_true(loads(machine, deck, 1, 1));
        if (i < 2) {
            assert_true(loads(machine, deck, -1, 1.05));
            assert_false(loads(machine, deck, 0.04, 1));
            assert_false(loads(machine, deck, 1, 1.6));
        }
        free((void *)deck.samples);
        wf_machine_free(machine);
    }
}

TEST_MAIN(cmocka_unit_test(basic_computes_what_is_typed),
          cmocka_unit_test(the_monitor_stores_and_examines),
          cmocka_unit_test(a_loaded_program_runs_and_can_be_edited),
          cmocka_unit_test(an_endless_program_is_not_idle_but_one_that_waits_is),
          cmocka_unit_test(every_wait_for_a_key_is_idle),
          cmocka_unit_test(a_missing_basic_is_an_error),
          cmocka_unit_test(the_monitor_reads_every_paddle_position),
          cmocka_unit_test(each_rom_reads_the_tape_that_it_wrote))
