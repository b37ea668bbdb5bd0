#include "support/machines.h"

#include "support/harness.h"

enum { PATIENCE_CYCLES = 1000000000 };

static void place(wf_roms *roms, uint16_t address, const char *name)
{
    wf_buffer chip = read_whole_file(shared_path(name));
    wf_roms_place(roms, address, wf_buffer_bytes(&chip));
    wf_buffer_free(&chip);
}

void real_roms(wf_model model, wf_roms *roms)
{
    *roms = (wf_roms){0};
    switch (model) {
    case WF_MODEL_APPLE1:
        place(roms, 0xC100, "roms/apple1/aci.bin");
        place(roms, 0xE000, "roms/apple1/basic-d.bin");
        place(roms, 0xFF00, "roms/apple1/wozmon.bin");
        break;
    case WF_MODEL_APPLE2:
        place(roms, 0xD000, "roms/apple2/341-0016-00.d0");
        place(roms, 0xE000, "roms/images/341-000x_integer.rom");
        break;
    case WF_MODEL_APPLE2PLUS:
        place(roms, 0xD000, "roms/images/Apple2_Plus.rom");
        break;
    case WF_MODEL_APPLE2E:
        place(roms, 0xC000, "roms/images/Apple2e.rom");
        break;
    case WF_MODEL_APPLE2EE:
        place(roms, 0xC000, "roms/images/Apple2e_Enhanced.rom");
        break;
    default:
        break;
    }
}

wf_machine *boot_machine(wf_model model, const wf_roms *roms, wf_prompt prompt)
{
    wf_error error;
    wf_machine *machine = wf_machine_new(model, roms, &error);
    assert_ok(machine, error);
    assert_ok(wf_machine_boot(machine, prompt, &error), error);
    return machine;
}

wf_machine *boot_real_machine(wf_model model, wf_prompt prompt)
{
    wf_roms roms;
    real_roms(model, &roms);
    return boot_machine(model, &roms, prompt);
}

const char *type_and_wait(wf_machine *machine, const char *text)
{
    wf_machine_clear_output(machine);
    wf_machine_type(machine, text);
    assert_string_equal(wf_stop_name(wf_machine_run(machine, PATIENCE_CYCLES)), "idle");
    return wf_machine_output(machine);
}
