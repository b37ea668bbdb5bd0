/* A line of text as the keys that would type it: ASCII characters, and bytes given as \xNN. */
#ifndef WF_BASIC_KEYS_H
#define WF_BASIC_KEYS_H

#include "base/buffer.h"

enum {
    WF_KEY_BYTE = 0x100, /* added to a byte that is to be stored just as it is */
    WF_KEY_END = 0x200,  /* follows the last key */
    WF_MAX_KEYS = 2600,  /* a full line of the longest keyword, listed */
};

typedef struct wf_keys {
    size_t count;
    uint16_t key[WF_MAX_KEYS + 1];
} wf_keys;

void wf_keys_clear(wf_keys *keys);
void wf_keys_add(wf_keys *keys, unsigned key);
void wf_keys_add_text(wf_keys *keys, const char *text);
/* Right-aligned in at least `width` columns. */
void wf_keys_add_number(wf_keys *keys, unsigned number, size_t width);

/* Reads a line of UTF-8. Unicode's pictures of control characters stand for the controls. Fails at
 * any other character that is not ASCII, or past WF_MAX_KEYS; keys->count then says where. */
bool wf_keys_read(wf_bytes text, wf_keys *keys);
/* The offset in `text` of the key at `index`. */
size_t wf_keys_offset(wf_bytes text, size_t index);
/* Writes what wf_keys_read() reads back. `high_bit` is what the dialect adds to a character. */
void wf_keys_write(const wf_keys *keys, uint8_t high_bit, wf_buffer *text);

/* Whether they would look alike on the Apple's screen, spaces at the end aside. */
bool wf_keys_look_alike(const wf_keys *a, size_t a_start, const wf_keys *b);
bool wf_keys_alike_but_for_spaces(const wf_keys *a, const wf_keys *b);

static inline bool wf_key_is_digit(unsigned key)
{
    return key >= '0' && key <= '9';
}

static inline bool wf_key_is_letter(unsigned key)
{
    return key >= 'A' && key <= 'Z';
}

static inline bool wf_key_is_printable(unsigned key)
{
    return key >= ' ' && key <= '~';
}

static inline unsigned wf_key_upper(unsigned key)
{
    return key >= 'a' && key <= 'z' ? key - 'a' + 'A' : key;
}

#endif
