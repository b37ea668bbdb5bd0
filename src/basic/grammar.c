#include "basic/grammar.h"

static bool parse_sequence(wf_parser *parser, const wf_symbol *symbols);

static void note_expected(wf_parser *parser, wf_symbol symbol)
{
    if (parser->rank && (parser->at > parser->expected_at ||
                         (parser->at == parser->expected_at &&
                          parser->rank(symbol) >= parser->rank(parser->expected)))) {
        parser->expected_at = parser->at;
        parser->expected = symbol;
    }
}

static bool attempt(wf_parser *parser, const wf_symbol *symbols)
{
    size_t at = parser->at;
    size_t written = parser->written;
    if (parse_sequence(parser, symbols)) {
        return true;
    }
    parser->at = at;
    parser->written = written;
    return false;
}

static bool parse_sequence(wf_parser *parser, const wf_symbol *symbols)
{
    for (const wf_symbol *next = symbols; *next; next++) {
        if (*next == WF_MAYBE || *next == WF_REPEAT) {
            while (attempt(parser, next + 1) && *next == WF_REPEAT) {
            }
            break;
        }
        if (!wf_parse(parser, *next)) {
            if (next > symbols) {
                note_expected(parser, *next);
            }
            return false;
        }
    }
    return !parser->stopped;
}

static bool may_fit(const wf_parser *parser, const wf_production *production, unsigned next)
{
    unsigned first = production->symbols[0];
    if (first < WF_MAYBE &&
        (parser->spellings ? (uint8_t)parser->spellings[first][0] : first) != next) {
        return false;
    }
    return (production->needs & ~parser->features) == 0;
}

static bool parse_rule(wf_parser *parser, const wf_rule *rule)
{
    if (!wf_parser_reach(parser, 1)) {
        return false;
    }
    unsigned next = parser->peek(parser);
    parser->depth_left--;
    bool fits = false;
    for (size_t i = 0; i < rule->count && !fits; i++) {
        const wf_production *production = &rule->productions[i];
        fits = may_fit(parser, production, next) && attempt(parser, production->symbols);
    }
    parser->depth_left++;
    return fits;
}

bool wf_parse(wf_parser *parser, wf_symbol symbol)
{
    if (parser->stopped) {
        return false;
    }
    if (parser->at > parser->furthest) {
        parser->furthest = parser->at;
    }
    return symbol >= WF_FIRST_RULE ? parse_rule(parser, &parser->rules[symbol - WF_FIRST_RULE])
                                   : parser->match(parser, symbol);
}

bool wf_parser_reach(wf_parser *parser, unsigned levels)
{
    if (parser->depth_left < levels) {
        parser->too_deep = true;
        parser->stopped = true;
    }
    return !parser->stopped;
}
