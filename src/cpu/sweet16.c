/* Everything moves a byte at a time, in the order that the ROM moves it. That order shows when an
 * instruction names R14 or R15, or when a pointer leads into the registers themselves. */
#include "cpu/sweet16.h"

enum { LOW, HIGH };

/* `offset` counts bytes from R0, and wraps within the zero page as 6502 indexing does. */
static uint8_t *cell(const wf_sweet16 *cpu, unsigned offset)
{
    return &cpu->memory[(uint8_t)(cpu->register_base + offset)];
}

static uint8_t *half(const wf_sweet16 *cpu, unsigned number, unsigned which)
{
    return cell(cpu, 2 * number + which);
}

static uint8_t *status(const wf_sweet16 *cpu)
{
    return half(cpu, WF_SWEET16_STATUS, HIGH);
}

uint16_t wf_sweet16_register(const wf_sweet16 *cpu, unsigned number)
{
    return (uint16_t)(*half(cpu, number, LOW) | *half(cpu, number, HIGH) << 8);
}

void wf_sweet16_set_register(wf_sweet16 *cpu, unsigned number, uint16_t value)
{
    *half(cpu, number, LOW) = (uint8_t)value;
    *half(cpu, number, HIGH) = (uint8_t)(value >> 8);
}

void wf_sweet16_start(wf_sweet16 *cpu, uint16_t address)
{
    wf_sweet16_set_register(cpu, WF_SWEET16_PC, (uint16_t)(address - 1));
}

static void advance(wf_sweet16 *cpu, unsigned number, int distance)
{
    wf_sweet16_set_register(cpu, number, (uint16_t)(wf_sweet16_register(cpu, number) + distance));
}

static uint8_t *target(const wf_sweet16 *cpu, unsigned number, unsigned offset)
{
    return &cpu->memory[(uint16_t)(wf_sweet16_register(cpu, number) + offset)];
}

static void note_result(wf_sweet16 *cpu, unsigned number, bool carry)
{
    *status(cpu) = (uint8_t)(2 * number + carry);
}

static void load_byte(wf_sweet16 *cpu, unsigned pointer, uint8_t high)
{
    *half(cpu, WF_SWEET16_ACCUMULATOR, LOW) = *target(cpu, pointer, 0);
    *half(cpu, WF_SWEET16_ACCUMULATOR, HIGH) = high;
    note_result(cpu, WF_SWEET16_ACCUMULATOR, false);
}

static void store_byte(wf_sweet16 *cpu, unsigned pointer, uint8_t value)
{
    *target(cpu, pointer, 0) = value;
    note_result(cpu, WF_SWEET16_ACCUMULATOR, false);
}

static void run_indirect(wf_sweet16 *cpu, wf_sweet16_op op, unsigned pointer)
{
    uint8_t *low = half(cpu, WF_SWEET16_ACCUMULATOR, LOW);
    uint8_t *high = half(cpu, WF_SWEET16_ACCUMULATOR, HIGH);
    if (op == WF_SWEET16_LD_AT || op == WF_SWEET16_LDD_AT) {
        load_byte(cpu, pointer, 0);
        advance(cpu, pointer, 1);
        if (op == WF_SWEET16_LDD_AT) {
            *high = *target(cpu, pointer, 0);
            advance(cpu, pointer, 1);
        }
    } else if (op == WF_SWEET16_ST_AT || op == WF_SWEET16_STD_AT) {
        store_byte(cpu, pointer, *low);
        advance(cpu, pointer, 1);
        if (op == WF_SWEET16_STD_AT) {
            *target(cpu, pointer, 0) = *high;
            advance(cpu, pointer, 1);
        }
    } else if (op == WF_SWEET16_STP_AT) {
        advance(cpu, pointer, -1);
        store_byte(cpu, pointer, *low);
    } else {
        uint8_t popped_high = 0;
        if (op == WF_SWEET16_POPD_AT) {
            advance(cpu, pointer, -1);
            popped_high = *target(cpu, pointer, 0);
        }
        advance(cpu, pointer, -1);
        load_byte(cpu, pointer, popped_high);
    }
}

static void add(wf_sweet16 *cpu, unsigned result, unsigned addend)
{
    unsigned sum = wf_sweet16_register(cpu, WF_SWEET16_ACCUMULATOR) + addend;
    wf_sweet16_set_register(cpu, result, (uint16_t)sum);
    note_result(cpu, result, sum > UINT16_MAX);
}

static void run_direct(wf_sweet16 *cpu, wf_sweet16_op op, unsigned number)
{
    uint16_t value = wf_sweet16_register(cpu, number);
    unsigned negated = UINT16_MAX + 1U - value;
    switch (op) {
    case WF_SWEET16_LD:
        wf_sweet16_set_register(cpu, WF_SWEET16_ACCUMULATOR, value);
        break;
    case WF_SWEET16_ST:
        wf_sweet16_set_register(cpu, number, wf_sweet16_register(cpu, WF_SWEET16_ACCUMULATOR));
        break;
    case WF_SWEET16_ADD:
        add(cpu, WF_SWEET16_ACCUMULATOR, value);
        break;
    case WF_SWEET16_SUB:
        add(cpu, WF_SWEET16_ACCUMULATOR, negated);
        break;
    case WF_SWEET16_CPR:
        add(cpu, WF_SWEET16_DIFFERENCE, negated);
        break;
    default:
        advance(cpu, number, op == WF_SWEET16_INR ? 1 : -1);
        break;
    }
}

static bool is_taken(const wf_sweet16 *cpu, wf_sweet16_op op)
{
    bool carry = *status(cpu) & 1;
    uint16_t result = wf_sweet16_register(cpu, *status(cpu) / 2U);
    switch (op) {
    case WF_SWEET16_BNC:
        return !carry;
    case WF_SWEET16_BC:
        return carry;
    case WF_SWEET16_BP:
        return result <= INT16_MAX;
    case WF_SWEET16_BM:
        return result > INT16_MAX;
    case WF_SWEET16_BZ:
        return result == 0;
    case WF_SWEET16_BNZ:
        return result != 0;
    case WF_SWEET16_BM1:
        return result == UINT16_MAX;
    case WF_SWEET16_BNM1:
        return result != UINT16_MAX;
    default:
        return op == WF_SWEET16_BR || op == WF_SWEET16_BS;
    }
}

static wf_sweet16_stop run_nonregister(wf_sweet16 *cpu, wf_sweet16_op op)
{
    advance(cpu, WF_SWEET16_PC, 1); /* even where there is no operand */
    if (op == WF_SWEET16_RTN || op == WF_SWEET16_BK) {
        return op == WF_SWEET16_RTN ? WF_SWEET16_RETURNED : WF_SWEET16_BROKE;
    }
    for (unsigned i = 0; i < 2; i++) {
        if (op == WF_SWEET16_BS) {
            store_byte(cpu, WF_SWEET16_STACK, *half(cpu, WF_SWEET16_PC, i));
            advance(cpu, WF_SWEET16_STACK, 1);
        } else if (op == WF_SWEET16_RS) {
            advance(cpu, WF_SWEET16_STACK, -1);
            *half(cpu, WF_SWEET16_PC, HIGH - i) = *target(cpu, WF_SWEET16_STACK, 0);
        }
    }
    if (is_taken(cpu, op)) {
        advance(cpu, WF_SWEET16_PC, (int8_t)*target(cpu, WF_SWEET16_PC, 0));
    }
    return WF_SWEET16_RUNNING;
}

wf_sweet16_stop wf_sweet16_step(wf_sweet16 *cpu)
{
    advance(cpu, WF_SWEET16_PC, 1);
    uint8_t byte = *target(cpu, WF_SWEET16_PC, 0);
    const wf_sweet16_opcode *opcode = wf_sweet16_decode(byte);
    if (opcode->op < WF_SWEET16_SET) {
        return run_nonregister(cpu, opcode->op);
    }
    unsigned number = byte % WF_SWEET16_REGISTERS;
    note_result(cpu, number, false);
    if (opcode->mode == WF_SWEET16_CONSTANT) {
        *half(cpu, number, HIGH) = *target(cpu, WF_SWEET16_PC, 2);
        *half(cpu, number, LOW) = *target(cpu, WF_SWEET16_PC, 1);
        advance(cpu, WF_SWEET16_PC, 2);
    } else if (opcode->mode == WF_SWEET16_INDIRECT) {
        run_indirect(cpu, opcode->op, number);
    } else {
        run_direct(cpu, opcode->op, number);
    }
    return WF_SWEET16_RUNNING;
}

wf_sweet16_stop wf_sweet16_run(wf_sweet16 *cpu, size_t limit)
{
    wf_sweet16_stop stop = WF_SWEET16_RUNNING;
    for (size_t i = 0; i < limit && stop == WF_SWEET16_RUNNING; i++) {
        stop = wf_sweet16_step(cpu);
    }
    return stop;
}
