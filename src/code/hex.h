/* Appending text in small pieces, without the calls that would take most of a listing's time. */
#ifndef WF_CODE_HEX_H
#define WF_CODE_HEX_H

#include <string.h>

#include "base/buffer.h"

static inline void wf_append_char(wf_buffer *out, int character)
{
    if (out->size + 1 < out->capacity) {
        out->data[out->size++] = (uint8_t)character;
        out->data[out->size] = 0;
    } else {
        wf_buffer_byte(out, (uint8_t)character);
    }
}

static inline void wf_append_chars(wf_buffer *out, const char *text)
{
    while (*text) {
        wf_append_char(out, *text++);
    }
}

static inline void wf_append_hex(wf_buffer *out, unsigned value, unsigned digits)
{
    while (digits-- > 0) {
        wf_append_char(out, "0123456789ABCDEF"[value >> 4 * digits & 0xF]);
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
    wf_append_chars(out, "-  ");
    for (size_t i = 0; i < bytes.size; i++) {
        wf_append_char(out, ' ');
        wf_append_hex(out, bytes.data[i], 2);
    }
}

#endif
