/* Seeded lines, good and bad, typed into Apple's ROMs and listed by them. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "support/basic_machine.h"
#include "support/basic_text.h"
#include "support/harness.h"

enum { CURSOR_COLUMN = 0x24 };

typedef struct oracle {
    wf_dialect dialect;
    wf_machine *machine;
    wf_machine *fresh;
    size_t taken;
    size_t refused;
    size_t disagreements;
} oracle;

static oracle start(wf_model model, wf_dialect dialect)
{
    wf_error error;
    oracle rom = {.dialect = dialect};
    rom.machine = boot_real_machine(model, wf_prompt_for(wf_program_kind_of_dialect(dialect)));
    rom.fresh = wf_machine_clone(rom.machine, &error);
    assert_ok(rom.fresh, error);
    return rom;
}

static void finish(oracle *rom)
{
    printf("%s on the %s: %zu taken, %zu refused, %zu disagreements\n",
           wf_dialect_title(rom->dialect), wf_model_title(wf_machine_model(rom->machine)),
           rom->taken, rom->refused, rom->disagreements);
    wf_machine_free(rom->machine);
    wf_machine_free(rom->fresh);
    assert_int_equal(rom->disagreements, 0);
}

static void disagree(oracle *rom, const char *what, const char *ours, const char *theirs)
{
    if (rom->disagreements++ < 10) {
        printf("%s differ:\n  ours: %s\n  ROM's: %s\n", what, ours, theirs);
    }
}

/* LIST wraps by the cursor's column, so it never does while that stays at 0. */
static void hold_cursor(void *machine, const wf_cpu *cpu)
{
    (void)cpu;
    wf_machine_poke(machine, CURSOR_COLUMN, 0);
}

/* Without line ends and controls, which the machine's record of output does not keep as they are.
 */
static void append_visible(wf_buffer *out, const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (isprint((unsigned char)text[i])) {
            wf_buffer_byte(out, (uint8_t)text[i]);
        }
    }
}

static void compare_listing(oracle *rom, wf_bytes tokens)
{
    wf_listing listing;
    wf_error error;
    wf_list_options options = {.style = WF_LIST_VERBATIM};
    assert_ok(wf_basic_list(rom->dialect, tokens, &options, &listing, &error), error);
    wf_machine_trace(rom->machine, hold_cursor, rom->machine);
    const char *screen = type_and_wait(rom->machine, "LIST\n") + strlen("LIST");
    wf_machine_trace(rom->machine, NULL, NULL);
    wf_buffer ours = {0};
    wf_buffer theirs = {0};
    wf_buffer_string(&ours, wf_machine_model(rom->machine) == WF_MODEL_APPLE2EE ? " " : "");
    append_visible(&ours, wf_buffer_text(&listing.text), listing.text.size);
    append_visible(&theirs, screen, strlen(screen) - strlen(">"));
    if (!wf_bytes_equal(wf_buffer_bytes(&ours), wf_buffer_bytes(&theirs))) {
        disagree(rom, "listings", wf_buffer_text(&ours), wf_buffer_text(&theirs));
    }
    wf_buffer_free(&ours);
    wf_buffer_free(&theirs);
    wf_listing_free(&listing);
}

static void compare_typing(oracle *rom, const char *text)
{
    wf_machine_restore(rom->machine, rom->fresh);
    const char *screen = type_and_wait(rom->machine, text);
    wf_buffer theirs = tokens_in(rom->machine, rom->dialect);
    bool rom_took = theirs.size > 2;
    wf_tokenized ours;
    wf_error error = {0};
    wf_tokenize_options options = {.dialect = rom->dialect, .as_typed = true};
    bool we_took = wf_basic_tokenize(wf_bytes_of_string(text), &options, &ours, &error);
    /* We keep, with a warning, a line that fails only for want of room in the keyboard buffer. */
    bool overflowed = !rom_took && we_took && ours.findings.count == 1 &&
                      strcmp(ours.findings.items[0].kind, "untypable") == 0;
    if (we_took != rom_took && !overflowed) {
        disagree(rom, "verdicts", we_took ? "taken" : error.message, screen);
    } else if (rom_took &&
               !wf_bytes_equal(wf_buffer_bytes(&ours.tokens), wf_buffer_bytes(&theirs))) {
        disagree(rom, "tokens", text, screen);
    } else if (rom_took) {
        compare_listing(rom, wf_buffer_bytes(&theirs));
    }
    rom->taken += rom_took;
    rom->refused += !rom_took;
    wf_tokenized_free(&ours);
    wf_buffer_free(&theirs);
}

static void compare_lines(wf_model model, wf_dialect dialect, size_t count)
{
    oracle rom = start(model, dialect);
    basic_writer writer = {.random = {first_seed() + model}, .dialect = dialect};
    for (size_t i = 0; i < case_count(count); i++) {
        wf_buffer text = {0};
        writer.awkward = i % 4 > 0;
        uint32_t number = wf_random_below(&writer.random, i % 5 ? 1000 : 70000);
        wf_buffer_printf(&text, i % 3 ? "%u " : "%u", number);
        size_t body = text.size;
        write_statements(&writer, &text);
        if (i % 4 == 3) {
            spoil_text(&writer, &text, body);
        }
        for (size_t at = 0; model == WF_MODEL_APPLE2EE && at < text.size; at++) {
            bool lower = wf_random_below(&writer.random, 2) && text.data[at] != 'X';
            text.data[at] = lower ? (uint8_t)tolower(text.data[at]) : text.data[at];
        }
        wf_buffer_byte(&text, '\n');
        compare_typing(&rom, wf_buffer_text(&text));
        wf_buffer_free(&text);
    }
    finish(&rom);
    assert_true(rom.taken > count / 3 && rom.refused > 0);
}

TEST(integer_lines)
{
    compare_lines(WF_MODEL_APPLE2, WF_DIALECT_INTEGER, 500);
}

TEST(apple1_lines)
{
    compare_lines(WF_MODEL_APPLE1, WF_DIALECT_APPLE1, 300);
}

TEST(applesoft_lines)
{
    compare_lines(WF_MODEL_APPLE2PLUS, WF_DIALECT_APPLESOFT, 250);
}

TEST(lower_case_applesoft_lines)
{
    compare_lines(WF_MODEL_APPLE2EE, WF_DIALECT_APPLESOFT, 150);
}

/* Each kind of nesting, from what fits the ROM's stack to what does not. */
static void compare_nesting(wf_model model, wf_dialect dialect)
{
    static const char *const STATEMENTS[] = {"X=", "PRINT 1;", "IF 1 THEN CALL ", "DIM B(1),C("};
    static const char *const NESTS[] = {"(", "-(", "B(", "ABS(", "LEN(B$(", "LEN(B$(1,"};
    static const char *const CORES[] = {"1", "B", "B OR 1", "LEN(\"\")"};
    oracle rom = start(model, dialect);
    wf_random random = {first_seed()};
    for (size_t i = 0; i < case_count(100); i++) {
        wf_buffer text = {0};
        wf_buffer_printf(&text, "1%s", STATEMENTS[i % WF_COUNT(STATEMENTS)]);
        for (uint32_t depth = 4 + wf_random_below(&random, 7); depth > 0 && text.size < 40;
             depth--) {
            wf_buffer_string(&text, NESTS[wf_random_below(&random, WF_COUNT(NESTS))]);
        }
        wf_buffer_string(&text, CORES[wf_random_below(&random, WF_COUNT(CORES))]);
        int open = 0;
        for (size_t at = 0; at < text.size; at++) {
            open += (text.data[at] == '(') - (text.data[at] == ')');
        }
        wf_buffer_printf(&text, "%.*s\n", open, "))))))))))))))))))))))))");
        compare_typing(&rom, wf_buffer_text(&text));
        wf_buffer_free(&text);
    }
    finish(&rom);
    assert_true(rom.taken > 0 && rom.refused > 0);
}

TEST(the_same_nesting_is_too_deep)
{
    compare_nesting(WF_MODEL_APPLE2, WF_DIALECT_INTEGER);
    compare_nesting(WF_MODEL_APPLE1, WF_DIALECT_APPLE1);
}

TEST(lines_are_sorted_replaced_and_deleted_alike)
{
    static const char TEXT[] = "30 END\n10 PRINT 1\n20 PRINT 2\n10 PRINT 3\n20\n40\n5 REM X\n";
    oracle integer = start(WF_MODEL_APPLE2, WF_DIALECT_INTEGER);
    compare_typing(&integer, TEXT);
    finish(&integer);
    oracle applesoft = start(WF_MODEL_APPLE2PLUS, WF_DIALECT_APPLESOFT);
    compare_typing(&applesoft, TEXT);
    finish(&applesoft);
}

TEST_MAIN(cmocka_unit_test(integer_lines), cmocka_unit_test(apple1_lines),
          cmocka_unit_test(applesoft_lines), cmocka_unit_test(lower_case_applesoft_lines),
          cmocka_unit_test(the_same_nesting_is_too_deep),
          cmocka_unit_test(lines_are_sorted_replaced_and_deleted_alike))
