/* Private: the patterns of bus cycles that cpu/opcodes.def names, and the switches made from it. */
#ifndef WF_CPU_DISPATCH_H
#define WF_CPU_DISPATCH_H

#include "cpu/operations.h"

/* The 65C02 takes a cycle to correct its flags after decimal arithmetic. Having no operand's
 * address to read again after an immediate, it reads these. */
enum { ADC_IMMEDIATE_DUMMY = 0x7F, SBC_IMMEDIATE_DUMMY = 0x00 };

CORE_FUNCTION void finish_read(core *c, wf_mnemonic mnemonic, place at)
{
    if (is_cmos(c) && (mnemonic == WF_OP_ADC || mnemonic == WF_OP_SBC) && decimal(c)) {
        read_at(c, at);
    }
}

CORE_FUNCTION void finish_constant(core *c, wf_mnemonic mnemonic)
{
    uint16_t dummy = mnemonic == WF_OP_ADC ? ADC_IMMEDIATE_DUMMY : SBC_IMMEDIATE_DUMMY;
    finish_read(c, mnemonic, (place){dummy, true});
}

/* While it works, the 6502 writes the old value back, and the 65C02 reads it again. */
CORE_FUNCTION uint8_t read_to_modify(core *c, place at)
{
    uint8_t value = read_at(c, at);
    if (is_cmos(c)) {
        read_at(c, at);
    } else {
        write_at(c, at, value);
    }
    return value;
}

/* The value collides with the address's high byte plus 1. What happens when a page is crossed is
 * not dependable on real chips; this follows the single-step tests. */
CORE_FUNCTION void write_unstable(core *c, place at, uint8_t value)
{
    write_at(c, at, value & (uint8_t)((at.address >> 8) + 1));
}

CORE_FUNCTION void branch(core *c, bool taken)
{
    uint8_t offset = fetch(c);
    if (!taken) {
        return;
    }
    idle(c);
    uint16_t target = (uint16_t)(c->pc + (int8_t)offset);
    if (RARELY((target ^ c->pc) > 0xFF)) {
        read_any(c, (uint16_t)((c->pc & 0xFF00) | (target & 0xFF)));
    }
    if (RARELY(offset == 0xFE)) {
        raise_event(c, WF_CPU_TRAP);
    }
    c->pc = target;
}

CORE_FUNCTION void jump(core *c, place to)
{
    if (RARELY(to.address == (uint16_t)(c->pc - 3))) {
        raise_event(c, WF_CPU_TRAP);
    }
    c->pc = to.address;
}

/* The 65C02's opcode $5C does nothing for eight cycles, reading the last page. */
CORE_FUNCTION void stall(core *c, place at)
{
    read_any(c, 0xFF00 | at.address);
    for (int i = 0; i < 4; i++) {
        read_any(c, 0xFFFF);
    }
}

// clang-format off
#define READ(op, mode) \
    at = at_##mode(c, false); reads_##op(c, read_at(c, at)); finish_read(c, WF_OP_##op, at)
#define CONSTANT(op, mode) reads_##op(c, fetch(c)); finish_constant(c, WF_OP_##op)
#define TEST(op, mode) test_bits(c, fetch(c))
#define WRITE(op, mode) at = at_##mode(c, true); write_at(c, at, writes_##op(c))
#define UNSTABLE(op, mode) at = at_##mode(c, true); write_unstable(c, at, writes_##op(c))
#define MODIFY(op, mode) \
    at = at_##mode(c, true); write_at(c, at, modifies_##op(c, read_to_modify(c, at)))
#define SHIFT(op, mode) \
    at = at_##mode(c, !is_cmos(c)); write_at(c, at, modifies_##op(c, read_to_modify(c, at)))
#define MODIFY_A(op, mode) idle(c); c->a = modifies_##op(c, c->a)
#define INTERNAL(op, mode) idle(c); does_##op(c)
#define CONTROL(op, mode) does_##op(c)
#define BRANCH(op, mode) branch(c, branches_##op(c))
#define JUMP(op, mode) jump(c, at_##mode(c, false))
#define STALL(op, mode) stall(c, at_##mode(c, false))
#define SKIP(op, mode) does_##op(c)
// clang-format on

// NOLINTBEGIN(bugprone-branch-clone,readability-function-size): a case for each row of the table
#ifndef CORE_ONLY_65C02
CORE_FUNCTION void execute_6502(core *c)
{
    place at;
    switch (fetch(c)) {
#define OPCODE(code, op, mode, pattern, ...)                                                       \
    case code:                                                                                     \
        pattern(op, mode);                                                                         \
        break;
#include "cpu/opcodes.def"
#undef OPCODE
    }
}
#endif

#ifndef CORE_ONLY_6502
CORE_FUNCTION void execute_65c02(core *c)
{
    place at;
    switch (fetch(c)) {
#define OPCODE(code, n_op, n_mode, n_pattern, n_documented, op, mode, pattern, documented)         \
    case code:                                                                                     \
        pattern(op, mode);                                                                         \
        break;
#include "cpu/opcodes.def"
#undef OPCODE
    }
}
#endif
// NOLINTEND(bugprone-branch-clone,readability-function-size)

CORE_FUNCTION bool may_hurry(const core *c)
{
    return !RARELY(c->cycles >= c->cpu->deadline) &&
           !RARELY(c->cpu->marks[c->pc] & (WF_MARK_STOP | WF_MARK_READ));
}

#endif
