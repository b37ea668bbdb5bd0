#ifndef CLI_A2CODE_VERBS_H
#define CLI_A2CODE_VERBS_H

#include "common/command.h"

extern const cli_verb a2code_dis;
extern const cli_verb a2code_asm;
extern const cli_verb a2code_reloc;
extern const cli_verb a2code_fp;
extern const cli_verb a2code_convert;

#endif
