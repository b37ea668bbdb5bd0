#ifndef CLI_A2TAPE_VERBS_H
#define CLI_A2TAPE_VERBS_H

#include "common/command.h"

extern const cli_verb a2tape_decode;
extern const cli_verb a2tape_info;
extern const cli_verb a2tape_merge;
extern const cli_verb a2tape_encode;
extern const cli_verb a2tape_verify;
extern const cli_verb a2tape_remaster;
extern const cli_verb a2tape_record;
extern const cli_verb a2tape_play;
extern const cli_verb a2tape_level;
extern const cli_verb a2tape_devices;

#endif
