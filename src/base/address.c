#include "base/address.h"

#include <ctype.h>
#include <stddef.h>

/* Returns where the address ends, or NULL. */
static const char *scan_address(const char *text, uint16_t *address)
{
    if (text[0] == '$') {
        text += 1;
    } else if (text[0] == '0' && (text[1] == 'x' || text[1] == 'X')) {
        text += 2;
    }
    const char *at = text;
    unsigned value = 0;
    for (; isxdigit((unsigned char)*at); at++) {
        int digit = tolower((unsigned char)*at);
        value = value * 16 + (unsigned)(digit <= '9' ? digit - '0' : digit - 'a' + 10);
        if (value >= WF_MEMORY_BYTES) {
            return NULL;
        }
    }
    *address = (uint16_t)value;
    return at == text ? NULL : at;
}

bool wf_parse_address(const char *text, uint16_t *address, wf_error *error)
{
    const char *end = scan_address(text, address);
    return (end && *end == '\0') ||
           wf_fail(error, WF_ERROR_USAGE,
                   "'%s' is not an address; give hex from 0 to FFFF, such as 800", text);
}

bool wf_parse_range(const char *text, wf_range *range, wf_error *error)
{
    const char *end = scan_address(text, &range->first);
    end = end && *end == '.' ? scan_address(end + 1, &range->last) : NULL;
    return (end && *end == '\0' && range->first <= range->last) ||
           wf_fail(error, WF_ERROR_USAGE,
                   "'%s' is not a range; give the first and last address in hex, such as 800.FFF",
                   text);
}
