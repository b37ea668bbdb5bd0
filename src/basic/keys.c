#include "basic/keys.h"

#include "base/printable.h"
#include "base/text.h"

enum { ESCAPE_SIZE = 4, PICTURE_OF_NUL = 0x2400, PICTURE_OF_DELETE = 0x2421, DELETE = 0x7F };

void wf_keys_clear(wf_keys *keys)
{
    keys->count = 0;
    keys->key[0] = WF_KEY_END;
}

void wf_keys_add(wf_keys *keys, unsigned key)
{
    if (keys->count < WF_MAX_KEYS) {
        keys->key[keys->count++] = (uint16_t)key;
        keys->key[keys->count] = WF_KEY_END;
    }
}

void wf_keys_add_text(wf_keys *keys, const char *text)
{
    while (*text) {
        wf_keys_add(keys, (uint8_t)*text++);
    }
}

void wf_keys_add_number(wf_keys *keys, unsigned number, size_t width)
{
    size_t narrower = width > 0 ? width - 1 : 0;
    if (number >= 10) {
        wf_keys_add_number(keys, number / 10, narrower);
    } else {
        while (narrower-- > 0) {
            wf_keys_add(keys, ' ');
        }
    }
    wf_keys_add(keys, '0' + number % 10);
}

/* The bytes of text that the key at `at` takes up, or 0 if the Apple has no such key. */
static size_t read_key(wf_bytes text, size_t at, unsigned *key)
{
    const uint8_t *next = text.data + at;
    if (next[0] == '\\' && text.size - at >= ESCAPE_SIZE && next[1] == 'x') {
        int high = wf_hex_digit(next[2]);
        int low = wf_hex_digit(next[3]);
        if (high >= 0 && low >= 0) {
            *key = WF_KEY_BYTE | (unsigned)(high << 4 | low);
            return ESCAPE_SIZE;
        }
    }
    if (next[0] <= DELETE) {
        *key = next[0];
        return 1;
    }
    uint32_t c = 0;
    size_t length = wf_utf8_decode((wf_bytes){next, text.size - at}, &c);
    *key = c == PICTURE_OF_DELETE ? DELETE : c - PICTURE_OF_NUL;
    return c >= PICTURE_OF_NUL && c <= PICTURE_OF_DELETE ? length : 0;
}

bool wf_keys_read(wf_bytes text, wf_keys *keys)
{
    wf_keys_clear(keys);
    for (size_t at = 0; at < text.size;) {
        unsigned key = 0;
        size_t length = read_key(text, at, &key);
        if (length == 0 || keys->count == WF_MAX_KEYS) {
            return false;
        }
        wf_keys_add(keys, key);
        at += length;
    }
    return true;
}

size_t wf_keys_offset(wf_bytes text, size_t index)
{
    size_t at = 0;
    for (size_t i = 0; i < index && at < text.size; i++) {
        unsigned key = 0;
        at += read_key(text, at, &key);
    }
    return at;
}

static bool looks_like_escape(const uint16_t *key)
{
    return key[0] == '\\' && key[1] == 'x' && key[2] < DELETE && wf_hex_digit(key[2]) >= 0 &&
           key[3] < DELETE && wf_hex_digit(key[3]) >= 0;
}

void wf_keys_write(const wf_keys *keys, uint8_t high_bit, wf_buffer *text)
{
    static const char HEX[] = "0123456789ABCDEF";
    char line[WF_MAX_KEYS * ESCAPE_SIZE];
    size_t size = 0;
    for (size_t i = 0; i < keys->count; i++) {
        unsigned key = keys->key[i];
        if (wf_key_is_printable(key) && !looks_like_escape(&keys->key[i])) {
            line[size++] = (char)key;
        } else {
            unsigned byte = key & WF_KEY_BYTE ? key & 0xFF : key | high_bit;
            line[size++] = '\\';
            line[size++] = 'x';
            line[size++] = HEX[byte >> 4];
            line[size++] = HEX[byte & 0xF];
        }
    }
    wf_buffer_append(text, line, size);
}

static unsigned appearance(unsigned key)
{
    return key & (WF_KEY_END | DELETE);
}

static size_t skip_spaces(const wf_keys *keys, size_t at)
{
    while (keys->key[at] == ' ') {
        at++;
    }
    return at;
}

bool wf_keys_look_alike(const wf_keys *a, size_t a_start, const wf_keys *b)
{
    size_t i = a_start;
    size_t j = 0;
    while (i < a->count && appearance(a->key[i]) == appearance(b->key[j])) {
        i++;
        j++;
    }
    return skip_spaces(a, i) == a->count && skip_spaces(b, j) == b->count;
}

bool wf_keys_alike_but_for_spaces(const wf_keys *a, const wf_keys *b)
{
    size_t i = skip_spaces(a, 0);
    size_t j = skip_spaces(b, 0);
    while (i < a->count && appearance(a->key[i]) == appearance(b->key[j])) {
        i = skip_spaces(a, i + 1);
        j = skip_spaces(b, j + 1);
    }
    return i == a->count && j == b->count;
}
