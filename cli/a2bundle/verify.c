#include "bundle/verify.h"

#include <inttypes.h>
#include <stdlib.h>

#include "a2bundle/show.h"
#include "a2bundle/verbs.h"
#include "common/options.h"
#include "common/roms.h"

static cli_exit status_of(const wf_bundle_verification *bundle)
{
    return bundle->refused              ? CLI_EXIT_FAILED
           : bundle->problems.total > 0 ? CLI_EXIT_PROBLEM
                                        : CLI_EXIT_OK;
}

static json_t *deep_json(const wf_deep_result *result)
{
    const char *outcome = wf_deep_outcome_name(result->outcome);
    return outcome ? json_pack("{s:s, s:o}", "result", outcome, "text", wf_json_text(result->words))
                   : json_null();
}

static json_t *bundle_json(const wf_bundle_verification *bundle)
{
    static const char *const VERDICTS[] = {"good", "damaged", "refused"};
    json_t *item = json_pack("{s:o, s:s}", "file", wf_json_text(bundle->path), "verdict",
                             VERDICTS[status_of(bundle)]);
    wf_json_set(&item, "error", wf_json_text(bundle->refused ? bundle->error.message : NULL));
    wf_json_set(&item, "title", wf_json_text(bundle->title[0] ? bundle->title : NULL));
    wf_json_set(&item, "files", json_integer((json_int_t)bundle->files));
    wf_json_set(&item, "bytes", json_integer((json_int_t)bundle->bytes));
    wf_json_set(&item, "holds_untrusted", json_boolean(bundle->holds_untrusted));
    wf_json_set(&item, "problems", a2bundle_problems_json(&bundle->problems));
    wf_json_set(&item, "decode", deep_json(&bundle->decode));
    wf_json_set(&item, "behaviour", deep_json(&bundle->behaviour));
    return item;
}

static void print_deep(const char *what, const wf_deep_result *result)
{
    if (result->outcome != WF_DEEP_UNASKED) {
        cli_print("  %s: ", what);
        cli_print_coloured(CLI_YELLOW, "%s",
                           result->outcome == WF_DEEP_SKIPPED ? "not repeated: " : "");
        cli_print("%s\n", result->words);
    }
}

static void print_bundle(const wf_bundle_verification *bundle)
{
    cli_print("%s: ", bundle->path);
    if (bundle->problems.total > 0) {
        cli_print_coloured(CLI_RED, "DAMAGED");
        cli_print("; get another copy, or save what is whole with a2bundle extract\n");
        a2bundle_print_problems(&bundle->problems);
    } else {
        cli_print_coloured(CLI_GREEN, "good");
        cli_print("; %zu files of %" PRIu64 " bytes in all, complete and unchanged\n",
                  bundle->files, bundle->bytes);
    }
    print_deep("decoding", &bundle->decode);
    print_deep("behaviour check", &bundle->behaviour);
    if (!bundle->has_tag_manifests) {
        cli_print("  it has no tag manifests, so only the files in data/ could be checked\n");
    }
    if (bundle->holds_untrusted) {
        cli_print(
            "  it was made from a tape that could not all be read; a2bundle list says more\n");
    }
}

static cli_exit run(const cli_args *args)
{
    wf_error error;
    cli_rom_paths roms;
    wf_verify_options options = {.deep = cli_flag(args, "deep")};
    if (!cli_jobs(args, &options.threads, &error) ||
        !cli_rom_request(args, &roms, &options.roms, &error)) {
        return cli_fail(args, &error);
    }
    wf_bundle_verification *bundles = calloc(args->operand_count, sizeof *bundles);
    if (!bundles) {
        return cli_fail_memory(args);
    }
    for (size_t i = 0; i < args->operand_count; i++) {
        bundles[i].path = args->operands[i];
    }
    cli_progress(-1, "verifying");
    wf_bundles_verify(bundles, args->operand_count, &options);
    cli_progress_end();

    bool json = cli_flag(args, "json");
    json_t *list = json_array();
    cli_exit status = CLI_EXIT_OK;
    for (wf_bundle_verification *bundle = bundles; bundle < bundles + args->operand_count;
         bundle++) {
        status = status_of(bundle) > status ? status_of(bundle) : status;
        wf_json_append(&list, bundle_json(bundle));
        if (bundle->refused) {
            cli_fail(args, &bundle->error);
        } else if (!json) {
            print_bundle(bundle);
        }
        wf_problems_free(&bundle->problems);
    }
    if (json && (status != CLI_EXIT_FAILED || args->operand_count > 1)) {
        status = cli_print_json(args, json_pack("{s:O}", "bundles", list), status);
    }
    json_decref(list);
    free(bundles);
    return status;
}

const cli_verb a2bundle_verify = {
    .name = "verify",
    .operands = "BUNDLE...",
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .summary = "check that bundles are complete and unchanged",
    .description =
        "Holds every file to its SHA-256 and SHA-512, and finds any that is missing or added. "
        "Several bundles are checked at once.\n\n"
        "The exit status is 1 if a bundle is damaged, and 2 if one could not be opened. A "
        "behaviour "
        "check that cannot be repeated for want of its ROM is reported, but is no damage.",
    .options = (const cli_option[]){{"deep", 0, NULL,
                                     "also decode the audio again, and repeat the behaviour check"},
                                    CLI_OPTION_ROM,
                                    CLI_OPTION_JOBS,
                                    CLI_OPTION_JSON,
                                    {0}},
    .examples = "a2bundle verify collection/*.zip\n"
                "a2bundle verify --deep breakout.zip --rom roms/",
    .run = run,
};
