/* Appending hex and spaces without printf, which would take most of a listing's time. */
#ifndef WF_CODE_HEX_H
#define WF_CODE_HEX_H

#include <string.h>

#include "base/buffer.h"

static inline void wf_append_hex(wf_buffer *out, unsigned value, size_t digits)
{
    uint8_t *text = wf_buffer_extend(out, digits);
    for (; text && digits-- > 0; value >>= 4) {
        text[digits] = (uint8_t) "0123456789ABCDEF"[value & 0xF];
    }
}

/* Adds spaces, one at least, until the buffer has `size` bytes. */
static inline void wf_pad_to(wf_buffer *out, size_t size)
{
    size_t count = size > out->size ? size - out->size : 1;
    uint8_t *spaces = wf_buffer_extend(out, count);
    if (spaces) {
        memset(spaces, ' ', count);
    }
}

/* "0800-   20 ED FD" */
static inline void wf_append_address_and_bytes(wf_buffer *out, uint16_t address, wf_bytes bytes)
{
    wf_append_hex(out, address, 4);
    wf_buffer_string(out, "-  ");
    for (size_t i = 0; i < bytes.size; i++) {
        wf_buffer_byte(out, ' ');
        wf_append_hex(out, bytes.data[i], 2);
    }
}

#endif
