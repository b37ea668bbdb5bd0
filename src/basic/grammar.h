/* A backtracking parser for grammars written as data. A rule takes the first of its productions
 * that fits and never reconsiders, as Integer BASIC does: that is why GRADE=1 is an error there.
 * The parser's owner says what a terminal is, so one grammar serves for text and for tokens. */
#ifndef WF_BASIC_GRAMMAR_H
#define WF_BASIC_GRAMMAR_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef uint16_t wf_symbol; /* from 1 to 255, the token of that value */

enum {
    WF_MAYBE = 0x100, /* the rest of the production may be absent */
    WF_REPEAT,        /* the rest of the production comes any number of times */
    WF_FIRST_LEXEME,  /* a grammar's other terminals: names, numbers, strings */
    WF_FIRST_RULE = 0x200,
};

typedef struct wf_production {
    wf_symbol symbols[11]; /* ends with 0 */
    uint16_t needs;        /* features that the parser must have */
} wf_production;

typedef struct wf_rule {
    const wf_production *productions;
    size_t count;
} wf_rule;

#define WF_RULE(name, ...)                                                                         \
    [(name)-WF_FIRST_RULE] = {(const wf_production[]){__VA_ARGS__},                                \
                              WF_COUNT(((const wf_production[]){__VA_ARGS__}))}

typedef char wf_spelling[sizeof "NOTRACE"];

typedef struct wf_parser wf_parser;

struct wf_parser {
    const wf_rule *rules;
    unsigned features;
    /* Advances `at` and `written` past the terminal, or leaves them and returns false. */
    bool (*match)(wf_parser *parser, wf_symbol terminal);
    /* The next byte or key, by which most productions are passed over unseen. A token must equal it
     * or, if there are `spellings`, begin with it. */
    unsigned (*peek)(wf_parser *parser);
    const wf_spelling *spellings;
    void *context;
    size_t at;
    size_t written;
    unsigned depth_left; /* rules that may still be entered, one inside another */
    bool too_deep;
    bool stopped; /* nothing matches any more */

    size_t furthest; /* the furthest place where anything was tried */
    size_t expected_at;
    wf_symbol expected; /* what a production that had begun to fit wanted there, or 0 */
    /* Of two that were wanted in one place, the later counts unless it ranks lower. Without
     * this, nothing is noted. */
    int (*rank)(wf_symbol symbol);
};

bool wf_parse(wf_parser *parser, wf_symbol symbol);

/* For a lexeme that counts as so many levels of rules. False stops the parser. */
bool wf_parser_reach(wf_parser *parser, unsigned levels);

#endif
