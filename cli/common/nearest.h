/* The name that a mistyped verb or option was probably meant to be. */
#ifndef CLI_NEAREST_H
#define CLI_NEAREST_H

#include "common/command.h"

/* Each gives NULL if nothing is within a slip or two. `typed` need not be zero-terminated. */
const char *cli_nearest_verb(const cli_tool *tool, const char *typed, size_t length);
const char *cli_nearest_option(const cli_verb *verb, const char *typed, size_t length);

#endif
