#include "common/help.h"

#include <ctype.h>
#include <string.h>

enum { WIDTH_COLUMNS = 79, OPTION_HELP_COLUMN = 26 };

/* Continues a line that has reached `indent`, folding at spaces. */
static void print_wrapped(const char *text, int indent)
{
    while (*text) {
        int length = (int)strcspn(text, "\n");
        if (length > WIDTH_COLUMNS - indent) {
            int fold = WIDTH_COLUMNS - indent;
            while (fold > 0 && text[fold] != ' ') {
                fold--;
            }
            length = fold > 0 ? fold : length;
        }
        printf("%.*s\n", length, text);
        text += length + (text[length] != '\0');
        printf("%*s", *text ? indent : 0, "");
    }
}

static void print_examples(const char *examples, FILE *stream)
{
    fputs("\nExamples:\n", stream);
    while (*examples) {
        int length = (int)strcspn(examples, "\n");
        fprintf(stream, "  %.*s\n", length, examples);
        examples += length + (examples[length] != '\0');
    }
    fputs("\nExit status: 0 done and trustworthy; 1 found damage, a mismatch or nothing;\n"
          "2 could not run.\n",
          stream);
}

static void print_option(const cli_option *option)
{
    int column = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    column += printf("--%s", option->name);
    column += option->value ? printf(" %s", option->value) : 0;
    if (column + 2 > OPTION_HELP_COLUMN) {
        putchar('\n');
        column = 0;
    }
    printf("%*s", OPTION_HELP_COLUMN - column, "");
    print_wrapped(option->help, OPTION_HELP_COLUMN);
}

void cli_tool_help(const cli_tool *tool, FILE *stream)
{
    fprintf(stream, "Usage: %s VERB [options] FILE...\n%c%s.\n\nVerbs:\n", tool->name,
            toupper((unsigned char)tool->summary[0]), tool->summary + 1);
    for (const cli_verb *const *verb = tool->verbs; *verb; verb++) {
        fprintf(stream, "  %-10s %s\n", (*verb)->name, (*verb)->summary);
    }
    fprintf(stream, "\nRun '%s VERB --help' for a verb's options.\n", tool->name);
    print_examples(tool->examples, stream);
}

void cli_verb_help(const cli_tool *tool, const cli_verb *verb)
{
    printf("Usage: %s%s%s [options]%s%s\n%c%s.\n", tool->name, verb->name ? " " : "",
           verb->name ? verb->name : "", *verb->operands ? " " : "", verb->operands,
           toupper((unsigned char)verb->summary[0]), verb->summary + 1);
    if (verb->description) {
        putchar('\n');
        print_wrapped(verb->description, 0);
    }
    puts("\nOptions:");
    for (const cli_option *option = verb->options; option && option->name; option++) {
        print_option(option);
    }
    print_option(&(cli_option){"help", 'h', NULL, "show this help"});
    print_examples(verb->examples, stdout);
}
