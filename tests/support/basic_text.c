#include "support/basic_text.h"

#include <string.h>

#include "support/harness.h"

/* Each list is of choices between bars. In a choice, a small letter stands for one from the list of
 * that letter, and l for a line number. */
typedef struct vocabulary {
    char letter;
    const char *common;
    const char *integer; /* more for the Apple II's; NULL for none */
    const char *apple1;
    const char *applesoft;
    const char *awkward;
} vocabulary;

// clang-format off
#define BOTH_INTEGERS "INPUT q,v|INPUT w,w,v|TAB e|DIM w(e),v|GOTO l+e|GOSUB l*2|GOTO v+l|GOTO (l)|w(e)=t|"

static const vocabulary VOCABULARY[] = {
    {'s', "v=e|v=e|LET v=e|w=t|PRINT|PRINT p|PRINT pdp|PRINT pdpdp;|END|RETURN|GOTO l|GOTO l|GOSUB l|"
          "IF e THEN l|IF e THEN s|FOR n=e TO e|FOR n=e TO e STEP e|NEXT n|NEXT n,n|INPUT v|INPUT w,v|"
          "DIM n(e),w(e),n(e)|POKE e,e|CALL e|COLOR=e|PLOT e,e|HLIN e,e AT e|REMc|REM cc",
     BOTH_INTEGERS "TEXT|GR|VLIN e,e AT e|VTAB e|LIST|LIST l|LIST l,l|POP|DSP n|DSP w|NODSP n|NODSP w|"
     "TRACE|NOTRACE|PR#e|IN#e|PRINT p,|PRINT p,,p",
     BOTH_INTEGERS "END",
     "HOME|HGR2|HGR|HCOLOR=e|HPLOT e,e TO e,e|DATA c,q,c|DATA|READ v,w|ON e GOTO l,l,l|ON e GOSUB l,l|"
     "ONERR GOTO l|IF e GOTO l|?p|INPUT q;v|GET w|DEF FN n(n)=e|XDRAW e AT e,e|HIMEM:e|&c|RUN l|"
     "LIST l-l|DEL l,l|PRINT TAB(e)pSPC(e)|NEXT|SPEED=e|WAIT e,e|RESTORE|STORE n",
     "k|kn=e|nk=e|k e|kk|s:|PRINT p;;p|IF n THEN|k l"},
    {'e', "o|o|o|o|o|oro|o r o", NULL, NULL, NULL, "ororo"},
    {'o', "i|i|i|i|v|v|v|v|v|(e)|-i|NOT v|+v|f(e)|LEN(t)|(t=t)",
     "ASC(t)|SCRN(e,e)|(t#t)|- -v", "HIMEM|LOMEM|COLOR|USR(e)",
     "i.i|.iE-i|FN n(e)|ATN(e)|SQR(e)|ASC(t)|SCRN(e,e)|n%|n(e,e)",
     "((((e))))|(((((((((e)))))))))|-(-(-(-(-(o)))))|n(n(n(n(n(o)))))|LEN(w(LEN(w(1,LEN(w(o))))))|"
     "NOT NOT NOT o|t=t"},
    {'r', "+|-|*|/|=|<|>|<=|>=|<>| AND | OR |^", "#| MOD ", "#| MOD ", "=<|> <", "AND|OR|MOD"},
    {'f', "PEEK|RND|SGN|ABS", "PDL", NULL, "INT|PDL|FRE|LOG", "RNDX"},
    {'i', "0|1|2|7|10|34|41|93|95|255|256|936|16384|32767", NULL, NULL, NULL,
     "007|0 1|3 2 7 6 7|32768|65536|99999"},
    {'v', "n|n|n|n(e)", NULL, NULL, NULL, NULL},
    {'n', "B|C|I|J|X|Y|Z|X1|Q9", "SUM|LEVEL2|K9S|WIDE", NULL, "SUM|LEVEL2",
     "A|T|O|N|F|S|M|AT|TO|SCORE|TOTAL|GRADE|HAND|PEEKER|NOTE|A T|ENDX|REMY|LETTER|IFFY|TAB1|RND1"},
    {'w', "B$|C$|Z$", "NAME$|B2$", NULL, "NAME$|B2$", "n$"},
    {'t', "q|q|w|w", "w(e)|w(e,e)", "w(e)|w(e,e)", "CHR$(e)|LEFT$(w,e)|MID$(w,e,e)|w+q|STR$(e)", NULL},
    {'p', "e|t|t", NULL, NULL, NULL, NULL},
    {'d', ";|,", NULL, NULL, NULL, NULL},
    {'q', "\"\"|\"c\"|\"cc\"", NULL, NULL, NULL, "\"c|\"c\"c\""},
    {'c', "HELLO| |  X |GOTO 10|THEN 20|1,2|(?)|#$%&'|@[]^|REM|DATA|.;<=>|A B C", NULL, NULL, NULL,
     ":|\a|\x04|\\"},
    {'k', "END|INPUT|FOR|NEXT|GOSUB|REM|TEXT|GR|CALL|DIM|TAB|LET|GOTO|IF|PRINT|POKE|COLOR|PLOT|HLIN|"
          "VTAB|LIST|POP|DSP|TRACE|THEN|TO|STEP|AT|AND|OR|MOD|NOT|RUN|DEL|NEW|CLR|AUTO|LOAD|HIMEM:|"
          "LOMEM=|LEN|ATN|A TO|AT N|AT O|DATA|ON|FN|HGR|\"|(|)|,|;|:|=|$|#|?|-|1|N|O| ",
     NULL, NULL, NULL, NULL},
};
// clang-format on

static size_t count_choices(const char *list)
{
    size_t count = list != NULL;
    for (; list && *list; list++) {
        count += *list == '|';
    }
    return count;
}

static wf_bytes choose(basic_writer *writer, const vocabulary *words, unsigned depth)
{
    enum { DEPTH_OF_PLAIN_CHOICES = 7 };
    const char *own = writer->dialect == WF_DIALECT_INTEGER  ? words->integer
                      : writer->dialect == WF_DIALECT_APPLE1 ? words->apple1
                                                             : words->applesoft;
    const char *list = words->common;
    size_t common = count_choices(list);
    if (writer->awkward && words->awkward && wf_random_below(&writer->random, 12) == 0) {
        list = words->awkward;
    } else if (wf_random_below(&writer->random, (uint32_t)(common + count_choices(own))) >=
               common) {
        list = own;
    }
    require(list);
    size_t index = wf_random_below(&writer->random, (uint32_t)count_choices(list));
    if (depth >= DEPTH_OF_PLAIN_CHOICES && strchr("seovt", words->letter)) {
        list = words->common;
        index = 0;
    }
    for (; index > 0; list++) {
        index -= *list == '|';
    }
    return (wf_bytes){(const uint8_t *)list, strcspn(list, "|")};
}

static void expand(basic_writer *writer, char letter, unsigned depth, wf_buffer *text)
{
    if (letter == 'l') {
        bool known = writer->target_count > 0 && wf_random_below(&writer->random, 8) > 0;
        uint32_t pick =
            wf_random_below(&writer->random, known ? (uint32_t)writer->target_count : 3000);
        wf_buffer_printf(text, "%u", known ? writer->targets[pick] : pick);
        return;
    }
    for (size_t i = 0; i < WF_COUNT(VOCABULARY); i++) {
        if (VOCABULARY[i].letter == letter) {
            wf_bytes choice = choose(writer, &VOCABULARY[i], depth);
            for (size_t at = 0; at < choice.size; at++) {
                expand(writer, (char)choice.data[at], depth + 1, text);
            }
            return;
        }
    }
    uint32_t whim = writer->awkward ? wf_random_below(&writer->random, 24) : 1;
    if (letter != ' ' || whim < 18) {
        wf_buffer_byte(text, (uint8_t)letter);
    }
    if (whim == 0) {
        wf_buffer_byte(text, ' ');
    }
}

void write_statements(basic_writer *writer, wf_buffer *text)
{
    enum { LONGEST = 80 }; /* short enough for every ROM's keyboard buffer */
    size_t start = text->size;
    do {
        wf_buffer_truncate(text, start);
        expand(writer, 's', 0, text);
        while (wf_random_below(&writer->random, 3) == 0) {
            wf_buffer_byte(text, ':');
            expand(writer, 's', 0, text);
        }
    } while (text->size - start > LONGEST);
}

void spoil_text(basic_writer *writer, wf_buffer *text, size_t from)
{
    size_t at = from + wf_random_below(&writer->random, (uint32_t)(text->size - from + 1));
    wf_buffer rest = {0};
    wf_buffer_append(&rest, text->data + at, text->size - at);
    wf_buffer_truncate(text, at);
    uint32_t how = wf_random_below(&writer->random, 3);
    if (how == 0 || rest.size == 0) {
        expand(writer, 'k', 0, text);
    } else if (how == 1) {
        wf_buffer_byte(text, rest.data[0]);
    }
    wf_buffer_string(text, wf_buffer_text(&rest) + (how == 2 && rest.size > 0));
    wf_buffer_free(&rest);
}

static bool tokenize(wf_dialect dialect, const char *text, wf_buffer *tokens, wf_error *error)
{
    wf_tokenized result;
    wf_tokenize_options options = {.dialect = dialect, .as_typed = true};
    bool done = wf_basic_tokenize(wf_bytes_of_string(text), &options, &result, error);
    if (tokens) {
        wf_buffer_append(tokens, result.tokens.data, result.tokens.size);
    }
    wf_tokenized_free(&result);
    return done;
}

wf_buffer tokens_of(wf_dialect dialect, const char *text)
{
    wf_buffer tokens = {0};
    wf_error error;
    assert_ok(tokenize(dialect, text, &tokens, &error), error);
    return tokens;
}

wf_buffer write_program(wf_dialect dialect, uint64_t seed, size_t lines, unsigned first_number)
{
    unsigned *numbers = calloc(lines, sizeof *numbers);
    require(numbers);
    basic_writer writer = {{seed}, dialect, false, numbers, lines};
    for (size_t i = 0; i < lines; i++) {
        numbers[i] = i ? numbers[i - 1] + 1 + wf_random_below(&writer.random, 20) : first_number;
    }
    wf_buffer text = {0};
    wf_error error;
    for (size_t i = 0; i < lines;) {
        size_t start = text.size;
        wf_buffer_printf(&text, "%u ", numbers[i]);
        write_statements(&writer, &text);
        wf_buffer_byte(&text, '\n');
        if (tokenize(dialect, wf_buffer_text(&text) + start, NULL, &error)) {
            i++;
        } else {
            wf_buffer_truncate(&text, start);
        }
    }
    free(numbers);
    return text;
}

uint64_t first_seed(void)
{
    return case_seed() << 32;
}
