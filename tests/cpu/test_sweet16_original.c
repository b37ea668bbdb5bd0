/* SWEET16 against Apple's ROM, and the worked examples of the articles. Their code is read from the
 * articles themselves, and each runs on the model, on our firmware and on Apple's. */
#include <ctype.h>

#include "sweet16_cases.h"

#define WIKI "reference/sweet16-articles.txt"
#define BYTE "reference/sweet16-byte-article.txt"

enum { CALL = 0x2FD, STATUS = 0x1D, MOST_CHECKS = 5 };

/* Words in memory: R(n) for a register. */
#define R(n) (2 * (n))
typedef struct word {
    uint16_t address;
    uint16_t value;
    bool used;
} word;
#define IS(address, value)                                                                         \
    {                                                                                              \
        address, value, true                                                                       \
    }
#define RESULT(number, carry) IS(STATUS - 1, (2 * (number) + (carry)) << 8)

typedef struct example {
    const char *file;
    const char *after; /* the code is the first that follows this text */
    word given[MOST_CHECKS];
    word expected[MOST_CHECKS];
    size_t skip; /* bytes of 6502 code before the first SWEET16 instruction */
} example;

/* From $900 on, each byte of memory starts as the low byte of its address. */
// clang-format off
static const example EXAMPLES[] = {
    {WIKI, "\nListing #2", {IS(0x304, 0x0A00), IS(0x307, 8), IS(0x800, 0x40C1), IS(0x806, 0x1EB2)},
     {IS(R(0), 0x1E), IS(R(1), 0x808), IS(R(2), 0xA08), RESULT(3, 0), IS(0xA06, 0x1EB2)}, 3},
    {WIKI, "how to use SWEET 16", {IS(R(1), 0x1010), IS(R(2), 0x2000), IS(R(3), 3)},
     {IS(0x2000, 0x1110), IS(0x2002, 0x0312), IS(R(3), 0)}, 10},
    {WIKI, "\nSET:", {{0}}, {IS(R(5), 0xA034), RESULT(5, 0)}, 0},
    {WIKI, "\nLOAD:", {{0}}, {IS(R(0), 0xA034)}, 0},
    {WIKI, "\nSTORE:", {IS(R(5), 0x1234)}, {IS(R(6), 0x1234)}, 0},
    {WIKI, "\nLOAD INDIRECT:", {IS(R(0), 0xFFFF)}, {IS(R(0), 0x34), IS(R(5), 0xA035)}, 0},
    {WIKI, "\nSTORE INDIRECT:", {{0}}, {IS(0x9022, 0x2334), IS(R(5), 0xA035), IS(R(6), 0x9023)}, 0},
    {WIKI, "\nLOAD DOUBLE-BYTE", {{0}}, {IS(R(0), 0x3534), IS(R(5), 0xA036)}, 0},
    {WIKI, "\nSTORE DOUBLE-BYTE", {{0}}, {IS(0x9022, 0x3534), IS(R(5), 0xA036), IS(R(6), 0x9024)}, 0},
    {WIKI, "\nPOP INDIRECT:", {{0}}, {IS(R(0), 4), IS(R(5), 0xA034), IS(0xA035, 0x0605)}, 0},
    {WIKI, "\nSTORE POP INDIRECT:", {{0}}, {IS(0x9020, 0x3332), IS(R(4), 0xA032), IS(R(5), 0x9020)}, 0},
    {WIKI, "\nADD:", {{0}}, {IS(R(0), 0x70B6), RESULT(0, 1)}, 0},
    {WIKI, "\nSUBTRACT:", {{0}}, {IS(R(0), 0), RESULT(0, 1)}, 0},
    {WIKI, "\nSUBTRACT:", {IS(0x307, 0)}, {IS(R(0), 0x340D), RESULT(0, 1)}, 0}, /* cut short */
    {WIKI, "\nPOP DOUBLE-BYTE", {{0}}, {IS(R(0), 0xAA12), IS(R(5), 0xA034), IS(0xA036, 0xBB34)}, 0},
    {WIKI, "\nCOMPARE:", {{0}}, {IS(0xA033, 0x33), IS(0xA0BF, 0xC000), IS(R(13), 1), RESULT(13, 1)}, 0},
    {WIKI, "\nINCREMENT:", {{0}}, {IS(0xA034, 0x3500), IS(0xA036, 0x3700), IS(R(5), 0xA037)}, 0},
    {WIKI, "\nDECREMENT:", {{0}}, {IS(0xA033, 0x33), IS(0xA03C, 0x3D00), IS(R(4), 0)}, 0},
    {WIKI, "d = $7F", {{0}}, {IS(R(15), 0x353)}, 0},
    {WIKI, "\nBRANCH IF PLUS:", {{0}}, {IS(0xA033, 0x33), IS(0xA03F, 0x4000)}, 0},
    /* It leaves R12 unset, and the gap before the subroutine; here that is one RTN. */
    {WIKI, "\nBRANCH TO SWEET 16", {IS(R(12), 0x900), IS(0x30A, 0x0001)},
     {IS(0x3000, 0x3534), IS(0x3007, 0x083B), IS(R(12), 0x900), IS(0x900, 0x30A)}, 0},
    {WIKI, "CLEAR A BLOCK", {{0}}, {IS(0x9FF, 0x00FF), IS(0xC33, 0x3400), IS(R(1), 0xC34)}, 3},
    {WIKI, "MOVE A BLOCK", {{0}}, {IS(0xA7F, 0x007F), IS(0xAA2, 0xA322), IS(R(3), 0)}, 3},
    {WIKI, "RENUMBER S-C", {IS(0xCA, 0x1005), IS(0x4C, 0x1014)},
     {IS(0x1006, 1000), IS(0x100B, 1010), IS(R(1), 0x1014)}, 3},
    /* The magazine's examples are the same, but for these two. */
    {BYTE, "15 34 A0\tSET R5, A034\tInit stack pointer.\n10 12", {{0}},
     {IS(R(0), 0xBB34), IS(0xA038, 0xCC56)}, 0},
    {BYTE, "15 34 A0\tSET R5, A034\tPointer to memory.", {{0}},
     {IS(0xA033, 0x33), IS(0xA0BF, 0xC000), RESULT(13, 1)}, 0},
};
// clang-format on

static size_t hex_run(const char *text)
{
    return strspn(text, "0123456789ABCDEF");
}

/* Takes the bytes that start a line, after any address; returns how many. */
static size_t read_line(const char *line, wf_buffer *code)
{
    line += strspn(line, " \t$");
    if (hex_run(line) > 2) {
        line += hex_run(line);
        line += strspn(line, ":- \t");
    }
    size_t count = 0;
    for (; hex_run(line) == 2 && isspace((unsigned char)line[2]); count++) {
        wf_buffer_byte(code, (uint8_t)strtoul(line, NULL, 16));
        line += 2 + (line[2] == ' ');
    }
    return count;
}

static wf_buffer read_example(const example *e)
{
    wf_buffer text = read_whole_file(shared_path(e->file));
    wf_buffer code = {0};
    const char *line = strstr(wf_buffer_text(&text), e->after);
    require(line);
    for (; line; line = strchr(line, '\n')) {
        line += *line == '\n';
        const char *start = line + strspn(line, " \t");
        bool is_comment = *start == ';';
        if (read_line(line, &code) == 0 && code.size > 0 && !is_comment) {
            break;
        }
    }
    wf_buffer_free(&text);
    require(code.size > e->skip);
    return code;
}

static void load_example(const example *e, uint8_t *memory)
{
    for (size_t i = 0; i < RAM_BYTES; i++) {
        memory[i] = i < 0x900 ? 0 : (uint8_t)i;
    }
    wf_buffer code = read_example(e);
    uint8_t *start = memory + CALL + CALL_BYTES;
    write_call(memory, CALL);
    memcpy(start, code.data + e->skip, code.size - e->skip);
    if (start[9] == WF_SWEET16_BS) {
        memmove(start + 12, start + 11, code.size - 11);
    }
    wf_buffer_free(&code);
    for (const word *w = e->given; w < e->given + MOST_CHECKS && w->used; w++) {
        memcpy(memory + w->address, (uint8_t[]){w->value & 0xFF, w->value >> 8}, 2);
    }
}

TEST(the_worked_examples_do_what_the_articles_say)
{
    static uint8_t before[WF_MEMORY_BYTES];
    static uint8_t after[WF_MEMORY_BYTES];
    wf_cpu *original = original_cpu();
    wf_cpu *ours = firmware_cpu();
    for (const example *e = EXAMPLES; e < EXAMPLES + WF_COUNT(EXAMPLES); e++) {
        load_example(e, before);
        memcpy(after, before, sizeof after);
        wf_sweet16 model = {.memory = after};
        wf_sweet16_start(&model, CALL + CALL_BYTES);
        assert_int_equal(wf_sweet16_run(&model, 10000), WF_SWEET16_RETURNED);
        for (const word *w = e->expected; w < e->expected + MOST_CHECKS && w->used; w++) {
            if (wf_read_le16(after + w->address) != w->value) {
                fail_msg("%s: $%04X holds $%04X, not $%04X", e->after, w->address,
                         wf_read_le16(after + w->address), w->value);
            }
        }
        assert_interpreter_agrees(original, before, CALL, &model, WF_SWEET16_RETURNED);
        assert_interpreter_agrees(ours, before, CALL, &model, WF_SWEET16_RETURNED);
    }
    free(original);
    free(ours);
}

TEST(apples_rom_agrees_with_the_model)
{
    wf_cpu *cpu = original_cpu();
    compare_programs_with_model(cpu, case_count(4000));
    compare_instructions_with_model(cpu, case_count(8));
    free(cpu);
}

/* After BK, INR R1, INR R2, RTN. */
TEST(a_program_can_go_on_after_a_break)
{
    static const char *const WAYS_BACK[] = {"F692G\n", "F698G\n", "F69EG\n"};
    for (size_t i = 0; i < WF_COUNT(WAYS_BACK); i++) {
        twins pair = boot_twins(WF_MODEL_APPLE2);
        wf_machine_cpu(pair.original)->stop_at_brk = false;
        wf_machine_cpu(pair.ours)->stop_at_brk = false;
        type_on_twins(pair, "300:20 89 F6 A E1 E2 0 60\n");
        assert_contains(type_and_wait(pair.original, "300G\n"), "F708-");
        assert_contains(type_and_wait(pair.ours, "300G\n"), "F708-");
        type_on_twins(pair, WAYS_BACK[i]);
        assert_twins_agree(pair, 0, 0x1F, WAYS_BACK[i]);
        assert_int_equal(wf_machine_peek(pair.ours, i == 2 ? R(1) : R(2)), 1);
        free_twins(pair);
    }
}

TEST_MAIN(cmocka_unit_test(the_worked_examples_do_what_the_articles_say),
          cmocka_unit_test(apples_rom_agrees_with_the_model),
          cmocka_unit_test(a_program_can_go_on_after_a_break))
