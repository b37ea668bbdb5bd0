/* Completion for bash: the tool's tables as two functions, which completion.bash consults. */
#include <stdio.h>

#include "describe.h"

static void print_option_words(const cli_verb *verb)
{
    printf("    '%s') echo '--help", verb->name ? verb->name : "");
    for (const cli_option *option = verb->options; option && option->name; option++) {
        printf(" --%s", option->name);
    }
    puts("' ;;");
}

static void print_value_words(const cli_verb *verb)
{
    const char *name = verb->name ? verb->name : "";
    for (const cli_option *option = verb->options; option && option->name; option++) {
        if (!option->value || describe_takes_path(option)) {
            continue;
        }
        printf("    '%s --%s'", name, option->name);
        if (option->letter) {
            printf(" | '%s -%c'", name, option->letter);
        }
        wf_buffer choices = describe_choices(verb, option);
        printf(") echo '%s' ;;\n", wf_buffer_text(&choices));
        wf_buffer_free(&choices);
    }
}

void describe_bash(const cli_tool *tool, const char *logic)
{
    printf("%s\n_%s_options() {\n    case $1 in\n", logic, tool->name);
    for (const cli_verb *const *verb = tool->verbs; *verb; verb++) {
        print_option_words(*verb);
    }
    printf("    esac\n}\n\n_%s_values() {\n    case \"$1 $2\" in\n", tool->name);
    for (const cli_verb *const *verb = tool->verbs; *verb; verb++) {
        print_value_words(*verb);
    }
    printf("    *) return 1 ;;\n    esac\n}\n\n_%s() {\n    _windfall %s '", tool->name,
           tool->name);
    for (const cli_verb *const *verb = tool->verbs; *verb && (*verb)->name; verb++) {
        printf("%s%s", verb == tool->verbs ? "" : " ", (*verb)->name);
    }
    printf("'\n}\n\ncomplete -o filenames -F _%s %s\n", tool->name, tool->name);
}
