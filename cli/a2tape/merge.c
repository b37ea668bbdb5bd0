#include "a2tape/digitize.h"
#include "a2tape/verbs.h"

static cli_exit run(const cli_args *args)
{
    return a2tape_digitize(args, A2TAPE_MERGE);
}

const cli_verb a2tape_merge = {
    .name = "merge",
    .operands = "TAKE...",
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .summary = "combine several recordings of one tape into its programs",
    .description =
        "Adds up the evidence of all the takes, bit by bit, so that takes which each fail alone "
        "can "
        "succeed together. They may start at different places and come from different decks, or "
        "from different copies of the cassette. Different programs are never combined, and a "
        "record that only one take holds is kept. The programs are saved as by decode, under the "
        "first take's name.",
    .options =
        (const cli_option[]){
            A2TAPE_OPTIONS_SAVING, A2TAPE_OPTIONS_TELLING, A2TAPE_OPTIONS_DECODER, {0}},
    .examples = "a2tape merge take1.wav take2.wav take3.wav -o rescued",
    .run = run,
};
