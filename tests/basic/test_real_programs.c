/* Programs that Apple's ROMs wrote, and listings made by those ROMs and by other tools. */
#include <stdio.h>
#include <string.h>

#include <jansson.h>

#include "base/text.h"
#include "basic/basic.h"
#include "support/harness.h"

static const struct {
    const char *name;
    const char *suffix;
    wf_dialect dialect;
} PROGRAMS[] = {
    {"all-tokens", "bas.tok", WF_DIALECT_APPLESOFT},
    {"disk-builder-a", "bas.tok", WF_DIALECT_APPLESOFT},
    {"dos33-copya", "bas.tok", WF_DIALECT_APPLESOFT},
    {"dos33-hello", "bas.tok", WF_DIALECT_APPLESOFT},
    {"disk-builder-i", "int.tok", WF_DIALECT_INTEGER},
    {"dos321-animals", "int.tok", WF_DIALECT_INTEGER},
    {"dos321-biorhythm", "int.tok", WF_DIALECT_INTEGER},
    {"dos321-color-demo", "int.tok", WF_DIALECT_INTEGER},
    {"dos321-hello", "int.tok", WF_DIALECT_INTEGER},
    {"int-test", "int.tok", WF_DIALECT_INTEGER},
};

static wf_buffer read_shared(const char *name, const char *suffix)
{
    char path[128];
    snprintf(path, sizeof path, "basic/%s.%s", name, suffix);
    return read_whole_file(shared_path(path));
}

static wf_listing list(wf_dialect dialect, const wf_buffer *tokens, wf_list_style style)
{
    wf_listing listing;
    wf_error error;
    assert_ok(wf_basic_list(dialect, wf_buffer_bytes(tokens), &(wf_list_options){.style = style},
                            &listing, &error),
              error);
    assert_int_equal(listing.damage_count, 0);
    return listing;
}

static void expect_tokens(wf_bytes text, wf_tokenize_options options, wf_dialect dialect,
                          wf_bytes expected)
{
    wf_tokenized result;
    wf_error error;
    assert_ok(wf_basic_tokenize(text, &options, &result, &error), error);
    assert_int_equal(result.dialect, dialect);
    assert_int_equal(result.tokens.size, expected.size);
    assert_memory_equal(result.tokens.data, expected.data, expected.size);
    wf_tokenized_free(&result);
}

/* Without the byte that SAVE adds to Applesoft. */
static wf_bytes sound_part(wf_dialect dialect, const wf_buffer *tokens)
{
    bool ended = false;
    size_t size = wf_basic_sound_bytes(dialect, wf_buffer_bytes(tokens), &ended);
    assert_true(ended && size + 1 >= tokens->size);
    return (wf_bytes){tokens->data, size};
}

TEST(listings_are_the_roms)
{
    for (size_t i = 0; i < WF_COUNT(PROGRAMS); i++) {
        wf_buffer tokens = read_shared(PROGRAMS[i].name, PROGRAMS[i].suffix);
        wf_buffer screen = read_shared(PROGRAMS[i].name, "romlist.txt");
        assert_int_equal(wf_basic_recognise(wf_buffer_bytes(&tokens)), PROGRAMS[i].dialect);
        wf_listing listing = list(PROGRAMS[i].dialect, &tokens, WF_LIST_VERBATIM);
        for (size_t at = 0; at < listing.text.size; at++) {
            listing.text.data[at] = listing.text.data[at] == '\r' ? '\n' : listing.text.data[at];
        }
        wf_buffer_truncate(&screen, screen.size - strlen("\n>"));
        const char *expected = wf_buffer_text(&screen);
        const char *actual = wf_buffer_text(&listing.text);
        /* Backspaces in a remark made the ROM wrap, so that capture is good only from there on. */
        if (strchr(actual, '\b')) {
            actual = strstr(actual, "SOME BACKSPACES");
            expected = strstr(expected, "SOME BACKSPACES");
            require(actual && expected);
        }
        assert_string_equal(actual, expected + strspn(expected, "\n"));
        wf_listing_free(&listing);
        wf_buffer_free(&screen);
        wf_buffer_free(&tokens);
    }
}

TEST(listings_tokenize_to_the_same_bytes)
{
    for (size_t i = 0; i < WF_COUNT(PROGRAMS); i++) {
        wf_dialect dialect = PROGRAMS[i].dialect;
        wf_buffer tokens = read_shared(PROGRAMS[i].name, PROGRAMS[i].suffix);
        wf_listing exact = list(dialect, &tokens, WF_LIST_EXACT);
        expect_tokens(wf_buffer_bytes(&exact.text), (wf_tokenize_options){0}, dialect,
                      wf_buffer_bytes(&tokens));
        wf_listing readable = list(dialect, &tokens, WF_LIST_READABLE);
        assert_null(strstr(wf_buffer_text(&readable.text), "#:"));
        wf_tokenized again;
        wf_error error;
        assert_ok(wf_basic_tokenize(wf_buffer_bytes(&readable.text), &(wf_tokenize_options){0},
                                    &again, &error),
                  error);
        assert_int_equal(again.tokens.size, sound_part(dialect, &tokens).size);
        /* Some were renumbered, which leaves the digit before each number stale. */
        for (size_t at = 0; at < again.tokens.size; at++) {
            assert_true(again.tokens.data[at] == tokens.data[at] ||
                        (dialect == WF_DIALECT_INTEGER && tokens.data[at] >> 4 == 0xB &&
                         again.tokens.data[at] >> 4 == 0xB));
        }
        wf_tokenized_free(&again);
        wf_listing_free(&readable);
        wf_listing_free(&exact);
        wf_buffer_free(&tokens);
    }
}

TEST(other_peoples_text_gives_their_tokens)
{
    static const struct {
        const char *name;
        const char *suffix;
        wf_dialect dialect;
    } SOURCES[] = {{"disk-builder-a", "bas.tok", WF_DIALECT_APPLESOFT},
                   {"disk-builder-i", "int.tok", WF_DIALECT_INTEGER},
                   {"int-test", "int.tok", WF_DIALECT_INTEGER},
                   {"tictactoe", "a1int.tok", WF_DIALECT_APPLE1}};
    for (size_t i = 0; i < WF_COUNT(SOURCES); i++) {
        wf_dialect dialect = SOURCES[i].dialect;
        wf_buffer tokens = read_shared(SOURCES[i].name, SOURCES[i].suffix);
        wf_buffer text = read_shared(SOURCES[i].name, "txt");
        assert_true(wf_basic_is_text(wf_buffer_bytes(&text)));
        assert_false(wf_basic_is_text(wf_buffer_bytes(&tokens)));
        wf_tokenize_options options = {.preferred = dialect == WF_DIALECT_APPLE1 ? dialect : 0};
        expect_tokens(wf_buffer_bytes(&text), options, dialect, sound_part(dialect, &tokens));
        wf_buffer_free(&text);
        wf_buffer_free(&tokens);
    }
}

static size_t check_vectors(const char *name, wf_dialect dialect)
{
    wf_buffer file = read_shared(name, "jsonl");
    size_t count = 0;
    for (wf_lines line = {.rest = wf_buffer_bytes(&file)}; wf_next_line(&line);) {
        json_t *vector = json_loadb((const char *)line.text.data, line.text.size, 0, NULL);
        const char *title = NULL;
        const char *text = NULL;
        const char *hex = NULL;
        require(json_unpack(vector, "{ss ss ss}", "name", &title, "text", &text, "hex", &hex) == 0);
        wf_buffer expected = {0};
        for (; *hex; hex += 2) {
            wf_buffer_byte(&expected, (uint8_t)(wf_hex_digit(hex[0]) * 16 + wf_hex_digit(hex[1])));
        }
        /* The ROM refuses DEL in a line, and so do we. */
        if (strcmp(title, "del") != 0) {
            expect_tokens(wf_bytes_of_string(text), (wf_tokenize_options){.dialect = dialect},
                          dialect, wf_buffer_bytes(&expected));
            count++;
        }
        wf_buffer_free(&expected);
        json_decref(vector);
    }
    wf_buffer_free(&file);
    return count;
}

TEST(a2kit_vectors_agree)
{
    assert_int_equal(check_vectors("a2kit-integer-vectors", WF_DIALECT_INTEGER), 19);
    assert_int_equal(check_vectors("a2kit-applesoft-vectors", WF_DIALECT_APPLESOFT), 39);
}

TEST_MAIN(cmocka_unit_test(listings_are_the_roms),
          cmocka_unit_test(listings_tokenize_to_the_same_bytes),
          cmocka_unit_test(other_peoples_text_gives_their_tokens),
          cmocka_unit_test(a2kit_vectors_agree))
