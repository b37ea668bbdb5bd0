#include "a2tape/verbs.h"
#include "common/print.h"

static cli_exit run(const cli_args *args)
{
    return cli_usage_error(args, "this verb is not built yet");
}

const cli_verb a2tape_remaster = {.name = "remaster",
                                  .operands = "",
                                  .max_operands = CLI_ANY_NUMBER,
                                  .summary = "not built yet",
                                  .examples = "",
                                  .run = run};
