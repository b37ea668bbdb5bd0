#include "common/nearest.h"

#include <ctype.h>
#include <string.h>

enum { MOST_SLIPS = 2, LETTERS_FOR_A_SLIP = 3 };

/* Whether `slips` letters added, dropped, changed or swapped can turn `typed` into `name`. */
static bool is_within(const char *typed, size_t length, const char *name, size_t slips)
{
    for (; length > 0 && tolower((unsigned char)*typed) == *name; length--) {
        typed++;
        name++;
    }
    if (length == 0 || *name == '\0') {
        return length + strlen(name) <= slips;
    }
    bool swapped = length > 1 && typed[0] == name[1] && typed[1] == name[0];
    return slips > 0 && (is_within(typed + 1, length - 1, name + 1, slips - 1) ||
                         is_within(typed + 1, length - 1, name, slips - 1) ||
                         is_within(typed, length, name + 1, slips - 1) ||
                         (swapped && is_within(typed + 2, length - 2, name + 2, slips - 1)));
}

static bool may_have(size_t slips, size_t length)
{
    return slips <= MOST_SLIPS && slips * LETTERS_FOR_A_SLIP <= length;
}

const char *cli_nearest_verb(const cli_tool *tool, const char *typed, size_t length)
{
    for (size_t slips = 0; may_have(slips, length); slips++) {
        for (const cli_verb *const *verb = tool->verbs; *verb; verb++) {
            if (is_within(typed, length, (*verb)->name, slips)) {
                return (*verb)->name;
            }
        }
    }
    return NULL;
}

const char *cli_nearest_option(const cli_verb *verb, const char *typed, size_t length)
{
    for (size_t slips = 0; may_have(slips, length); slips++) {
        for (const cli_option *option = verb->options; option && option->name; option++) {
            if (is_within(typed, length, option->name, slips)) {
                return option->name;
            }
        }
    }
    return NULL;
}
