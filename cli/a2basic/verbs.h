#ifndef CLI_A2BASIC_VERBS_H
#define CLI_A2BASIC_VERBS_H

#include "common/command.h"

extern const cli_verb a2basic_list;
extern const cli_verb a2basic_tokenize;
extern const cli_verb a2basic_check;
extern const cli_verb a2basic_renumber;
extern const cli_verb a2basic_append;

#endif
