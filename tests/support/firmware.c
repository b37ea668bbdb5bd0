#include "support/firmware.h"

#include <string.h>

#include "firmware/firmware.h"

static void firmware_roms(wf_model model, wf_roms *roms)
{
    *roms = (wf_roms){.builtin = true};
    if (model == WF_MODEL_APPLE1) {
        wf_roms_place(roms, WF_FIRMWARE_APPLE1_MONITOR_ADDRESS, wf_firmware_apple1_monitor);
        wf_roms_place(roms, WF_FIRMWARE_APPLE1_CASSETTE_ADDRESS, wf_firmware_apple1_cassette);
    } else {
        wf_roms_place(roms, WF_FIRMWARE_APPLE2_ADDRESS, wf_firmware_apple2);
    }
}

wf_machine *boot_firmware(wf_model model)
{
    wf_roms roms;
    firmware_roms(model, &roms);
    return boot_machine(model, &roms, WF_PROMPT_MONITOR);
}

static wf_cpu *cpu_with(const wf_roms *roms)
{
    wf_cpu *cpu = calloc(1, sizeof *cpu);
    require(cpu);
    memcpy(cpu->memory + WF_ROM_BASE, roms->bytes, WF_ROM_BYTES);
    cpu->stop_at_brk = true;
    return cpu;
}

wf_cpu *firmware_cpu(void)
{
    wf_roms roms;
    firmware_roms(WF_MODEL_APPLE2, &roms);
    return cpu_with(&roms);
}

wf_cpu *original_cpu(void)
{
    wf_roms roms;
    real_roms(WF_MODEL_APPLE2, &roms);
    return cpu_with(&roms);
}

twins boot_twins(wf_model model)
{
    twins pair;
    pair.original = boot_real_machine(model, WF_PROMPT_MONITOR);
    pair.ours = boot_firmware(model);
    if (model != WF_MODEL_APPLE1) {
        type_on_twins(pair, "FC58G\n"); /* Apple's does not clear the screen at power-on */
    }
    return pair;
}

void free_twins(twins pair)
{
    wf_machine_free(pair.original);
    wf_machine_free(pair.ours);
}

void write_twins(twins pair, uint16_t address, wf_bytes bytes)
{
    wf_machine_write(pair.original, address, bytes);
    wf_machine_write(pair.ours, address, bytes);
}

const char *type_on_twins(twins pair, const char *text)
{
    const char *expected = type_and_wait(pair.original, text);
    const char *found = type_and_wait(pair.ours, text);
    if (strcmp(found, expected) != 0) {
        fail_msg("after typing:\n%s\nApple's printed:\n%s\nours printed:\n%s", text, expected,
                 found);
    }
    return found;
}

void assert_twins_agree(twins pair, uint16_t first, uint16_t last, const char *context)
{
    const uint8_t *expected = wf_machine_cpu(pair.original)->memory;
    const uint8_t *found = wf_machine_cpu(pair.ours)->memory;
    if (memcmp(expected + first, found + first, last - first + 1U) == 0) {
        return;
    }
    while (expected[first] == found[first]) {
        first++;
    }
    fail_msg("%s: $%04X is $%02X, and $%02X with Apple's", context, first, found[first],
             expected[first]);
}
