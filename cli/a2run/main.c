#include <stdlib.h>
#include <string.h>

#include "a2run/operands.h"
#include "common/bundles.h"
#include "common/print.h"
#include "run/roms.h"

static cli_exit run_programs(const cli_args *args)
{
    if (cli_has_bundle(args)) {
        return cli_run_bundle(args);
    }
    a2run_operands operands = {0};
    wf_error error;
    cli_exit status;
    if (a2run_operands_load(args, &operands, &error)) {
        status = cli_run(
            args, &(cli_run_input){.programs = operands.programs,
                                   .program_count = operands.count,
                                   .damaged = operands.damaged,
                                   .signal = operands.tape.part_count ? &operands.tape : NULL});
    } else {
        status = cli_fail(args, &error);
    }
    a2run_operands_free(&operands);
    return status;
}

/* An operand that is a ROM counts as a --rom. */
static cli_exit run(const cli_args *args)
{
    static const cli_option ROM = CLI_OPTION_ROM;
    wf_error error;
    wf_model model = WF_MODEL_UNKNOWN;
    if (!cli_run_machine(args, &model, &error)) {
        return cli_fail(args, &error);
    }
    const char **operands = calloc(args->operand_count + 1, sizeof *operands);
    cli_setting *settings = calloc(args->setting_count + args->operand_count + 1, sizeof *settings);
    if (!operands || !settings) {
        free(operands);
        free(settings);
        return cli_fail_memory(args);
    }
    memcpy(settings, args->settings, args->setting_count * sizeof *settings);
    cli_args sorted = *args;
    sorted.operands = operands;
    sorted.operand_count = 0;
    sorted.settings = settings;
    for (size_t i = 0; i < args->operand_count; i++) {
        if (model != WF_MODEL_BARE && wf_session_is_rom(args->operands[i])) {
            settings[sorted.setting_count++] = (cli_setting){&ROM, args->operands[i]};
        } else {
            operands[sorted.operand_count++] = args->operands[i];
        }
    }
    cli_exit status = run_programs(&sorted);
    free(operands);
    free(settings);
    return status;
}

static const char SUMMARY[] = "run a program, a tape or a ROM on an emulated Apple";

static const char EXAMPLES[] =
    "a2run breakout.wav --rom roms/\n"
    "a2run game.bin@800 --cycles 5000000 --screenshot game.png\n"
    "a2run hello.bas --type 'LIST\\n'\n"
    "a2run --machine apple2 --tape side-a.wav --type '800.FFFR\\n' --dump 800.FFF=read.bin\n"
    "a2run test.bin@400 --machine bare --trace";

static const cli_verb RUN = {
    .operands = "[PROGRAM...]",
    .max_operands = CLI_ANY_NUMBER,
    .summary = SUMMARY,
    .description =
        "Each PROGRAM is FILE[@ADDR] in any container, a recording, which is decoded, or a bundle. "
        "They are loaded and the last is started, with RUN if it is BASIC. With none, the machine "
        "is just switched on. BASIC needs a dump of Apple's ROM; all else also runs on the "
        "built-in firmware. A known ROM may be named without --rom.\n\n"
        "On a terminal the machine is yours, at its true speed, until you press Ctrl-]. Elsewhere, "
        "or with --type, --cycles, --trace or --json, it runs flat out until the program returns, "
        "waits for a key, jumps to itself, meets a BRK, jams or runs out of cycles; then what it "
        "printed is shown.\n\n"
        "The exit status is 1 if the processor jammed, the recording was damaged, or there was no "
        "tape to save.",
    .options =
        (const cli_option[]){
            CLI_RUN_OPTIONS,
            {"program", 0, "N",
             "which of a recording's or bundle's programs to run, not counting copies "
             "(default: the first sound one)"},
            {0}},
    .examples = EXAMPLES,
    .run = run,
};

static const cli_tool TOOL = {
    .name = "a2run",
    .summary = SUMMARY,
    .verbs = (const cli_verb *const[]){&RUN, NULL},
    .examples = EXAMPLES,
};

int main(int argc, char **argv)
{
    return cli_main(&TOOL, argc, argv);
}
