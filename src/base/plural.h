/* The ending of a regular noun after a number: "%zu record%s". */
#ifndef WF_BASE_PLURAL_H
#define WF_BASE_PLURAL_H

#include <stddef.h>

static inline const char *wf_plural(size_t count)
{
    return count == 1 ? "" : "s";
}

#endif
