#include <stdlib.h>

#include "a2tape/verbs.h"
#include "common/mastering.h"
#include "common/options.h"
#include "common/playback.h"
#include "master/level.h"

enum { DEFAULT_SECONDS = 120, MAX_SECONDS = 3600 };

static void print_instructions(wf_model model, const wf_level_test *test)
{
    cli_print("On the %s, type:\n", wf_model_title(model ? model : WF_MODEL_APPLE2));
    cli_print_keys(wf_buffer_text(&test->type));
    cli_print("It prints a digit every second or so, until you press RESET. With the signal "
              "playing:\n"
              "    0       nothing is heard: check the cable, the jack and the mute\n"
              "    1 to %d  too quiet\n"
              "    %d to %d  good: leave the volume there\n"
              "    %d or %d  too loud\n"
              "Digits that jump about, or letters, mean hum or noise.\n",
              WF_LEVEL_LEAST_GOOD - 1, WF_LEVEL_LEAST_GOOD, WF_LEVEL_MOST_GOOD,
              WF_LEVEL_MOST_GOOD + 1, WF_LEVEL_STEPS);
}

static json_t *test_json(wf_model model, const wf_level_test *test)
{
    return json_pack(
        "{s:s, s:o, s:o, s:[i,i]}", "machine", wf_model_name(model ? model : WF_MODEL_APPLE2),
        "seconds", wf_json_rounded(test->signal.seconds, 3), "type",
        wf_json_text(wf_buffer_text(&test->type)), "good", WF_LEVEL_LEAST_GOOD, WF_LEVEL_MOST_GOOD);
}

static cli_exit write_test(const cli_args *args, wf_model model, const wf_level_test *test)
{
    wf_error error;
    cli_audio_file file;
    cli_exit status = CLI_EXIT_OK;
    if (!cli_audio_file_choose(args, "level", &file, &error) ||
        !cli_audio_file_save(args, &file, &test->signal, test->rate_hz, &error)) {
        status = cli_fail(args, &error);
    } else if (cli_flag(args, "json")) {
        json_t *object = test_json(model, test);
        wf_json_set(&object, "file", wf_json_text(file.path));
        status = cli_print_json(args, object, status);
    } else {
        cli_print("Wrote %s: %.0f seconds.\n\n", file.path, test->signal.seconds);
        print_instructions(model, test);
    }
    free(file.path);
    return status;
}

/* Ctrl-C is the usual way to end the test, and a gap in it does no harm. */
static cli_exit play_test(const cli_args *args, wf_model model, const wf_level_test *test)
{
    bool json = cli_flag(args, "json");
    if (!json) {
        print_instructions(model, test);
        cli_print("Press Ctrl-C here when the volume is right.\n");
    }
    wf_error error;
    wf_playback playback;
    if (!cli_play_signal(args, &test->signal, test->rate_hz, &playback, &error)) {
        return cli_fail(args, &error);
    }
    if (!json) {
        return CLI_EXIT_OK;
    }
    json_t *object = test_json(model, test);
    cli_playback_json(&object, &playback);
    return cli_print_json(args, object, CLI_EXIT_OK);
}

static cli_exit run(const cli_args *args)
{
    bool to_file = cli_value(args, "output") != NULL;
    if (to_file && (cli_value(args, "device") || cli_value(args, "volume"))) {
        return cli_usage_error(args, "--device and --volume are for playing, and -o writes a file");
    }
    wf_error error;
    wf_model model = WF_MODEL_UNKNOWN;
    double seconds = DEFAULT_SECONDS;
    wf_level_test test;
    if (!cli_machine(args, &model, &error) ||
        !cli_real(args, "seconds", 1, MAX_SECONDS, &seconds, &error) ||
        !wf_level_test_make(model, cli_flag(args, "fast"), seconds, &test, &error)) {
        return cli_fail(args, &error);
    }
    cli_exit status = to_file ? write_test(args, model, &test) : play_test(args, model, &test);
    wf_level_test_free(&test);
    return status;
}

const cli_verb a2tape_level = {
    .name = "level",
    .operands = "",
    .summary = "find the volume at which the Apple hears a tape properly",
    .description =
        "Plays a test signal, and gives a few lines to type in. The Apple then shows a digit "
        "that rises with the volume, so that too quiet and too loud can be told apart.\n\n"
        "To test a phone or a cassette deck, write the signal to a file with -o and play that.",
    .options =
        (const cli_option[]){
            CLI_OPTION_MACHINE,
            {"fast", 0, NULL, "test at a fast tape's highest pitch, which some players lose"},
            {"seconds", 0, "N", "how long the signal lasts (default: 120)"},
            CLI_OPTION_DEVICE,
            CLI_OPTION_VOLUME,
            CLI_OPTION_OUTPUT("AUDIO", "write the signal to a file, in place of playing it"),
            CLI_OPTIONS_AUDIO_FILE,
            CLI_OPTION_FORCE,
            CLI_OPTION_JSON,
            {0}},
    .examples = "a2tape level\n"
                "a2tape level --machine apple1 -o level.wav",
    .run = run,
};
