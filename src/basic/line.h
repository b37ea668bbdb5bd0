/* One line of a program, in each dialect: from keys to tokens and back, and judging its tokens.
 * A line's "body" is what lies between its number and the byte that ends it. */
#ifndef WF_BASIC_LINE_H
#define WF_BASIC_LINE_H

#include "basic/basic.h"
#include "basic/keys.h"

/* All three BASICs index a line with one byte. */
enum { WF_MAX_LINE_BYTES = 255, WF_MAX_LINE_NUMBER = 0xFFFF };

typedef struct wf_dialect_facts {
    size_t header_bytes; /* the length or link, and the number */
    uint8_t terminator;
    uint8_t high_bit; /* of the characters in a line */
    unsigned last_line;
    size_t longest_typed; /* characters that the keyboard routine takes */
} wf_dialect_facts;

const wf_dialect_facts *wf_dialect_facts_of(wf_dialect dialect);
size_t wf_max_body_bytes(wf_dialect dialect);

typedef struct wf_line_tokens {
    unsigned number;
    uint8_t body[WF_MAX_LINE_BYTES];
    size_t size; /* 0 for a number alone, which deletes its line */
    /* Why the line was refused; or, if it was not, a warning. Empty if there is neither. */
    const char *kind;
    char message[160];
    size_t key; /* where */
} wf_line_tokens;

/* Sets the line's message and returns false. */
bool wf_line_complain(wf_line_tokens *line, const char *kind, size_t key, const char *format, ...)
    WF_PRINTF(4, 5);

/* `listed` undoes LIST instead of imitating the keyboard: it drops the space that LIST puts after
 * REM and DATA, and allows what only a patched program holds. */
bool wf_tokenize_line(wf_dialect dialect, const wf_keys *keys, bool listed, wf_line_tokens *line);

typedef enum wf_line_style {
    WF_LINE_PLAIN,
    WF_LINE_ESCAPE_QUOTES, /* those inside an Integer string */
    WF_LINE_VERBATIM,      /* bytes of code in a string or REM show as the ROM shows them */
} wf_line_style;

void wf_list_line(wf_dialect dialect, unsigned number, wf_bytes body, wf_line_style style,
                  wf_keys *keys);

/* Whether the keys are exactly what LIST prints for some line, which is then in *line. */
bool wf_unlist_line(wf_dialect dialect, const wf_keys *keys, wf_line_tokens *line);

typedef struct wf_line_verdict {
    bool malformed;   /* no line that was typed, or patched to a purpose, looks like this */
    bool hides_bytes; /* a remark or string holds bytes that are not characters */
    bool has_command; /* an Integer command that cannot be typed into a line */
} wf_line_verdict;

/* Each dialect's share of the above. `start` is the first key after the line number. */
bool wf_integer_tokenize(wf_dialect dialect, const wf_keys *keys, size_t start, bool listed,
                         wf_line_tokens *line);
void wf_integer_list(wf_dialect dialect, wf_bytes body, wf_line_style style, wf_keys *keys);
wf_line_verdict wf_integer_judge(wf_dialect dialect, wf_bytes body);
/* The size of the token, number, string or remark that starts at `at`. */
size_t wf_integer_item_size(wf_bytes body, size_t at);

bool wf_applesoft_tokenize(const wf_keys *keys, size_t start, bool listed, wf_line_tokens *line);
void wf_applesoft_list(wf_bytes body, wf_line_style style, wf_keys *keys);
wf_line_verdict wf_applesoft_judge(wf_bytes body);
/* The size of the byte, string, DATA statement or remark that starts at `at`. */
size_t wf_applesoft_item_size(wf_bytes body, size_t at);
/* Applesoft takes any line and objects only on running it. If it would, sets *offset to where. */
bool wf_applesoft_parses(wf_bytes body, size_t *offset);

#endif
