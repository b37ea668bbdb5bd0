#include "a2basic/verbs.h"

static const cli_verb *const VERBS[] = {&a2basic_list,     &a2basic_tokenize, &a2basic_check,
                                        &a2basic_renumber, &a2basic_append,   NULL};

static const cli_tool TOOL = {
    .name = "a2basic",
    .summary = "read and edit Integer, Apple-1 and Applesoft BASIC programs",
    .verbs = VERBS,
    .examples = "a2basic list breakout#fa0000\n"
                "a2basic tokenize game.txt -o game.tok\n"
                "a2basic renumber game.tok -o tidy.tok --start 100",
};

int main(int argc, char **argv)
{
    return cli_main(&TOOL, argc, argv);
}
