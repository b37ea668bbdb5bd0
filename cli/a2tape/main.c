#include "a2tape/verbs.h"

static const cli_verb *const VERBS[] = {&a2tape_decode,
                                        &a2tape_info,
                                        &a2tape_merge,
                                        &a2tape_encode,
                                        &a2tape_verify,
                                        &a2tape_remaster,
                                        &a2tape_record,
                                        &a2tape_play,
                                        &a2tape_level,
                                        &a2tape_devices,
                                        NULL};

static const cli_tool TOOL = {
    .name = "a2tape",
    .summary = "read and write Apple-1 and Apple II cassette audio",
    .verbs = VERBS,
    .examples = "a2tape decode side-a.wav\n"
                "a2tape encode game.bin@800 -o game.wav\n"
                "a2tape merge take1.wav take2.wav -o rescued",
};

int main(int argc, char **argv)
{
    return cli_main(&TOOL, argc, argv);
}
