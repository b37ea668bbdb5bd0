#include "support/basic_machine.h"

#include "support/harness.h"

enum { INTEGER_HIMEM = 0x4C, INTEGER_PROGRAM = 0xCA };

void load_tokens(wf_machine *machine, wf_dialect dialect, wf_bytes tokens)
{
    wf_program program = {.kind = wf_program_kind_of_dialect(dialect)};
    wf_error error;
    assert_ok(wf_program_add_segment(&program, false, 0, tokens, &error), error);
    assert_ok(wf_machine_load(machine, &program, &error), error);
    wf_program_free(&program);
}

wf_buffer tokens_in(const wf_machine *machine, wf_dialect dialect)
{
    uint16_t start = wf_machine_peek_word(machine, INTEGER_PROGRAM);
    uint16_t end = wf_machine_peek_word(machine, INTEGER_HIMEM);
    if (dialect == WF_DIALECT_APPLESOFT) {
        start = end = WF_APPLESOFT_ADDRESS;
        while (wf_machine_peek_word(machine, end) > end) {
            end = wf_machine_peek_word(machine, end);
        }
        end += 2;
    }
    wf_buffer tokens = {0};
    uint8_t *bytes = wf_buffer_extend(&tokens, (size_t)(end - start));
    require(bytes);
    wf_machine_read(machine, start, bytes, tokens.size);
    return tokens;
}
