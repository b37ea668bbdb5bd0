#include <stdlib.h>

#include "a2bundle/show.h"
#include "a2bundle/verbs.h"
#include "base/file.h"
#include "bundle/bundle.h"
#include "common/options.h"

static cli_exit report(const cli_args *args, const char *folder, size_t count,
                       const wf_problems *problems)
{
    cli_exit status = problems->total > 0 ? CLI_EXIT_PROBLEM : CLI_EXIT_OK;
    if (cli_flag(args, "json")) {
        return cli_print_json(args,
                              json_pack("{s:o, s:I, s:o}", "folder", wf_json_text(folder), "files",
                                        (json_int_t)count, "problems",
                                        a2bundle_problems_json(problems)),
                              status);
    }
    cli_print("Unpacked %zu files into %s.\n", count, folder);
    if (problems->total > 0) {
        cli_print_coloured(CLI_RED, "The bundle is damaged");
        cli_print(", and what fails its hash was left out:\n");
        a2bundle_print_problems(problems);
    }
    return status;
}

static cli_exit run(const cli_args *args)
{
    const char *parent = cli_flag(args, "output") ? cli_value(args, "output") : "";
    if (wf_is_standard_stream(parent)) {
        return cli_usage_error(args, "a bundle is many files, so -o must name a folder");
    }
    wf_error error;
    wf_write_policy policy = cli_write_policy(args);
    char *folder = NULL;
    size_t count = 0;
    wf_bundle bundle;
    bool done = wf_bundle_open_damaged(args->operands[0], &bundle, &error) &&
                wf_bundle_extract(&bundle, parent, &policy, &folder, &count, &error);
    cli_exit status = done ? report(args, folder, count, &bundle.bag.problems)
                           : a2bundle_fail(args, args->operands[0], &error);
    wf_bundle_close(&bundle);
    free(folder);
    return status;
}

const cli_verb a2bundle_extract = {
    .name = "extract",
    .operands = "BUNDLE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "unpack a bundle, checking each file",
    .description = "Makes the bag's own folder, as unzip would. From a damaged bundle it unpacks "
                   "the files that are still right, and the exit status is 1.",
    .options = (const cli_option[]){CLI_OPTION_OUTPUT("DIR", "where to make it (default: here)"),
                                    CLI_OPTION_FORCE,
                                    CLI_OPTION_JSON,
                                    {0}},
    .examples = "a2bundle extract breakout.zip -o unpacked",
    .run = run,
};
