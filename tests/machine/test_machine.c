/* The buses and the run loop, with no ROM. */
#include "support/harness.h"

#include <math.h>
#include <string.h>

#include "machine/boot.h"
#include "machine/cassette.h"
#include "machine/video.h"
#include "run/speaker.h"

enum { CODE = 0x300, PLENTY = 20000000 };

#define BYTES(...) ((wf_bytes){(const uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__})})

static wf_machine *start(wf_model model, wf_bytes code)
{
    wf_error error;
    wf_machine *machine = wf_machine_new(model, NULL, &error);
    assert_ok(machine, error);
    wf_machine_write(machine, CODE, code);
    wf_machine_start(machine, CODE);
    return machine;
}

static wf_stop stop_of(wf_model model, wf_bytes code, uint16_t *pc)
{
    wf_machine *machine = start(model, code);
    wf_stop stop = wf_machine_run(machine, PLENTY);
    *pc = wf_machine_cpu(machine)->pc;
    wf_machine_free(machine);
    return stop;
}

/* LDA address */
static uint8_t bus_read(wf_machine *machine, uint16_t address)
{
    wf_machine_write(machine, CODE, BYTES(0xAD, address & 0xFF, address >> 8, 0x60));
    assert_int_equal(wf_machine_call(machine, CODE, 100), WF_STOP_RETURNED);
    return wf_machine_cpu(machine)->a;
}

/* LDA #value, STA address */
static void bus_write(wf_machine *machine, uint16_t address, uint8_t value)
{
    wf_machine_write(machine, CODE, BYTES(0xA9, value, 0x8D, address & 0xFF, address >> 8, 0x60));
    assert_int_equal(wf_machine_call(machine, CODE, 100), WF_STOP_RETURNED);
}

TEST(every_stop_is_told_apart)
{
    uint16_t pc;
    assert_int_equal(stop_of(WF_MODEL_APPLE2, BYTES(0xEA, 0x60), &pc), WF_STOP_RETURNED);
    assert_int_equal(stop_of(WF_MODEL_APPLE2, BYTES(0xEA, 0x4C, 0x01, 0x03), &pc), WF_STOP_TRAP);
    assert_int_equal(pc, CODE + 1);
    assert_int_equal(stop_of(WF_MODEL_BARE, BYTES(0x38, 0xB0, 0xFE), &pc), WF_STOP_TRAP);
    assert_int_equal(pc, CODE + 1);
    assert_int_equal(stop_of(WF_MODEL_APPLE1, BYTES(0xEA, 0x00), &pc), WF_STOP_BRK);
    assert_int_equal(pc, CODE + 1);
    assert_int_equal(stop_of(WF_MODEL_BARE, BYTES(0xEA, 0x02), &pc), WF_STOP_JAM);
    assert_int_equal(pc, CODE + 1);
    assert_int_equal(stop_of(WF_MODEL_BARE, BYTES(0xE8, 0x4C, 0x00, 0x03), &pc), WF_STOP_CYCLES);
}

TEST(waiting_is_told_from_working)
{
    uint16_t pc;
    /* LDA KBD, BPL */
    assert_int_equal(stop_of(WF_MODEL_APPLE2, BYTES(0xAD, 0x00, 0xC0, 0x10, 0xFB), &pc),
                     WF_STOP_IDLE);
    assert_int_equal(stop_of(WF_MODEL_APPLE1, BYTES(0xAD, 0x11, 0xD0, 0x10, 0xFB), &pc),
                     WF_STOP_IDLE);
    /* The same, stirring a seed: INC $10. */
    assert_int_equal(stop_of(WF_MODEL_APPLE2, BYTES(0xE6, 0x10, 0xAD, 0x00, 0xC0, 0x10, 0xF9), &pc),
                     WF_STOP_IDLE);
    /* A pause that a key would cut short, of 65536 turns counted in X and Y. */
    assert_int_equal(
        stop_of(WF_MODEL_APPLE2,
                BYTES(0xAD, 0x00, 0xC0, 0x30, 0x06, 0xE8, 0xD0, 0xF8, 0xC8, 0xD0, 0xF5, 0x60), &pc),
        WF_STOP_RETURNED);
}

static size_t flips_of(wf_model model, wf_bytes code)
{
    wf_machine *machine = start(model, code);
    wf_machine_record(machine, WF_LINE_CASSETTE, true);
    assert_int_equal(wf_machine_run(machine, PLENTY), WF_STOP_RETURNED);
    size_t count = wf_machine_flips(machine, WF_LINE_CASSETTE).count;
    wf_machine_free(machine);
    return count;
}

TEST(dummy_cycles_flip_the_cassette_output)
{
    assert_int_equal(flips_of(WF_MODEL_APPLE2, BYTES(0x8D, 0x20, 0xC0, 0x60)), 1);   /* STA */
    assert_int_equal(flips_of(WF_MODEL_APPLE2, BYTES(0x9D, 0x20, 0xC0, 0x60)), 2);   /* STA ,X */
    assert_int_equal(flips_of(WF_MODEL_APPLE2EE, BYTES(0x9D, 0x20, 0xC0, 0x60)), 1); /* 65C02 */
    assert_int_equal(flips_of(WF_MODEL_APPLE2, BYTES(0xEE, 0x20, 0xC0, 0x60)), 3);   /* INC */
    /* LDA $C0FF,X reads $C020 on its way to $C120. */
    assert_int_equal(flips_of(WF_MODEL_APPLE2, BYTES(0xA2, 0x21, 0xBD, 0xFF, 0xC0, 0x60)), 1);
}

TEST(a_clone_goes_its_own_way)
{
    /* Prints each key on the Apple-1's terminal. */
    wf_machine *machine = start(WF_MODEL_APPLE1, BYTES(0xA9, 0xA7, 0x8D, 0x11, 0xD0, 0x8D, 0x13,
                                                       0xD0, 0xAD, 0x11, 0xD0, 0x10, 0xFB, 0xAD,
                                                       0x10, 0xD0, 0x8D, 0xF2, 0xD0, 0x30, 0xF3));
    wf_machine_type(machine, "one\n");
    assert_int_equal(wf_machine_run(machine, PLENTY), WF_STOP_IDLE);
    wf_error error;
    wf_machine *clone = wf_machine_clone(machine, &error);
    assert_ok(clone, error);
    wf_machine_type(clone, "two");
    wf_machine_run(clone, PLENTY);
    assert_string_equal(wf_machine_output(clone), "ONE\nTWO");
    assert_string_equal(wf_machine_output(machine), "ONE\n");
    wf_machine_restore(clone, machine);
    wf_machine_free(machine);
    wf_machine_type(clone, "3");
    wf_machine_run(clone, PLENTY);
    assert_string_equal(wf_machine_output(clone), "ONE\n3");
    wf_machine_free(clone);
}

TEST(breakpoints_stop_and_coverage_is_kept)
{
    static uint8_t executed[WF_MEMORY_BYTES];
    /* LDX #3, DEX, BNE, RTS, NOP */
    wf_machine *machine = start(WF_MODEL_BARE, BYTES(0xA2, 0x03, 0xCA, 0xD0, 0xFD, 0x60, 0xEA));
    wf_machine_cover(machine, executed);
    wf_machine_set_breakpoint(machine, CODE + 2, true);
    for (int x = 3; x > 0; x--) {
        assert_int_equal(wf_machine_run(machine, PLENTY), WF_STOP_ADDRESS);
        assert_int_equal(wf_machine_cpu(machine)->x, x);
    }
    assert_int_equal(wf_machine_run(machine, PLENTY), WF_STOP_RETURNED);
    assert_memory_equal(executed + CODE, ((uint8_t[]){1, 0, 1, 1, 0, 1, 0}), 7);
    assert_int_equal(wf_machine_cycles(machine), 22);
    wf_machine_free(machine);
}

TEST(only_the_iie_has_ram_behind_its_rom)
{
    wf_machine *machine = start(WF_MODEL_APPLE2E, BYTES(0x60));
    bus_read(machine, 0xC083);
    bus_write(machine, 0xD000, 0x22);
    bus_read(machine, 0xC08B);
    bus_write(machine, 0xD000, 0x11);
    bus_write(machine, 0xE000, 0x33);
    assert_int_equal(bus_read(machine, 0xD000), 0x11);
    bus_read(machine, 0xC080);
    bus_write(machine, 0xD000, 0x44); /* now locked */
    assert_int_equal(bus_read(machine, 0xD000), 0x22);
    assert_int_equal(bus_read(machine, 0xE000), 0x33);
    assert_true(bus_read(machine, 0xC012) & 0x80);
    bus_read(machine, 0xC082);
    assert_int_equal(bus_read(machine, 0xE000), 0xFF);
    wf_machine_free(machine);

    machine = start(WF_MODEL_APPLE2PLUS, BYTES(0x60));
    bus_read(machine, 0xC083);
    bus_read(machine, 0xC083);
    bus_write(machine, 0xD000, 0x22);
    assert_int_equal(bus_read(machine, 0xD000), 0xFF);
    wf_machine_free(machine);
}

TEST(the_screen_follows_the_switches)
{
    wf_machine *machine = start(WF_MODEL_APPLE2, BYTES(0x60));
    wf_screen screen;
    wf_machine_write(machine, 0x400, BYTES(0xC1, 0x01, 0x41, 0xE1));
    wf_machine_poke(machine, 0x7D0 + 39, 0xDA);
    wf_machine_poke(machine, 0x800, 0x9D);
    wf_machine_screen(machine, &screen);
    for (int i = 0; i < 3; i++) {
        assert_int_equal(screen.cells[0][i].character, 'A');
        assert_int_equal(screen.cells[0][i].kind, WF_CELL_NORMAL + i);
    }
    assert_int_equal(screen.cells[0][3].character, '!');

    bus_read(machine, 0xC050);
    bus_read(machine, 0xC053);
    wf_machine_screen(machine, &screen);
    assert_int_equal(screen.cells[19][0].kind, WF_CELL_LORES);
    assert_int_equal(screen.cells[23][39].character, 'Z');
    bus_read(machine, 0xC055);
    wf_machine_screen(machine, &screen);
    assert_memory_equal(screen.cells[0][0].colours, ((uint8_t[]){13, 9}), 2);
    wf_machine_free(machine);
}

/* The input's changes over a second of a 1 kHz tone on a steady offset. */
static int edges_heard(double amplitude, double offset)
{
    enum { RATE_HZ = 44100 };
    static float samples[RATE_HZ];
    for (int i = 0; i < RATE_HZ; i++) {
        samples[i] = (float)(offset + amplitude * sin(2 * M_PI * 1000 * i / RATE_HZ));
    }
    wf_machine *machine = start(WF_MODEL_APPLE2, BYTES(0x60));
    wf_machine_insert_tape(machine,
                           &(wf_deck){.samples = samples, .count = RATE_HZ, .rate_hz = RATE_HZ});
    wf_machine_cpu(machine)->cycles += PLENTY; /* the tape waits for the first read */
    int edges = 0;
    for (int last = 0; !wf_machine_tape_ended(machine);) {
        int level = bus_read(machine, 0xC060) >> 7;
        edges += level != last;
        last = level;
    }
    wf_machine_free(machine);
    return edges;
}

TEST(the_cassette_input_blocks_offsets_and_ignores_whispers)
{
    assert_in_range(edges_heard(0.12, 0), 1998, 2002);
    assert_in_range(edges_heard(0.2, 0.7), 1980, 2002);
    assert_in_range(edges_heard(0.07, 0), 0, 1);
}

TEST(the_speaker_sounds_at_the_loop_s_pitch)
{
    enum { RATE_HZ = 48000, HALF_CYCLES = 4 + 2 + 5 * 200 - 1 + 3 };
    static float samples[RATE_HZ + 8];
    /* BIT SPEAKER, LDX #200, DEX, BNE, JMP */
    wf_machine *machine = start(
        WF_MODEL_APPLE2, BYTES(0x2C, 0x30, 0xC0, 0xA2, 200, 0xCA, 0xD0, 0xFD, 0x4C, 0x00, 0x03));
    wf_machine_record(machine, WF_LINE_SPEAKER, true);
    wf_speaker speaker = {.rate_hz = RATE_HZ};
    size_t count = 0;
    for (uint64_t part = 1; part <= 4; part++) {
        wf_machine_run(machine, part * WF_APPLE2_CLOCK_HZ / 4 - wf_machine_cycles(machine));
        count += wf_speaker_drain(&speaker, machine, samples + count, WF_COUNT(samples) - count);
    }
    assert_in_range(count, RATE_HZ - 1, RATE_HZ + 1);
    int crossings = 0;
    for (size_t i = 1; i < count; i++) {
        crossings += (samples[i] > 0) != (samples[i - 1] > 0);
    }
    assert_in_range(crossings, WF_APPLE2_CLOCK_HZ / HALF_CYCLES - 1,
                    WF_APPLE2_CLOCK_HZ / HALF_CYCLES + 1);
    wf_machine_free(machine);
}

TEST_MAIN(cmocka_unit_test(every_stop_is_told_apart),
          cmocka_unit_test(waiting_is_told_from_working),
          cmocka_unit_test(dummy_cycles_flip_the_cassette_output),
          cmocka_unit_test(a_clone_goes_its_own_way),
          cmocka_unit_test(breakpoints_stop_and_coverage_is_kept),
          cmocka_unit_test(only_the_iie_has_ram_behind_its_rom),
          cmocka_unit_test(the_screen_follows_the_switches),
          cmocka_unit_test(the_cassette_input_blocks_offsets_and_ignores_whispers),
          cmocka_unit_test(the_speaker_sounds_at_the_loop_s_pitch))
