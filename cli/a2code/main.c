#include "a2code/verbs.h"

static const cli_verb *const VERBS[] = {&a2code_dis, &a2code_asm,     &a2code_reloc,
                                        &a2code_fp,  &a2code_convert, NULL};

static const cli_tool TOOL = {
    .name = "a2code",
    .summary = "list, assemble, move and convert 6502 and SWEET16 machine code",
    .verbs = VERBS,
    .examples = "a2code dis game.bin@800\n"
                "a2code asm hello.s -o hello.mon\n"
                "a2code reloc game.bin@800 --to 4000 -o moved.bin\n"
                "a2code fp FMUL 12 -5\n"
                "a2code convert game.bin@800 -o game.hex",
};

int main(int argc, char **argv)
{
    return cli_main(&TOOL, argc, argv);
}
