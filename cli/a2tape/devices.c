#include <stdlib.h>

#include "a2tape/verbs.h"
#include "audio/device.h"
#include "common/options.h"
#include "common/print.h"

static json_t *devices_json(const wf_device_info *devices, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        const wf_device_info *device = &devices[i];
        wf_json_append(&list,
                       json_pack("{s:i, s:o, s:o, s:i, s:i, s:i, s:b, s:b}", "number",
                                 device->number, "name", wf_json_text(device->name), "system",
                                 wf_json_text(device->system), "inputs", device->input_channels,
                                 "outputs", device->output_channels, "rate", device->rate_hz,
                                 "default_input", device->default_input, "default_output",
                                 device->default_output));
    }
    return json_pack("{s:o}", "devices", list);
}

static const char *ability(int channels, bool usual)
{
    return channels <= 0 ? "-" : usual ? "default" : "yes";
}

static void print_devices(const wf_device_info *devices, size_t count)
{
    cli_print_coloured(CLI_BOLD, "%3s  %-7s  %-7s  %6s  %s\n", "#", "records", "plays", "Hz",
                       "name");
    for (const wf_device_info *device = devices; device < devices + count; device++) {
        cli_print("%3d  %-7s  %-7s  %6d  %s (%s)\n", device->number,
                  ability(device->input_channels, device->default_input),
                  ability(device->output_channels, device->default_output), device->rate_hz,
                  device->name, device->system);
    }
}

static cli_exit run(const cli_args *args)
{
    wf_device_info *devices = NULL;
    size_t count = 0;
    wf_error error;
    if (!wf_device_list(&devices, &count, &error)) {
        return cli_fail(args, &error);
    }
    cli_exit status = count > 0 ? CLI_EXIT_OK : CLI_EXIT_PROBLEM;
    if (cli_flag(args, "json")) {
        status = cli_print_json(args, devices_json(devices, count), status);
    } else if (count > 0) {
        print_devices(devices, count);
    } else {
        cli_print("There is no sound device. Plug one in, or work with audio files through "
                  "a2tape decode and encode.\n");
    }
    free(devices);
    return status;
}

const cli_verb a2tape_devices = {
    .name = "devices",
    .operands = "",
    .summary = "list the sound devices that can record and play",
    .description = "Give record, play or level a device's number, its name, or any part of the "
                   "name that no other has. Numbers can change when something is plugged in. The "
                   "exit status is 1 if there is no device.",
    .options = (const cli_option[]){CLI_OPTION_JSON, {0}},
    .examples = "a2tape devices\n"
                "a2tape record --device USB",
    .run = run,
};
