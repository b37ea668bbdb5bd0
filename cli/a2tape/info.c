#include "a2tape/digitize.h"
#include "a2tape/verbs.h"

static cli_exit run(const cli_args *args)
{
    return a2tape_digitize(args, A2TAPE_INFO);
}

const cli_verb a2tape_info = {
    .name = "info",
    .operands = "AUDIO...",
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .summary = "say what is on a recording, and in what state",
    .description = "Reads the tape exactly as decode does, but saves no programs.",
    .options = (const cli_option[]){A2TAPE_OPTIONS_TELLING, A2TAPE_OPTIONS_DECODER, {0}},
    .examples = "a2tape info side-a.wav\n"
                "a2tape info side-a.wav --report side-a.html",
    .run = run,
};
