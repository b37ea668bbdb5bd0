#ifndef CLI_A2BUNDLE_VERBS_H
#define CLI_A2BUNDLE_VERBS_H

#include "common/command.h"

extern const cli_verb a2bundle_create;
extern const cli_verb a2bundle_verify;
extern const cli_verb a2bundle_list;
extern const cli_verb a2bundle_extract;
extern const cli_verb a2bundle_run;
extern const cli_verb a2bundle_tape;
extern const cli_verb a2bundle_learn;

#endif
