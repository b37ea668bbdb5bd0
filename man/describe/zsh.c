/* Completion for zsh, as specifications for its _arguments. */
#include <stdio.h>
#include <string.h>

#include "describe.h"

/* For use inside single quotes, where _arguments or _describe would act on `special`. */
static void print_quoted(const char *text, const char *special)
{
    for (; *text; text++) {
        if (*text == '\'') {
            fputs("'\\''", stdout);
        } else {
            printf("%s%c", strchr(special, *text) ? "\\" : "", *text);
        }
    }
}

static void print_value(const cli_verb *verb, const cli_option *option)
{
    wf_buffer choices = describe_choices(verb, option);
    printf(":%s:", option->value);
    if (choices.size > 0) {
        printf("(%s)", wf_buffer_text(&choices));
    } else {
        fputs(describe_takes_path(option) ? "_files" : " ", stdout);
    }
    wf_buffer_free(&choices);
}

static void print_option(const cli_verb *verb, const cli_option *option)
{
    printf("        %s", strstr(option->help, "repeatable") ? "'*'" : "");
    const char *joiner = option->value ? "=" : "";
    if (option->letter) {
        printf("{-%c%s,--%s%s}'[", option->letter, option->value ? "+" : "", option->name, joiner);
    } else {
        printf("'--%s%s[", option->name, joiner);
    }
    print_quoted(option->help, "\\[]:");
    putchar(']');
    if (option->value) {
        print_value(verb, option);
    }
    puts("' \\");
}

static void print_arguments(const cli_verb *verb)
{
    puts("    _arguments -s -S \\");
    for (const cli_option *option = verb->options; option && option->name; option++) {
        print_option(verb, option);
    }
    printf("        '(- *)'{-h,--help}'[show the help]'%s\n",
           verb->max_operands != 0 ? " '*:file:_files'" : "");
}

void describe_zsh(const cli_tool *tool)
{
    printf("#compdef %s\n\n", tool->name);
    if (!tool->verbs[0]->name) {
        print_arguments(tool->verbs[0]);
        return;
    }
    puts("if (( CURRENT == 2 )); then\n    local -a verbs=(");
    for (const cli_verb *const *verb = tool->verbs; *verb; verb++) {
        printf("        '%s:", (*verb)->name);
        print_quoted((*verb)->summary, "\\");
        puts("'");
    }
    puts("    )\n    _describe verb verbs\n    return\nfi\n\n"
         "shift words\n(( CURRENT-- ))\ncase $words[1] in");
    for (const cli_verb *const *verb = tool->verbs; *verb; verb++) {
        printf("%s)\n", (*verb)->name);
        print_arguments(*verb);
        puts("    ;;");
    }
    puts("esac");
}
