/* Addresses as Apple users type them: 800, $0800, 0x800; and ranges, 800.FFF. */
#ifndef WF_BASE_ADDRESS_H
#define WF_BASE_ADDRESS_H

#include <stdint.h>

#include "base/error.h"

enum { WF_MEMORY_BYTES = 0x10000 };

typedef struct wf_range {
    uint16_t first;
    uint16_t last; /* inclusive */
} wf_range;

bool wf_parse_address(const char *text, uint16_t *address, wf_error *error);
bool wf_parse_range(const char *text, wf_range *range, wf_error *error);

#endif
