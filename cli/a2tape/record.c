#include "live/record.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "a2tape/reading.h"
#include "a2tape/table.h"
#include "a2tape/verbs.h"
#include "common/interrupt.h"
#include "common/options.h"
#include "common/playback.h"
#include "rescue/json.h"

enum { METER_COLUMNS = 30, METER_RANGE_DB = 60, MAX_CHANNELS = 8, DAY_SECONDS = 86400 };

static const struct {
    const char *name;  /* in JSON */
    const char *label; /* on the meter */
    const char *warning;
} VERDICTS[] = {
    [WF_LEVEL_WAITING] = {NULL, "waiting for the tape", NULL},
    [WF_LEVEL_NOTHING] = {"no-signal", "NO SIGNAL",
                          "nothing at all is arriving; check the cable and the --device"},
    [WF_LEVEL_GOOD] = {NULL, "good", NULL},
    [WF_LEVEL_QUIET] = {"quiet", "TOO QUIET", "the tape is too quiet; turn the deck up"},
    [WF_LEVEL_CLIPPING] = {"clipping", "CLIPPING", "the sound is clipping; turn the deck down"},
};

typedef struct display {
    const cli_args *args;
    const char *device;
    const char *path;
    bool json;
    int hushed; /* standard error is open only while we speak, to keep PortAudio off it */
    bool begun;
    bool warned[WF_COUNT(VERDICTS)];
    size_t overruns_told;
    size_t record_count;
    double held_db; /* the meter falls slowly, so that it can be read */
    double held_at;
} display;

static void draw_meter(display *shown, const wf_capture_state *state)
{
    enum { FALL_DB_PER_SECOND = 30 };
    const wf_meter *meter = &state->meter;
    double fallen = shown->held_db - (meter->seconds - shown->held_at) * FALL_DB_PER_SECOND;
    shown->held_db = shown->held_at == 0 ? meter->peak_db : fmax(meter->peak_db, fallen);
    shown->held_at = meter->seconds;
    double part = fmin(fmax(1 + shown->held_db / METER_RANGE_DB, 0), 1);
    long seconds = (long)meter->seconds;
    cli_progress(-1, "%3ld:%02ld [%-*.*s] %4.0f dB  %s", seconds / 60, seconds % 60, METER_COLUMNS,
                 (int)lround(part * METER_COLUMNS), "##############################",
                 shown->held_db,
                 state->end != WF_CAPTURE_RUNNING ? "finishing" : VERDICTS[meter->verdict].label);
}

static bool on_state(void *context, const wf_capture_state *state)
{
    display *shown = context;
    wf_restore_stderr(shown->hushed);
    if (!shown->begun && !shown->json) {
        cli_print("Recording from '%s' into %s. Start the tape; Ctrl-C ends the capture.\n",
                  shown->device, shown->path);
        fflush(stdout);
    }
    shown->begun = true;
    for (size_t i = 0; i < WF_COUNT(VERDICTS); i++) {
        if (VERDICTS[i].warning && state->first_at[i] > 0 && !shown->warned[i]) {
            cli_warn(shown->args, "at %.1f s, %s", state->first_at[i], VERDICTS[i].warning);
            shown->warned[i] = true;
        }
    }
    for (; shown->overruns_told < state->overrun_count; shown->overruns_told++) {
        cli_warn(shown->args, "overrun at %.1f s: some sound was lost; close busy programs",
                 state->overruns[shown->overruns_told]);
    }
    if (state->frames > 0) {
        draw_meter(shown, state);
    }
    shown->hushed = wf_hush_stderr();
    return !cli_interrupted();
}

static void on_record(void *context, size_t index, const wf_record *record, const char *path)
{
    display *shown = context;
    if (shown->json) {
        return;
    }
    wf_restore_stderr(shown->hushed);
    if (shown->record_count++ == 0) {
        a2tape_print_titles();
    }
    a2tape_print_record(index, record, path);
    fflush(stdout);
    shown->hushed = wf_hush_stderr();
}

static void on_trouble(void *context, const wf_error *trouble)
{
    display *shown = context;
    wf_restore_stderr(shown->hushed);
    cli_warn(shown->args, "%s (the capture is not affected)", trouble->message);
    shown->hushed = wf_hush_stderr();
}

static json_t *recorded_json(const display *shown, const wf_recorded *result)
{
    const wf_capture_state *state = &result->capture;
    json_t *overruns = json_array();
    for (size_t i = 0; i < state->overrun_count; i++) {
        wf_json_append(&overruns, wf_json_rounded(state->overruns[i], 3));
    }
    json_t *warnings = json_array();
    for (size_t i = 0; i < WF_COUNT(VERDICTS); i++) {
        if (VERDICTS[i].name && state->first_at[i] > 0) {
            wf_json_append(&warnings, json_pack("{s:s, s:o}", "kind", VERDICTS[i].name, "time",
                                                wf_json_rounded(state->first_at[i], 3)));
        }
    }
    json_t *object = wf_rescue_json(&result->rescue, &result->files);
    wf_json_set(&object, "capture", wf_json_text(shown->path));
    wf_json_set(&object, "device", wf_json_text(shown->device));
    wf_json_set(&object, "seconds", wf_json_rounded(state->meter.seconds, 3));
    wf_json_set(&object, "stop", json_string(wf_capture_end_name(state->end)));
    wf_json_set(&object, "overruns", overruns);
    wf_json_set(&object, "warnings", warnings);
    return object;
}

static cli_exit report(const display *shown, const wf_recorded *result)
{
    const wf_capture_state *state = &result->capture;
    double seconds = (double)state->frames / state->meter.rate_hz;
    bool cut_short = state->end == WF_CAPTURE_DEVICE_LOST || state->end == WF_CAPTURE_WRITE_FAILED;
    if (cut_short) {
        cli_warn(shown->args, "%s. The first %.1f s are safe in %s", state->failure.message,
                 seconds, shown->path);
    }
    if (!result->saved) {
        cli_warn(shown->args, "get the programs from the capture with: a2tape decode %s",
                 shown->path);
        return CLI_EXIT_FAILED;
    }
    bool trusted = wf_rescue_trusted(&result->rescue) && !cut_short && state->overrun_count == 0;
    cli_exit status = state->end == WF_CAPTURE_WRITE_FAILED ? CLI_EXIT_FAILED
                      : trusted                             ? CLI_EXIT_OK
                                                            : CLI_EXIT_PROBLEM;
    if (shown->json) {
        return cli_print_json(shown->args, recorded_json(shown, result), status);
    }
    cli_print("\nKept %.1f s in %s%s.\n\n", seconds, shown->path,
              state->end == WF_CAPTURE_SILENCE ? ", until the tape fell silent" : "");
    a2tape_print_rescue(&result->rescue, &result->files, result->folder);
    return status;
}

static bool read_options(const cli_args *args, wf_record_options *options,
                         wf_device_options *device, int *bits, wf_error *error)
{
    static const char *const DEPTHS[] = {"16", "24", NULL};
    wf_rescue_options decoding = {0};
    long long rate = 0;
    long long channels = 0;
    int depth = 0;
    bool done =
        a2tape_decoder_options(args, &decoding, error) &&
        cli_real(args, "seconds", 0.1, DAY_SECONDS, &options->limits.seconds, error) &&
        cli_real(args, "silence", 0.1, DAY_SECONDS, &options->limits.silence_seconds, error) &&
        cli_integer(args, "rate", WF_MIN_RATE_HZ, WF_MAX_RATE_HZ, &rate, error) &&
        cli_integer(args, "channels", 1, MAX_CHANNELS, &channels, error) &&
        cli_choice(args, "bits", DEPTHS, &depth, error);
    options->decoder = decoding.decoder;
    options->decoder.threads = 1; /* keeps up with any deck, in the least memory */
    options->form = cli_flag(args, "raw") ? WF_SAVE_RAW : WF_SAVE_NAMED;
    *device = (wf_device_options){.direction = WF_DEVICE_INPUT,
                                  .name = cli_value(args, "device"),
                                  .rate_hz = (int)rate,
                                  .channels = (int)channels};
    *bits = depth == 0 ? 16 : 24;
    return done;
}

static cli_exit record_to(const cli_args *args, const char *path)
{
    display shown = {.args = args, .path = path, .json = cli_flag(args, "json")};
    wf_record_options options = {.path = path,
                                 .policy = cli_write_policy(args),
                                 .on_state = on_state,
                                 .on_record = on_record,
                                 .on_trouble = on_trouble,
                                 .context = &shown};
    wf_device_options wanted;
    int bits = 0;
    wf_error error;
    wf_device *device = read_options(args, &options, &wanted, &bits, &error) &&
                                wf_record_allowed(path, &options.policy, &error)
                            ? wf_device_open(&wanted, &error)
                            : NULL;
    if (!device) {
        return cli_fail(args, &error);
    }
    cli_catch_interrupts();
    signal(SIGPIPE, SIG_IGN); /* the capture outlives whatever was reading our output */
    shown.device = wf_device_name(device);
    wf_capture_input input = wf_record_input(device, bits);
    wf_recorded result;
    shown.hushed = wf_hush_stderr();
    bool began = wf_record_live(&input, &options, &result, &error);
    wf_restore_stderr(shown.hushed);
    cli_progress_end();
    cli_exit status = began ? report(&shown, &result) : cli_fail(args, &error);
    wf_recorded_free(&result);
    wf_device_close(device);
    return status;
}

static cli_exit run(const cli_args *args)
{
    char *path = wf_record_path(cli_value(args, "output"));
    cli_exit status = path ? record_to(args, path) : cli_fail_memory(args);
    free(path);
    return status;
}

const cli_verb a2tape_record = {
    .name = "record",
    .operands = "",
    .summary = "digitize a cassette straight from the deck",
    .description =
        "Shows the level, and announces and saves each record as it ends. When the capture ends, "
        "the programs are saved as decode would save them. Everything goes beside the capture, a "
        "WAV file that is always kept and stays readable whatever stops the recorder.\n\n"
        "The exit status is 1 if no record was found, one is not trusted, sound was lost or the "
        "device went away.",
    .options =
        (const cli_option[]){
            CLI_OPTION_OUTPUT("PATH", "the capture, as NAME.wav or a folder (default: "
                                      "tape-DATE-TIME.wav here)"),
            CLI_OPTION_DEVICE,
            {"seconds", 0, "N", "stop after N seconds"},
            {"silence", 0, "N", "stop once the tape has been heard and then silent for N seconds"},
            {"rate", 0, "HZ", "samples a second (default: 48000 if the device can)"},
            {"channels", 0, "N", "channels to capture (default: 2 if the device has them)"},
            {"bits", 0, "N", "16 or 24 bits to a sample (default: 16)"},
            {"machine", 0, "M", "read every record as apple1 or apple2 (default: recognised)"},
            {"raw", 0, NULL, "save only the records, not the programs"},
            CLI_OPTION_FORCE,
            CLI_OPTION_JSON,
            {0}},
    .examples = "a2tape record -o side-a.wav\n"
                "a2tape record -o shoebox --device USB --silence 60",
    .run = run,
};
