#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool wf_bytes_equal(wf_bytes a, wf_bytes b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

wf_bytes wf_bytes_of_string(const char *text)
{
    return (wf_bytes){(const uint8_t *)text, strlen(text)};
}

uint8_t *wf_buffer_extend(wf_buffer *buffer, size_t size)
{
    if (buffer->failed || size > SIZE_MAX / 4 - buffer->size) {
        buffer->failed = true;
        return NULL;
    }
    size_t needed = buffer->size + size + 1;
    if (!buffer->data || needed > buffer->capacity) {
        size_t capacity = needed + buffer->capacity / 2 + 32;
        uint8_t *data = realloc(buffer->data, capacity);
        if (!data) {
            buffer->failed = true;
            return NULL;
        }
        buffer->data = data;
        buffer->capacity = capacity;
    }
    uint8_t *added = buffer->data + buffer->size;
    memset(added, 0, size + 1);
    buffer->size += size;
    return added;
}

void wf_buffer_append(wf_buffer *buffer, const void *data, size_t size)
{
    uint8_t *added = wf_buffer_extend(buffer, size);
    if (added && size > 0) {
        memcpy(added, data, size);
    }
}

void wf_buffer_byte(wf_buffer *buffer, uint8_t byte)
{
    wf_buffer_append(buffer, &byte, 1);
}

void wf_buffer_le16(wf_buffer *buffer, uint16_t word)
{
    const uint8_t bytes[] = {(uint8_t)word, (uint8_t)(word >> 8)};
    wf_buffer_append(buffer, bytes, sizeof bytes);
}

void wf_buffer_string(wf_buffer *buffer, const char *text)
{
    wf_buffer_append(buffer, text, strlen(text));
}

void wf_buffer_vprintf(wf_buffer *buffer, const char *format, va_list arguments)
{
    char small[256];
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(small, sizeof small, format, arguments);
    if (length < 0) {
        buffer->failed = true;
    } else if ((size_t)length < sizeof small) {
        wf_buffer_append(buffer, small, (size_t)length);
    } else {
        char *added = (char *)wf_buffer_extend(buffer, (size_t)length);
        if (added) {
            vsnprintf(added, (size_t)length + 1, format, again);
        }
    }
    va_end(again);
}

void wf_buffer_printf(wf_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    wf_buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

void wf_buffer_truncate(wf_buffer *buffer, size_t size)
{
    if (size < buffer->size) {
        buffer->size = size;
        buffer->data[size] = 0;
    }
}

bool wf_buffer_check(const wf_buffer *buffer, wf_error *error)
{
    return !buffer->failed || wf_fail_memory(error);
}

wf_bytes wf_buffer_bytes(const wf_buffer *buffer)
{
    return (wf_bytes){buffer->data, buffer->size};
}

const char *wf_buffer_text(const wf_buffer *buffer)
{
    return buffer->data ? (const char *)buffer->data : "";
}

void wf_buffer_free(wf_buffer *buffer)
{
    free(buffer->data);
    *buffer = (wf_buffer){0};
}

char *wf_format(const char *format, ...)
{
    wf_buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    wf_buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    return (char *)text.data; /* a first append either allocates or leaves NULL */
}

void *wf_array_grow(void *items, size_t count, size_t item_size)
{
    /* The capacity is always the next power of two, so it need not be stored. */
    if ((count & (count - 1)) == 0) {
        if (count > SIZE_MAX / 2 / item_size) {
            return NULL;
        }
        items = realloc(items, (count ? count * 2 : 1) * item_size);
        if (!items) {
            return NULL;
        }
    }
    memset((uint8_t *)items + count * item_size, 0, item_size);
    return items;
}
