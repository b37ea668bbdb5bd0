#include <stdlib.h>

#include "a2bundle/show.h"
#include "a2bundle/verbs.h"
#include "bundle/bundle.h"
#include "common/options.h"

static cli_exit learn_one(const cli_args *args, const char *path, json_t **list)
{
    wf_error error;
    wf_write_policy policy = cli_write_policy(args);
    wf_known_tapes learned = {0};
    char *saved = NULL;
    wf_bundle bundle;
    bool done = wf_bundle_open(path, &bundle, &error) &&
                wf_bundle_learn(&bundle, &policy, &learned, &saved, &error);
    for (size_t i = 0; done && i < learned.count; i++) {
        const wf_known_tape *tape = &learned.items[i];
        wf_json_append(list, json_pack("{s:o, s:o, s:s, s:o}", "bundle", wf_json_text(path),
                                       "title", wf_json_text(tape->title), "sha256", tape->sha256,
                                       "file", wf_json_text(saved)));
        if (!cli_flag(args, "json")) {
            cli_print("%s is now known by its %zu bytes, in %s\n", tape->title, tape->length,
                      saved);
        }
    }
    cli_exit status = done ? CLI_EXIT_OK : a2bundle_fail(args, path, &error);
    if (done && learned.count == 0) {
        cli_warn(args, "%s has no trusted program of one piece, so nothing was learned", path);
        status = CLI_EXIT_PROBLEM;
    }
    wf_bundle_close(&bundle);
    wf_known_tapes_free(&learned);
    free(saved);
    return status;
}

static cli_exit run(const cli_args *args)
{
    json_t *list = json_array();
    cli_exit status = CLI_EXIT_OK;
    for (size_t i = 0; i < args->operand_count; i++) {
        cli_exit one = learn_one(args, args->operands[i], &list);
        status = one > status ? one : status;
    }
    if (cli_flag(args, "json") && status != CLI_EXIT_FAILED) {
        status = cli_print_json(args, json_pack("{s:O}", "programs", list), status);
    }
    json_decref(list);
    return status;
}

const cli_verb a2bundle_learn = {
    .name = "learn",
    .operands = "BUNDLE...",
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .summary = "add your bundles to the catalog of known tapes",
    .description =
        "From then on, decode and create recognise any recording of these programs, and give their "
        "titles and addresses. Each bundle becomes a small text file in windfall/tapes under your "
        "XDG data folder, or in $WINDFALL_TAPES; delete the file to forget the tape.",
    .options = (const cli_option[]){CLI_OPTION_FORCE, CLI_OPTION_JSON, {0}},
    .examples = "a2bundle learn collection/*.zip",
    .run = run,
};
