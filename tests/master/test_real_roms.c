/* The instructions, followed to the letter on Apple's ROMs from the moment of switching on. */
#include <string.h>

#include "support/harness.h"
#include "support/machines.h"
#include "support/tapes.h"

static const char TEXT[] = "10 A=6\n20 PRINT \"GOT \";A*7\n30 END\n";

/* Appends all that is printed to `said`. */
static wf_machine *follow(wf_model model, const wf_program *programs, size_t count,
                          wf_master_options options, wf_buffer *said)
{
    wf_machine *machine = boot_real_machine(model, WF_PROMPT_RESET);
    wf_master master = make_master(programs, count, options);
    test_audio audio = render_signal(&master.signal, master.rate_hz);
    for (const wf_load *load = master.loads; load < master.loads + master.load_count; load++) {
        size_t first = (size_t)(load->start * audio.rate_hz);
        test_audio rest = {audio.samples + first, audio.count - first, audio.rate_hz};
        wf_buffer_string(said, play_into(machine, wf_buffer_text(&load->type), rest, 1, 1, 60));
        if (load->check.size > 0) {
            wf_machine_type(machine, wf_buffer_text(&load->check));
            assert_contains(type_and_wait(machine, "\n"), wf_buffer_text(&load->expect));
        }
        if (load->then.size > 0) {
            wf_machine_type(machine, wf_buffer_text(&load->then));
            wf_buffer_string(said, type_and_wait(machine, "\n"));
        }
    }
    free(audio.samples);
    wf_master_free(&master);
    return machine;
}

static void check_runs(wf_model model, wf_program program, wf_master_options options)
{
    wf_buffer said = {0};
    options.model = model;
    wf_machine *machine = follow(model, &program, 1, options, &said);
    assert_null(strstr(wf_buffer_text(&said), "ERR"));
    if (options.no_run) {
        assert_null(strstr(wf_buffer_text(&said), "GOT"));
        assert_contains(type_and_wait(machine, "RUN\n"), "GOT 42");
    } else {
        assert_contains(wf_buffer_text(&said), "GOT 42");
    }
    if (!options.auto_run) {
        assert_contains(type_and_wait(machine, "LIST\n"), "\"GOT \";A");
    }
    wf_machine_free(machine);
    wf_buffer_free(&said);
    wf_program_free(&program);
}

TEST(basic_loads_and_runs_at_every_speed)
{
    shared_path("roms");
    for (wf_grade grade = WF_GRADE_ROM; grade <= WF_GRADE_CASSETTE; grade++) {
        wf_master_options options = {.grade = grade, .no_run = grade == WF_GRADE_CASSETTE};
        check_runs(WF_MODEL_APPLE2, basic_program(WF_PROGRAM_INTEGER, TEXT), options);
        check_runs(WF_MODEL_APPLE2PLUS, basic_program(WF_PROGRAM_APPLESOFT, TEXT), options);
        wf_program moved = basic_program(WF_PROGRAM_APPLESOFT, TEXT);
        moved.segments[0].address = 0x4001;
        check_runs(WF_MODEL_APPLE2EE, moved, options);
    }
    check_runs(WF_MODEL_APPLE2E, basic_program(WF_PROGRAM_APPLESOFT, TEXT),
               (wf_master_options){.auto_run = true});
    check_runs(WF_MODEL_APPLE2EE, basic_program(WF_PROGRAM_APPLESOFT, TEXT),
               (wf_master_options){.grade = WF_GRADE_FAST});
    check_runs(WF_MODEL_APPLE1, basic_program(WF_PROGRAM_APPLE1_BASIC, TEXT),
               (wf_master_options){0});
}

TEST(a_binary_for_no_machine_in_particular_loads_on_every_apple_ii)
{
    shared_path("roms");
    wf_program program = random_binary(1, 0x0900, 40, false);
    for (wf_model model = WF_MODEL_APPLE2; model <= WF_MODEL_APPLE2EE; model++) {
        wf_buffer said = {0};
        wf_master_options options = {.grade = model % 2 ? WF_GRADE_FAST : WF_GRADE_ROM,
                                     .no_run = true};
        wf_machine *machine = follow(model, &program, 1, options, &said);
        assert_true(memory_holds(machine, &program));
        wf_machine_free(machine);
        wf_buffer_free(&said);
    }
    wf_program_free(&program);
}

TEST(one_tape_leads_from_prompt_to_prompt)
{
    shared_path("roms");
    wf_program programs[] = {random_binary(1, 0x0300, 20, false), random_binary(2, 0, 30, false),
                             random_binary(3, 0, 10, false)};
    programs[1].kind = WF_PROGRAM_SHAPES;
    programs[2].kind = WF_PROGRAM_ARRAY;
    static const uint8_t FORTY_TWO[] = {0x86, 0x28, 0, 0, 0};
    memcpy(programs[2].segments[0].bytes.data + sizeof FORTY_TWO, FORTY_TWO, sizeof FORTY_TWO);
    wf_buffer said = {0};
    wf_machine *machine =
        follow(WF_MODEL_APPLE2PLUS, programs, 3, (wf_master_options){.no_run = true}, &said);
    assert_null(strstr(wf_buffer_text(&said), "ERR"));
    assert_contains(type_and_wait(machine, "PRINT A(1)\n"), "\n42\n");
    programs[1].segments[0].address = 0xC000 - 30;
    assert_true(memory_holds(machine, &programs[0]) && memory_holds(machine, &programs[1]));
    wf_machine_free(machine);
    wf_buffer_free(&said);
    for (size_t i = 0; i < WF_COUNT(programs); i++) {
        wf_program_free(&programs[i]);
    }
}

TEST(a_fast_integer_program_goes_below_any_himem_that_has_room)
{
    shared_path("roms");
    wf_program programs[] = {random_binary(1, 0x0300, 20, false),
                             basic_program(WF_PROGRAM_INTEGER, TEXT)};
    wf_master master = make_master(programs, 2, (wf_master_options){.grade = WF_GRADE_FAST});
    test_audio audio = render_signal(&master.signal, master.rate_hz);
    const char *keys = strstr(wf_buffer_text(&master.loads[0].type), "CALL");
    require(keys);
    for (int roomy = 0; roomy < 2; roomy++) {
        wf_machine *machine = boot_real_machine(WF_MODEL_APPLE2, WF_PROMPT_INTEGER);
        type_and_wait(machine, roomy ? "HIMEM:4096\n" : "HIMEM:3024\n");
        assert_contains(play_into(machine, keys, audio, 1, 1, 20),
                        roomy ? "GOT 42" : "MEM FULL ERR");
        wf_machine_free(machine);
    }
    free(audio.samples);
    wf_master_free(&master);
    wf_program_free(&programs[0]);
    wf_program_free(&programs[1]);
}

TEST_MAIN(cmocka_unit_test(basic_loads_and_runs_at_every_speed),
          cmocka_unit_test(a_binary_for_no_machine_in_particular_loads_on_every_apple_ii),
          cmocka_unit_test(one_tape_leads_from_prompt_to_prompt),
          cmocka_unit_test(a_fast_integer_program_goes_below_any_himem_that_has_room))
