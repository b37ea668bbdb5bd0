#include "a2rom/verbs.h"

static const cli_verb *const VERBS[] = {
    &a2rom_verify, &a2rom_test,    &a2rom_repair, &a2rom_diff, &a2rom_split,
    &a2rom_join,   &a2rom_extract, &a2rom_eprom,  &a2rom_list, NULL,
};

static const cli_tool TOOL = {
    .name = "a2rom",
    .summary = "say what a ROM dump is, what is wrong with it, and whether it works",
    .verbs = VERBS,
    .examples = "a2rom verify chip.bin\n"
                "a2rom test apple2.rom\n"
                "a2rom repair read1.bin read2.bin read3.bin -o chip.bin\n"
                "a2rom join chips -o apple2.rom",
};

int main(int argc, char **argv)
{
    return cli_main(&TOOL, argc, argv);
}
