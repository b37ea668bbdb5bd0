/* The manual page, in scdoc's markup. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "describe.h"

/* Prints text so that none of it is taken for markup. */
static void print_plain(const char *text)
{
    for (const char *at = text; *at; at++) {
        bool begins_line = at == text || at[-1] == '\n';
        if (strchr("\\*_+", *at) || (begins_line && strchr("-#|[];:` ", *at))) {
            putchar('\\');
        }
        putchar(*at);
    }
}

static void print_synopsis(const cli_tool *tool, const cli_verb *verb)
{
    printf("*%s%s%s* [_options_] ", tool->name, verb->name ? " " : "",
           verb->name ? verb->name : "");
    print_plain(verb->operands);
}

static void print_options(const cli_verb *verb)
{
    for (const cli_option *option = verb->options; option && option->name; option++) {
        if (option->letter) {
            printf("*-%c*, ", option->letter);
        }
        printf("*--%s*", option->name);
        if (option->value) {
            printf(" _%s_", option->value);
        }
        fputs("\n\t", stdout);
        print_plain(option->help);
        fputs("\n\n", stdout);
    }
}

static void print_examples(const char *examples)
{
    puts("```");
    for (const char *at = examples; *at; at++) {
        if (strchr("\\`", *at)) {
            putchar('\\');
        }
        putchar(*at);
    }
    puts("\n```\n");
}

static void print_description(const cli_verb *verb)
{
    if (verb->description) {
        print_plain(verb->description);
        fputs("\n\n", stdout);
    }
}

static void print_verb(const cli_tool *tool, const cli_verb *verb)
{
    printf("## %s\n\n", verb->name);
    print_synopsis(tool, verb);
    printf("\n\n%c", toupper((unsigned char)verb->summary[0]));
    print_plain(verb->summary + 1);
    fputs(".\n\n", stdout);
    print_description(verb);
    print_options(verb);
    puts("Examples:\n");
    print_examples(verb->examples);
}

void describe_manual(const cli_tool *tool, const char *opening, const char *closing)
{
    const cli_verb *first = tool->verbs[0];
    bool has_verbs = first->name != NULL;
    printf("%s(1) \"Windfall %s\"\n\n# NAME\n\n%s - ", tool->name, WF_VERSION, tool->name);
    print_plain(tool->summary);
    puts("\n\n# SYNOPSIS\n");
    for (const cli_verb *const *verb = tool->verbs; *verb; verb++) {
        print_synopsis(tool, *verb);
        puts(verb[1] ? "++" : "");
    }
    printf("\n# DESCRIPTION\n\n%s\n", opening);
    if (has_verbs) {
        puts("# VERBS\n");
        for (const cli_verb *const *verb = tool->verbs; *verb; verb++) {
            print_verb(tool, *verb);
        }
    } else {
        print_description(first);
        puts("# OPTIONS\n");
        print_options(first);
        puts("# EXAMPLES\n");
        print_examples(tool->examples);
    }
    fputs(closing, stdout);
}
