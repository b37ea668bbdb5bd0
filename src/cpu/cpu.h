/* The NMOS 6502 and Apple's 65C02, exact in every bus cycle. There are no interrupt lines, as
 * nothing in the machines drives them. A zeroed wf_cpu is a 6502 with 64K of RAM:
 *
 *     wf_cpu *cpu = calloc(1, sizeof *cpu);
 *     memcpy(cpu->memory + 0x800, code, size);
 *     cpu->pc = 0x800;
 *     wf_cpu_event event = wf_cpu_run(cpu, 1000000);
 */
#ifndef WF_CPU_CPU_H
#define WF_CPU_CPU_H

#include "base/address.h"
#include "cpu/opcodes.h"

enum {
    WF_FLAG_CARRY = 0x01,
    WF_FLAG_ZERO = 0x02,
    WF_FLAG_INTERRUPT = 0x04,
    WF_FLAG_DECIMAL = 0x08,
    WF_FLAG_BREAK = 0x10,  /* exists only on the stack */
    WF_FLAG_UNUSED = 0x20, /* always reads as set */
    WF_FLAG_OVERFLOW = 0x40,
    WF_FLAG_NEGATIVE = 0x80,
};

enum {
    WF_STACK_PAGE = 0x0100,
    WF_RESET_VECTOR = 0xFFFC,
    WF_BRK_VECTOR = 0xFFFE,
};

/* The bits of wf_cpu.marks. */
enum {
    WF_MARK_READ = 0x01,  /* reads go to the bus's callback */
    WF_MARK_WRITE = 0x02, /* writes do */
    WF_MARK_STOP = 0xFC,  /* any of these stops a run before an instruction here */
};

typedef enum wf_cpu_event {
    WF_CPU_PAUSED, /* the cycles are up, or a callback called wf_cpu_pause() */
    WF_CPU_MARK,   /* pc is at a marked address */
    WF_CPU_TRAP,   /* a jump or branch went to itself */
    WF_CPU_BRK,    /* pc is at a BRK, and stop_at_brk is set */
    WF_CPU_JAM,    /* pc is at an opcode that halts a 6502 */
} wf_cpu_event;

typedef struct wf_cpu wf_cpu;

/* In a callback, `cycles` counts the cycles before this one and `pc` has passed the bytes fetched
 * so far. The other registers are out of date. */
typedef struct wf_bus {
    uint8_t (*read)(void *context, uint16_t address);
    void (*write)(void *context, uint16_t address, uint8_t value);
    void *context;
} wf_bus;

struct wf_cpu {
    uint8_t memory[WF_MEMORY_BYTES]; /* what a read finds, wherever WF_MARK_READ is clear */
    uint8_t marks[WF_MEMORY_BYTES];
    wf_cpu_kind kind;
    uint16_t pc;
    uint8_t a, x, y, s, p;
    uint64_t cycles;
    bool stop_at_brk;
    wf_bus bus;
    uint64_t deadline;  /* private */
    wf_cpu_event event; /* private */
};

/* The seven cycles that follow the release of the reset line. */
void wf_cpu_reset(wf_cpu *cpu);

/* One instruction, even at a marked address. */
wf_cpu_event wf_cpu_step(wf_cpu *cpu);

/* Whole instructions until `cycles` reaches `deadline`, or an event. For speed, it takes pages 0
 * and 1 to be plain RAM, and the two bytes after an opcode to lack WF_MARK_READ if the opcode does.
 * wf_cpu_step() assumes nothing. */
wf_cpu_event wf_cpu_run(wf_cpu *cpu, uint64_t deadline);

/* For a callback: ends the run after the current instruction. */
static inline void wf_cpu_pause(wf_cpu *cpu)
{
    cpu->deadline = 0;
}

#endif
