/* What every tool shares: a table of verbs and options, from which come the parsing and --help.
 *
 *     const cli_verb a2basic_list = {
 *         .name = "list", .operands = "FILE", .min_operands = 1, .max_operands = 1,
 *         .summary = "...", .options = (const cli_option[]){CLI_OPTION_JSON, {0}}, .run = run};
 */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include <stddef.h>

#include "base/error.h"

typedef enum cli_exit {
    CLI_EXIT_OK,      /* done and trustworthy */
    CLI_EXIT_PROBLEM, /* ran, and found damage, a mismatch or nothing at all */
    CLI_EXIT_FAILED,  /* could not run */
} cli_exit;

typedef struct cli_option {
    const char *name;
    char letter;       /* or 0 */
    const char *value; /* its name in the help; NULL for a flag */
    const char *help;
} cli_option;

// clang-format off
#define CLI_OPTION_OUTPUT(value, help) {"output", 'o', value, help}
#define CLI_OPTION_FORCE {"force", 0, NULL, "overwrite existing files (never an input)"}
#define CLI_OPTION_JSON {"json", 0, NULL, "print the result as one JSON object"}
#define CLI_OPTION_JOBS {"jobs", 'j', "N", "threads to use (default: one for each processor)"}
#define CLI_OPTION_MACHINE {"machine", 0, "M", "apple1, apple2, apple2plus, apple2e or apple2ee (default: inferred)"}
#define CLI_OPTION_ROM {"rom", 0, "PATH", "a ROM image, chip, folder or zip, or 'builtin'; repeatable"}
// clang-format on

typedef struct cli_args cli_args;

enum { CLI_ANY_NUMBER = -1 };

typedef struct cli_verb {
    const char *name;     /* NULL in a tool that has no verbs */
    const char *operands; /* for the usage line: "AUDIO..." */
    int min_operands;
    int max_operands;          /* or CLI_ANY_NUMBER */
    const char *summary;       /* one line, lower case, no full stop */
    const char *description;   /* paragraphs, wrapped when shown; or NULL */
    const cli_option *options; /* ends with {0} */
    const char *examples;      /* whole commands, one to a line */
    cli_exit (*run)(const cli_args *args);
} cli_verb;

typedef struct cli_tool {
    const char *name;
    const char *summary;
    const cli_verb *const *verbs; /* ends with NULL */
    const char *examples;
} cli_tool;

typedef struct cli_setting {
    const cli_option *option;
    const char *value;
} cli_setting;

struct cli_args {
    const cli_tool *tool;
    const cli_verb *verb;
    const char *const *operands;
    size_t operand_count;
    const cli_setting *settings; /* the options given, in order; see common/options.h */
    size_t setting_count;
    const char *const *inputs; /* every argument that may name a file to be read */
    size_t input_count;
};

int cli_main(const cli_tool *tool, int argc, char **argv);

#endif
