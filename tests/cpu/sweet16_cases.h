/* Seeded SWEET16 programs, and running one on a 6502. */
#ifndef TEST_SWEET16_CASES_H
#define TEST_SWEET16_CASES_H

#include <string.h>

#include "base/random.h"
#include "cpu/sweet16.h"
#include "support/firmware.h"

enum {
    RAM_BYTES = 0xC000,
    SAVED_REGISTERS = 0x45, /* five bytes, which only a 6502's interpreter writes */
    CALL_BYTES = 3,
    PROGRAM_BYTES = 96,
    MOST_STEPS = 400,
    ONE_STEP = 0xF698,
    BREAK_ADDRESS = 0xF706,
};

static inline void write_call(uint8_t *memory, uint16_t address)
{
    memcpy(memory + address, (uint8_t[]){0x20, WF_SWEET16_ENTRY & 0xFF, WF_SWEET16_ENTRY >> 8}, 3);
}

static inline void assert_same_ram(wf_cpu *cpu, const uint8_t *expected)
{
    memcpy(cpu->memory + SAVED_REGISTERS, expected + SAVED_REGISTERS, 5);
    memcpy(cpu->memory + WF_STACK_PAGE, expected + WF_STACK_PAGE, 0x100);
    if (memcmp(cpu->memory, expected, RAM_BYTES) != 0) { /* far quicker than cmocka's */
        assert_memory_equal(cpu->memory, expected, RAM_BYTES);
    }
}

/* Runs `before` from the call at `address`, and requires it to end as the model did, in `after`. */
static inline void assert_interpreter_agrees(wf_cpu *cpu, const uint8_t *before, uint16_t address,
                                             const wf_sweet16 *after, wf_sweet16_stop stop)
{
    const uint8_t flags = WF_FLAG_UNUSED | WF_FLAG_DECIMAL | WF_FLAG_OVERFLOW | WF_FLAG_CARRY;
    uint16_t end = stop == WF_SWEET16_BROKE ? BREAK_ADDRESS : wf_sweet16_register(after, 15);
    memcpy(cpu->memory, before, RAM_BYTES);
    cpu->pc = address;
    cpu->a = 1, cpu->x = 2, cpu->y = 3, cpu->s = 0xF0, cpu->p = flags;
    wf_cpu_step(cpu);
    cpu->marks[end] = WF_MARK_STOP;
    wf_cpu_run(cpu, cpu->cycles + 10000000);
    cpu->marks[end] = 0;
    assert_int_equal(cpu->pc, end);
    if (stop == WF_SWEET16_RETURNED) {
        assert_true(cpu->a == 1 && cpu->x == 2 && cpu->y == 3 && cpu->s == 0xF0);
        assert_int_equal(cpu->p & ~WF_FLAG_BREAK, flags);
    }
    assert_same_ram(cpu, after->memory);
}

/* Whether the bytes around an address are ones that the model and a 6502 see alike. */
static inline bool is_common_ground(uint16_t address)
{
    return (address >= 2 && address < 0x40) || (address >= 0x50 && address < 0xF8) ||
           (address >= 0x208 && address < RAM_BYTES - 8);
}

static inline bool step_on_common_ground(wf_sweet16 *model, wf_sweet16_stop *stop, bool *seen)
{
    uint16_t pc = wf_sweet16_register(model, WF_SWEET16_PC);
    uint8_t byte = model->memory[(uint16_t)(pc + 1)];
    const wf_sweet16_opcode *opcode = wf_sweet16_decode(byte);
    unsigned pointer = opcode->mode == WF_SWEET16_INDIRECT ? byte % 16 : WF_SWEET16_PC;
    if (byte == WF_SWEET16_BS || byte == WF_SWEET16_RS) {
        pointer = WF_SWEET16_STACK;
    }
    uint16_t target = wf_sweet16_register(model, pointer);
    /* LDD @R0 finds its second byte through its first. */
    bool fine = is_common_ground(pc) && is_common_ground(target) &&
                (byte != WF_SWEET16_LDD_AT || is_common_ground(model->memory[target]));
    if (opcode->mode == WF_SWEET16_RELATIVE) { /* a stray status names a "register" anywhere */
        uint8_t status = model->memory[2 * WF_SWEET16_STATUS + 1];
        fine = fine && (status < 2 || is_common_ground(status));
    }
    if (byte == WF_SWEET16_SET + WF_SWEET16_PC) { /* takes its low byte from the new page */
        fine = fine && model->memory[(uint16_t)(pc + 3)] != 0;
    }
    if (byte == WF_SWEET16_BS) { /* pushing onto R15 moves the displacement to another page */
        fine = fine && target != 2 * WF_SWEET16_PC + 1;
    }
    seen[byte] = true;
    *stop = wf_sweet16_step(model);
    return fine && is_common_ground(wf_sweet16_register(model, pointer)) &&
           is_common_ground(wf_sweet16_register(model, WF_SWEET16_PC));
}

static inline uint16_t random_word(wf_random *random, uint16_t program)
{
    static const uint16_t EDGES[] = {0, 1, 0xFF, 0x7FFF, 0x8000, 0x80FF, 0xFF00, 0xFFFF};
    switch (wf_random_below(random, 8)) {
    case 0:
        return EDGES[wf_random_below(random, WF_COUNT(EDGES))];
    case 1:
        return (uint16_t)(2 + wf_random_below(random, 30)); /* into the registers */
    case 2:
        return (uint16_t)(program + wf_random_below(random, PROGRAM_BYTES));
    default:
        return (uint16_t)(0x3FE + 0x100 * wf_random_below(random, 0xB0) +
                          wf_random_below(random, 4));
    }
}

/* Returns the address of the call, which is near the end of a page. */
static inline uint16_t make_program(wf_random *random, uint8_t *memory)
{
    uint16_t address = (uint16_t)(0x800 - wf_random_below(random, 32));
    uint8_t *code = memory + address + CALL_BYTES;
    uint32_t size = 1 + wf_random_below(random, 40);
    memset(code - PROGRAM_BYTES, WF_SWEET16_RTN, 2 * PROGRAM_BYTES);
    write_call(memory, address);
    for (uint32_t at = 0; at < size; at += wf_sweet16_decode(code[at])->size) {
        code[at] = (uint8_t)wf_random_below(random, wf_random_below(random, 4) ? 256 : 16);
        uint16_t word = random_word(random, address);
        if (wf_sweet16_decode(code[at])->mode == WF_SWEET16_RELATIVE) {
            word = (uint16_t)(wf_random_below(random, 16) - 6);
        }
        memcpy(code + at + 1, (uint8_t[]){word & 0xFF, word >> 8},
               wf_sweet16_decode(code[at])->size - 1U);
    }
    for (unsigned number = 0; number < WF_SWEET16_REGISTERS; number++) {
        wf_sweet16_set_register(&(wf_sweet16){.memory = memory}, number,
                                random_word(random, address));
    }
    return address;
}

/* Programs that run on, or stray to the 6502's stack or the ROM, are made again. */
static inline void compare_programs_with_model(wf_cpu *cpu, size_t count)
{
    static uint8_t before[WF_MEMORY_BYTES];
    static uint8_t after[WF_MEMORY_BYTES];
    wf_random random = {case_seed()};
    wf_random_fill(&random, before, RAM_BYTES);
    bool covered[256] = {0};
    size_t instructions = 0;
    for (size_t done = 0; done < count;) {
        uint16_t address = make_program(&random, before);
        memcpy(after, before, RAM_BYTES);
        wf_sweet16 model = {.memory = after};
        wf_sweet16_start(&model, address + CALL_BYTES);
        wf_sweet16_stop stop = WF_SWEET16_RUNNING;
        bool seen[256] = {0};
        bool usable = true;
        size_t steps = 0;
        while (usable && stop == WF_SWEET16_RUNNING) {
            usable = step_on_common_ground(&model, &stop, seen) && ++steps < MOST_STEPS;
        }
        if (usable) {
            assert_interpreter_agrees(cpu, before, address, &model, stop);
            for (size_t i = 0; i < WF_COUNT(seen); i++) {
                covered[i] |= seen[i];
            }
            instructions += steps;
            done++;
        }
    }
    for (size_t i = 0; i < WF_COUNT(covered); i++) {
        /* These step R15 back onto themselves for ever. */
        assert_true(covered[i] || i == 0x8F || i == 0x9F || i == 0xFF);
    }
    print_message("%zu programs agree, over %zu instructions\n", count, instructions);
}

/* Every opcode that goes on, one instruction at a time, through the entry that runs just one. */
static inline void compare_instructions_with_model(wf_cpu *cpu, size_t rounds)
{
    static uint8_t memory[WF_MEMORY_BYTES];
    wf_random random = {case_seed()};
    wf_random_fill(&random, memory, RAM_BYTES);
    for (size_t done = 0; done < 256 * rounds;) {
        uint16_t address = make_program(&random, memory) + CALL_BYTES;
        wf_sweet16 model = {.memory = memory};
        memory[address] = (uint8_t)done;
        memory[2 * WF_SWEET16_STATUS + 1] %= 2 * WF_SWEET16_REGISTERS;
        wf_sweet16_start(&model, address);
        memcpy(cpu->memory, memory, RAM_BYTES);
        wf_sweet16_stop stop;
        if (!step_on_common_ground(&model, &stop, (bool[256]){0})) {
            continue;
        }
        done++;
        if (stop == WF_SWEET16_RUNNING) {
            cpu->pc = WF_STACK_PAGE;
            cpu->s = 0xF0;
            cpu->p = 0;
            memcpy(cpu->memory + cpu->pc, (uint8_t[]){0x20, ONE_STEP & 0xFF, ONE_STEP >> 8, 0}, 4);
            require(wf_cpu_run(cpu, cpu->cycles + 1000) == WF_CPU_BRK);
            assert_same_ram(cpu, memory);
        }
    }
}

#endif
