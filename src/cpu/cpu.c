#include "cpu/dispatch.h"

uint8_t wf_cpu_read_device(wf_cpu *cpu, uint16_t address, uint16_t pc, uint64_t cycles)
{
    cpu->pc = pc;
    cpu->cycles = cycles;
    return cpu->bus.read(cpu->bus.context, address);
}

void wf_cpu_write_device(wf_cpu *cpu, uint16_t address, uint8_t value, uint16_t pc, uint64_t cycles)
{
    cpu->pc = pc;
    cpu->cycles = cycles;
    cpu->bus.write(cpu->bus.context, address, value);
}

/* Reset is a BRK whose three pushes are reads. */
void wf_cpu_reset(wf_cpu *cpu)
{
    core c;
    load_core(&c, cpu);
    idle(&c);
    idle(&c);
    for (int i = 0; i < 3; i++) {
        idle_on_stack(&c);
        c.s--;
    }
    jump_through(&c, WF_RESET_VECTOR);
    save_core(&c);
}

wf_cpu_event wf_cpu_step(wf_cpu *cpu)
{
    core c;
    load_core(&c, cpu);
    cpu->event = WF_CPU_PAUSED;
    if (is_cmos(&c)) {
        execute_65c02(&c);
    } else {
        execute_6502(&c);
    }
    save_core(&c);
    return cpu->event;
}

wf_cpu_event wf_cpu_run(wf_cpu *cpu, uint64_t deadline)
{
    cpu->deadline = deadline;
    cpu->event = WF_CPU_PAUSED;
    while (cpu->cycles < cpu->deadline) {
        uint8_t marks = cpu->marks[cpu->pc];
        if (marks & WF_MARK_STOP) {
            return WF_CPU_MARK;
        }
        if (marks & WF_MARK_READ) {
            wf_cpu_step(cpu);
        } else if (cpu->kind == WF_CPU_65C02) {
            wf_cpu_loop_65c02(cpu);
        } else {
            wf_cpu_loop_6502(cpu);
        }
    }
    return cpu->event;
}
