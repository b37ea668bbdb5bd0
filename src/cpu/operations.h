/* Private: what each mnemonic does, grouped by its pattern of bus cycles (see cpu/dispatch.h). */
#ifndef WF_CPU_OPERATIONS_H
#define WF_CPU_OPERATIONS_H

#include "cpu/core.h"

/* ANE and LXA let through bits of A that vary from chip to chip; this is the commonest set. */
enum { UNSTABLE_BITS = 0xEE };

CORE_FUNCTION uint8_t tested(core *c, int value)
{
    c->result = (uint8_t)value;
    return (uint8_t)value;
}

CORE_FUNCTION void compare(core *c, uint8_t held, uint8_t value)
{
    c->carry = held >= value;
    tested(c, held - value);
}

CORE_FUNCTION void add_binary(core *c, uint8_t value)
{
    unsigned sum = (unsigned)c->a + value + c->carry;
    set_overflow(c, ((c->a ^ sum) & (value ^ sum)) >> 1);
    c->carry = sum > 0xFF;
    c->a = tested(c, (int)sum);
}

CORE_FUNCTION void take_decimal(core *c, uint16_t outcome)
{
    c->a = (uint8_t)outcome;
    set_flags(c, (uint8_t)((c->p & ~WF_FLAG_OVERFLOW) | outcome >> 8));
}

CORE_FUNCTION bool decimal(const core *c)
{
    return RARELY(c->p & WF_FLAG_DECIMAL);
}

#define READS(name) CORE_FUNCTION void reads_##name(core *c, uint8_t value)

READS(ADC)
{
    if (decimal(c)) {
        take_decimal(c, wf_decimal_add(is_cmos(c), c->a, value, c->carry));
    } else {
        add_binary(c, value);
    }
}

READS(SBC)
{
    if (decimal(c)) {
        take_decimal(c, wf_decimal_subtract(is_cmos(c), c->a, value, c->carry));
    } else {
        add_binary(c, (uint8_t)~value);
    }
}

READS(BIT)
{
    set_overflow(c, value);
    set_negative_and_zero(c, value, (c->a & value) == 0);
}

READS(ARR)
{
    uint8_t masked = c->a & value;
    if (decimal(c)) {
        take_decimal(c, wf_decimal_arr(masked, c->carry));
    } else {
        c->a = tested(c, masked >> 1 | c->carry << 7);
        c->carry = masked >> 7;
        set_overflow(c, masked ^ c->a);
    }
}

// clang-format off
READS(AND) { c->a = tested(c, c->a & value); }
READS(EOR) { c->a = tested(c, c->a ^ value); }
READS(ORA) { c->a = tested(c, c->a | value); }
READS(CMP) { compare(c, c->a, value); }
READS(CPX) { compare(c, c->x, value); }
READS(CPY) { compare(c, c->y, value); }
READS(LDA) { c->a = tested(c, value); }
READS(LDX) { c->x = tested(c, value); }
READS(LDY) { c->y = tested(c, value); }
READS(NOP) { (void)c; (void)value; }
READS(LAX) { c->a = c->x = tested(c, value); }
READS(LAS) { c->a = c->x = c->s = tested(c, c->s & value); }
READS(LXA) { c->a = c->x = tested(c, (c->a | UNSTABLE_BITS) & value); }
READS(ANE) { c->a = tested(c, (c->a | UNSTABLE_BITS) & c->x & value); }
READS(ANC) { reads_AND(c, value); c->carry = c->a >> 7; }
READS(ALR) { c->carry = c->a & value & 1; c->a = tested(c, (c->a & value) >> 1); }
READS(AXS) { compare(c, c->a & c->x, value); c->x = (uint8_t)c->result; }

#define WRITES(name) CORE_FUNCTION uint8_t writes_##name(core *c)

WRITES(STA) { return c->a; }
WRITES(STX) { return c->x; }
WRITES(STY) { return c->y; }
WRITES(STZ) { (void)c; return 0; }
WRITES(SAX) { return c->a & c->x; }
WRITES(SHA) { return c->a & c->x; }
WRITES(SHX) { return c->x; }
WRITES(SHY) { return c->y; }
WRITES(TAS) { c->s = c->a & c->x; return c->s; }

#define MODIFIES(name) CORE_FUNCTION uint8_t modifies_##name(core *c, uint8_t value)

MODIFIES(INC) { return tested(c, value + 1); }
MODIFIES(DEC) { return tested(c, value - 1); }
MODIFIES(ASL) { c->carry = value >> 7; return tested(c, value << 1); }
MODIFIES(LSR) { c->carry = value & 1; return tested(c, value >> 1); }
MODIFIES(ROL) { int in = c->carry; c->carry = value >> 7; return tested(c, value << 1 | in); }
MODIFIES(ROR) { int in = c->carry << 7; c->carry = value & 1; return tested(c, value >> 1 | in); }
MODIFIES(SLO) { value = modifies_ASL(c, value); reads_ORA(c, value); return value; }
MODIFIES(RLA) { value = modifies_ROL(c, value); reads_AND(c, value); return value; }
MODIFIES(SRE) { value = modifies_LSR(c, value); reads_EOR(c, value); return value; }
MODIFIES(RRA) { value = modifies_ROR(c, value); reads_ADC(c, value); return value; }
MODIFIES(DCP) { value = modifies_DEC(c, value); reads_CMP(c, value); return value; }
MODIFIES(ISC) { value = modifies_INC(c, value); reads_SBC(c, value); return value; }

CORE_FUNCTION void test_bits(core *c, uint8_t value)
{
    set_negative_and_zero(c, negative(c) ? 0x80 : 0, (c->a & value) == 0);
}

MODIFIES(TSB) { test_bits(c, value); return value | c->a; }
MODIFIES(TRB) { test_bits(c, value); return value & (uint8_t)~c->a; }

#define BRANCHES(name) CORE_FUNCTION bool branches_##name(const core *c)

BRANCHES(BPL) { return !negative(c); }
BRANCHES(BMI) { return negative(c); }
BRANCHES(BVC) { return !(c->p & WF_FLAG_OVERFLOW); }
BRANCHES(BVS) { return c->p & WF_FLAG_OVERFLOW; }
BRANCHES(BCC) { return !c->carry; }
BRANCHES(BCS) { return c->carry; }
BRANCHES(BNE) { return !zero(c); }
BRANCHES(BEQ) { return zero(c); }
BRANCHES(BRA) { (void)c; return true; }

#define DOES(name) CORE_FUNCTION void does_##name(core *c)

DOES(NOP) { (void)c; }
DOES(CLC) { c->carry = 0; }
DOES(SEC) { c->carry = 1; }
DOES(CLD) { c->p &= (uint8_t)~WF_FLAG_DECIMAL; }
DOES(SED) { c->p |= WF_FLAG_DECIMAL; }
DOES(CLI) { c->p &= (uint8_t)~WF_FLAG_INTERRUPT; }
DOES(SEI) { c->p |= WF_FLAG_INTERRUPT; }
DOES(CLV) { set_overflow(c, 0); }
DOES(INX) { c->x = tested(c, c->x + 1); }
DOES(INY) { c->y = tested(c, c->y + 1); }
DOES(DEX) { c->x = tested(c, c->x - 1); }
DOES(DEY) { c->y = tested(c, c->y - 1); }
DOES(TAX) { c->x = tested(c, c->a); }
DOES(TAY) { c->y = tested(c, c->a); }
DOES(TXA) { c->a = tested(c, c->x); }
DOES(TYA) { c->a = tested(c, c->y); }
DOES(TSX) { c->x = tested(c, c->s); }
DOES(TXS) { c->s = c->x; }
DOES(PHA) { push(c, c->a); }
DOES(PHX) { push(c, c->x); }
DOES(PHY) { push(c, c->y); }
DOES(PHP) { push(c, get_flags(c) | WF_FLAG_BREAK); }
DOES(PLA) { idle_on_stack(c); c->a = tested(c, pull(c)); }
DOES(PLX) { idle_on_stack(c); c->x = tested(c, pull(c)); }
DOES(PLY) { idle_on_stack(c); c->y = tested(c, pull(c)); }
DOES(PLP) { idle_on_stack(c); set_flags(c, pull(c) & (uint8_t)~WF_FLAG_BREAK); }
// clang-format on

CORE_FUNCTION void push_pc(core *c)
{
    push(c, (uint8_t)(c->pc >> 8));
    push(c, (uint8_t)c->pc);
}

CORE_FUNCTION void pull_pc(core *c)
{
    uint8_t low = pull(c);
    c->pc = word_of(low, pull(c));
}

/* The target's high byte is fetched last, after the pushes, which may have changed it. */
DOES(JSR)
{
    uint8_t low = fetch(c);
    idle_on_stack(c);
    push_pc(c);
    c->pc = word_of(low, fetch(c));
}

DOES(RTS)
{
    idle(c);
    idle_on_stack(c);
    pull_pc(c);
    read_any(c, c->pc);
    c->pc++;
}

DOES(RTI)
{
    idle(c);
    does_PLP(c);
    pull_pc(c);
}

/* Takes back the fetch of the opcode. */
CORE_FUNCTION void stop_before(core *c, wf_cpu_event event)
{
    c->pc--;
    c->cycles--;
    raise_event(c, event);
}

DOES(JAM)
{
    stop_before(c, WF_CPU_JAM);
}

CORE_FUNCTION void jump_through(core *c, uint16_t vector)
{
    does_SEI(c);
    if (is_cmos(c)) {
        does_CLD(c);
    }
    uint8_t low = read_any(c, vector);
    c->pc = word_of(low, read_any(c, (uint16_t)(vector + 1)));
}

DOES(BRK)
{
    if (c->cpu->stop_at_brk) {
        stop_before(c, WF_CPU_BRK);
        return;
    }
    fetch(c);
    push_pc(c);
    does_PHP(c);
    jump_through(c, WF_BRK_VECTOR);
}

#endif
