/* A tool's tables of verbs and options, printed as a manual page or as a shell's completion. This
 * runs during the build and is not installed. */
#ifndef DESCRIBE_H
#define DESCRIBE_H

#include "base/buffer.h"
#include "common/command.h"

/* `opening` and `closing` are scdoc text, to go before and after the verbs. */
void describe_manual(const cli_tool *tool, const char *opening, const char *closing);
/* `logic` is the part that all tools share. */
void describe_bash(const cli_tool *tool, const char *logic);
void describe_zsh(const cli_tool *tool);

/* The words that an option's value may be, with spaces between; empty if it is not a choice. */
wf_buffer describe_choices(const cli_verb *verb, const cli_option *option);
bool describe_takes_path(const cli_option *option);

#endif
