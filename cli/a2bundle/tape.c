#include <stdlib.h>

#include "a2bundle/verbs.h"
#include "base/file.h"
#include "common/bundles.h"
#include "common/options.h"
#include "common/print.h"

static cli_exit write_tape(const cli_args *args, const cli_bundle_tape *made, cli_audio_file *file)
{
    const wf_master *master = &made->tape.master;
    wf_error error;
    if (!cli_audio_file_save(args, file, &master->signal, master->rate_hz, &error)) {
        return cli_fail(args, &error);
    }
    if (cli_flag(args, "json")) {
        json_t *object = cli_bundle_tape_json(made);
        wf_json_set(&object, "file", wf_json_text(file->path));
        return cli_print_json(args, object, made->status);
    }
    cli_print("Wrote %s: %.1f seconds at %d Hz.\n", file->path, master->signal.seconds,
              master->rate_hz);
    cli_bundle_tape_print(made);
    return made->status;
}

static cli_exit run(const cli_args *args)
{
    const char *operand = args->operands[0];
    char *stem = wf_path_stem(wf_is_standard_stream(operand) ? "tape" : operand);
    wf_error error;
    cli_audio_file file;
    bool chosen =
        (stem || wf_fail_memory(&error)) && cli_audio_file_choose(args, stem, &file, &error);
    free(stem);
    if (!chosen) {
        return cli_fail(args, &error);
    }
    cli_bundle_tape made;
    cli_exit status = cli_bundle_tape_make(args, &made);
    if (status == CLI_EXIT_OK) {
        status = write_tape(args, &made, &file);
        cli_bundle_tape_free(&made);
    }
    free(file.path);
    return status;
}

const cli_verb a2bundle_tape = {
    .name = "tape",
    .operands = "BUNDLE[@ADDR]",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "make clean audio of a bundle's programs for a real machine",
    .description =
        "Writes all the programs as 'a2tape encode' would, and says what to type. Where that "
        "cannot "
        "be done, as when an address is not known or a loader reads the rest, the tape's own "
        "records are written afresh. For the original recording, use extract.",
    .options =
        (const cli_option[]){CLI_OPTION_OUTPUT("AUDIO", "a .wav, .aiff or .flac file, a "
                                                        "folder, or - (default: BUNDLE.wav)"),
                             CLI_OPTION_BUNDLE_PROGRAM,
                             CLI_OPTIONS_MASTERING,
                             CLI_OPTIONS_AUDIO_FILE,
                             CLI_OPTION_FORCE,
                             CLI_OPTION_JSON,
                             {0}},
    .examples = "a2bundle tape breakout.zip -o breakout.wav\n"
                "a2bundle tape games.zip --program 2 --fast -o game.wav",
    .run = run,
};
