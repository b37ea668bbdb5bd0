/* Private: the processor's working state, its bus cycles and its addressing modes.
 *
 * The interpreter is written once and compiled three times. With CORE_ONLY_6502 or CORE_ONLY_65C02
 * defined, it is flattened into that processor's loop, and assumes what wf_cpu_run() may. With
 * neither, it serves wf_cpu_step(), and looks at the marks on every cycle.
 * Time passes only in the bus functions, so cycle counts follow from the accesses. */
#ifndef WF_CPU_CORE_H
#define WF_CPU_CORE_H

#include "cpu/loops.h"

#if defined CORE_ONLY_6502 || defined CORE_ONLY_65C02
#define CORE_CAREFUL 0
#else
#define CORE_CAREFUL 1
#endif

#if CORE_CAREFUL
#define CORE_FUNCTION static inline __attribute__((unused))
#else
#define CORE_FUNCTION static inline __attribute__((always_inline, unused))
#endif
#define RARELY(condition) __builtin_expect(!!(condition), 0)

/* A local copy of the registers, which the compiler can keep in its own. */
typedef struct core {
    wf_cpu *cpu;
    uint64_t cycles;
    uint16_t pc;
    uint8_t a, x, y, s;
    uint8_t p; /* only V, D, I and the two unused bits */
    uint8_t carry;
    unsigned result; /* Z is set if its low byte is 0; N is bit 7 or bit 15 */
} core;

typedef struct place {
    uint16_t address;
    bool low; /* in page 0 or 1 */
} place;

CORE_FUNCTION bool is_cmos(const core *c __attribute__((unused)))
{
#if defined CORE_ONLY_6502
    return false;
#elif defined CORE_ONLY_65C02
    return true;
#else
    return c->cpu->kind == WF_CPU_65C02;
#endif
}

CORE_FUNCTION bool negative(const core *c)
{
    return (c->result & 0x8080) != 0;
}

CORE_FUNCTION bool zero(const core *c)
{
    return (uint8_t)c->result == 0;
}

CORE_FUNCTION void set_negative_and_zero(core *c, unsigned from_bit_7, bool is_zero)
{
    c->result = (from_bit_7 & 0x80) << 8 | !is_zero;
}

CORE_FUNCTION void set_overflow(core *c, unsigned from_bit_6)
{
    c->p = (uint8_t)((c->p & ~(unsigned)WF_FLAG_OVERFLOW) | (from_bit_6 & WF_FLAG_OVERFLOW));
}

CORE_FUNCTION uint8_t get_flags(const core *c)
{
    return (uint8_t)(c->p | c->carry | (zero(c) ? WF_FLAG_ZERO : 0) |
                     (negative(c) ? WF_FLAG_NEGATIVE : 0));
}

CORE_FUNCTION void set_flags(core *c, uint8_t flags)
{
    c->p = (uint8_t)((flags & ~(WF_FLAG_NEGATIVE | WF_FLAG_ZERO | WF_FLAG_CARRY)) | WF_FLAG_UNUSED);
    c->carry = flags & WF_FLAG_CARRY;
    set_negative_and_zero(c, flags, flags & WF_FLAG_ZERO);
}

CORE_FUNCTION void load_core(core *c, wf_cpu *cpu)
{
    c->cpu = cpu;
    c->cycles = cpu->cycles;
    c->pc = cpu->pc;
    c->a = cpu->a;
    c->x = cpu->x;
    c->y = cpu->y;
    c->s = cpu->s;
    set_flags(c, cpu->p);
}

CORE_FUNCTION void save_core(const core *c)
{
    wf_cpu *cpu = c->cpu;
    cpu->cycles = c->cycles;
    cpu->pc = c->pc;
    cpu->a = c->a;
    cpu->x = c->x;
    cpu->y = c->y;
    cpu->s = c->s;
    cpu->p = get_flags(c);
}

CORE_FUNCTION void raise_event(core *c, wf_cpu_event event)
{
    c->cpu->event = event;
    wf_cpu_pause(c->cpu);
}

/* Bus cycles. */

CORE_FUNCTION uint8_t read_any(core *c, uint16_t address)
{
    uint8_t value = RARELY(c->cpu->marks[address] & WF_MARK_READ)
                        ? wf_cpu_read_device(c->cpu, address, c->pc, c->cycles)
                        : c->cpu->memory[address];
    c->cycles++;
    return value;
}

CORE_FUNCTION void write_any(core *c, uint16_t address, uint8_t value)
{
    if (RARELY(c->cpu->marks[address] & WF_MARK_WRITE)) {
        wf_cpu_write_device(c->cpu, address, value, c->pc, c->cycles);
    } else {
        c->cpu->memory[address] = value;
    }
    c->cycles++;
}

/* For the zero page, the stack and the instruction's own bytes. */
CORE_FUNCTION uint8_t read_plain(core *c, uint16_t address)
{
#if CORE_CAREFUL
    return read_any(c, address);
#else
    c->cycles++;
    return c->cpu->memory[address];
#endif
}

CORE_FUNCTION void write_plain(core *c, uint16_t address, uint8_t value)
{
#if CORE_CAREFUL
    write_any(c, address, value);
#else
    c->cycles++;
    c->cpu->memory[address] = value;
#endif
}

CORE_FUNCTION uint8_t read_at(core *c, place at)
{
    return at.low ? read_plain(c, at.address) : read_any(c, at.address);
}

CORE_FUNCTION void write_at(core *c, place at, uint8_t value)
{
    if (at.low) {
        write_plain(c, at.address, value);
    } else {
        write_any(c, at.address, value);
    }
}

CORE_FUNCTION uint16_t word_of(uint8_t low, uint8_t high)
{
    return (uint16_t)(high << 8 | low);
}

CORE_FUNCTION uint8_t fetch(core *c)
{
    return read_plain(c, c->pc++);
}

CORE_FUNCTION uint16_t fetch_word(core *c)
{
    uint8_t low = fetch(c);
    return word_of(low, fetch(c));
}

/* The processor has no idle cycle: with nothing to fetch, it reads the next byte and drops it. */
CORE_FUNCTION void idle(core *c)
{
    read_plain(c, c->pc);
}

CORE_FUNCTION void push(core *c, uint8_t value)
{
    write_plain(c, WF_STACK_PAGE | c->s--, value);
}

CORE_FUNCTION uint8_t pull(core *c)
{
    return read_plain(c, WF_STACK_PAGE | ++c->s);
}

CORE_FUNCTION void idle_on_stack(core *c)
{
    read_plain(c, WF_STACK_PAGE | c->s);
}

/* Addressing modes. An indexed read spends a cycle on the carry into the high byte only if there is
 * one; a write cannot be taken back, so it `always_waits`. */

CORE_FUNCTION place add_index(core *c, uint16_t base, uint8_t index, bool always_waits)
{
    uint16_t address = (uint16_t)(base + index);
    if (always_waits || (base ^ address) > 0xFF) {
        if (is_cmos(c)) {
            read_plain(c, (uint16_t)(c->pc - 1));
        } else {
            read_any(c, (uint16_t)((base & 0xFF00) | (address & 0xFF)));
        }
    }
    return (place){address, false};
}

CORE_FUNCTION uint8_t fetch_indexed(core *c, uint8_t index)
{
    uint8_t base = fetch(c);
    read_plain(c, base);
    return (uint8_t)(base + index);
}

CORE_FUNCTION uint16_t read_pointer(core *c, uint8_t pointer)
{
    uint8_t low = read_plain(c, pointer);
    return word_of(low, read_plain(c, (uint8_t)(pointer + 1)));
}

#define MODE(name) CORE_FUNCTION place at_##name(core *c, bool always_waits __attribute__((unused)))

MODE(ZERO_PAGE)
{
    return (place){fetch(c), true};
}

MODE(ZERO_PAGE_X)
{
    return (place){fetch_indexed(c, c->x), true};
}

MODE(ZERO_PAGE_Y)
{
    return (place){fetch_indexed(c, c->y), true};
}

MODE(ABSOLUTE)
{
    return (place){fetch_word(c), false};
}

MODE(ABSOLUTE_X)
{
    return add_index(c, fetch_word(c), c->x, always_waits);
}

MODE(ABSOLUTE_Y)
{
    return add_index(c, fetch_word(c), c->y, always_waits);
}

MODE(INDIRECT_X)
{
    return (place){read_pointer(c, fetch_indexed(c, c->x)), false};
}

MODE(INDIRECT_Y)
{
    return add_index(c, read_pointer(c, fetch(c)), c->y, always_waits);
}

MODE(ZERO_PAGE_INDIRECT)
{
    return (place){read_pointer(c, fetch(c)), false};
}

/* The 6502 does not carry into the pointer's high byte; the 65C02 takes a cycle to put that right.
 */
MODE(INDIRECT)
{
    uint16_t pointer = fetch_word(c);
    uint8_t low = read_any(c, pointer);
    uint8_t high = read_any(c, (uint16_t)((pointer & 0xFF00) | (uint8_t)(pointer + 1)));
    if (is_cmos(c)) {
        high = read_any(c, (uint16_t)(pointer + 1));
    }
    return (place){word_of(low, high), false};
}

MODE(ABSOLUTE_INDIRECT_X)
{
    uint16_t pointer = (uint16_t)(fetch_word(c) + c->x);
    read_plain(c, (uint16_t)(c->pc - 2));
    uint8_t low = read_any(c, pointer);
    return (place){word_of(low, read_any(c, (uint16_t)(pointer + 1))), false};
}

#endif
