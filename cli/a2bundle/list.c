#include <inttypes.h>

#include "a2bundle/show.h"
#include "a2bundle/verbs.h"
#include "bundle/bundle.h"
#include "common/options.h"

static json_t *listing_json(const wf_bundle *bundle)
{
    json_t *files = json_array();
    for (size_t i = 0; i < bundle->bag.count; i++) {
        const wf_bag_file *file = &bundle->bag.files[i];
        const char *sha256 = file->listed.hex[WF_SHA256];
        wf_json_append(&files,
                       json_pack("{s:o, s:I, s:s?}", "file", wf_json_text(file->path), "length",
                                 (json_int_t)file->entry->size, "sha256", *sha256 ? sha256 : NULL));
    }
    return json_pack("{s:O, s:o, s:o}", "manifest", bundle->view.manifest, "files", files,
                     "problems", a2bundle_problems_json(&bundle->bag.problems));
}

static cli_exit show(const cli_args *args, const wf_bundle *bundle)
{
    const wf_bag *bag = &bundle->bag;
    cli_exit status = bag->problems.total > 0 ? CLI_EXIT_PROBLEM : CLI_EXIT_OK;
    if (cli_flag(args, "json")) {
        return cli_print_json(args, listing_json(bundle), status);
    }
    if (!a2bundle_print_summary(bundle->view.manifest)) {
        return cli_fail_memory(args);
    }
    cli_print("\nFiles:\n");
    for (size_t i = 0; i < bag->count; i++) {
        if (wf_bag_is_payload(bag->files[i].path)) {
            cli_print("%12" PRIu64 "  %s\n", bag->files[i].entry->size, bag->files[i].path);
        }
    }
    if (bag->problems.total > 0) {
        cli_print_coloured(CLI_RED, "\nThe bundle is damaged:\n");
        a2bundle_print_problems(&bag->problems);
    }
    return status;
}

static cli_exit run(const cli_args *args)
{
    wf_error error;
    wf_bundle bundle;
    cli_exit status = wf_bundle_open(args->operands[0], &bundle, &error)
                          ? show(args, &bundle)
                          : a2bundle_fail(args, args->operands[0], &error);
    wf_bundle_close(&bundle);
    return status;
}

const cli_verb a2bundle_list = {
    .name = "list",
    .operands = "BUNDLE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "show what a bundle holds, and how to load it",
    .description = "Reads only the manifests, so it is quick, and no substitute for verify.",
    .options = (const cli_option[]){CLI_OPTION_JSON, {0}},
    .examples = "a2bundle list breakout.zip",
    .run = run,
};
