#include "a2bundle/verbs.h"

static const cli_verb *const VERBS[] = {
    &a2bundle_create, &a2bundle_verify, &a2bundle_list,  &a2bundle_extract,
    &a2bundle_run,    &a2bundle_tape,   &a2bundle_learn, NULL};

static const cli_tool TOOL = {
    .name = "a2bundle",
    .summary = "keep a rescued tape as one file that can be checked and run",
    .verbs = VERBS,
    .examples = "a2bundle create side-a.wav label.jpg --title Breakout -o breakout.zip\n"
                "a2bundle verify --deep breakout.zip\n"
                "a2bundle run breakout.zip",
};

int main(int argc, char **argv)
{
    return cli_main(&TOOL, argc, argv);
}
