#ifndef CLI_A2ROM_VERBS_H
#define CLI_A2ROM_VERBS_H

#include "common/command.h"

extern const cli_verb a2rom_verify;
extern const cli_verb a2rom_test;
extern const cli_verb a2rom_repair;
extern const cli_verb a2rom_diff;
extern const cli_verb a2rom_split;
extern const cli_verb a2rom_join;
extern const cli_verb a2rom_extract;
extern const cli_verb a2rom_eprom;
extern const cli_verb a2rom_list;

#endif
