/* --help at both levels, made from the tables of common/command.h. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include <stdio.h>

#include "common/command.h"

void cli_tool_help(const cli_tool *tool, FILE *stream);
void cli_verb_help(const cli_tool *tool, const cli_verb *verb);

#endif
