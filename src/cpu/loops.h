/* Private: what the three compilations of the interpreter share. */
#ifndef WF_CPU_LOOPS_H
#define WF_CPU_LOOPS_H

#include "cpu/cpu.h"

/* These run until the deadline, an event, or an instruction whose address has any mark but
 * WF_MARK_WRITE. */
void wf_cpu_loop_6502(wf_cpu *cpu);
void wf_cpu_loop_65c02(wf_cpu *cpu);

__attribute__((cold)) uint8_t wf_cpu_read_device(wf_cpu *cpu, uint16_t address, uint16_t pc,
                                                 uint64_t cycles);
__attribute__((cold)) void wf_cpu_write_device(wf_cpu *cpu, uint16_t address, uint8_t value,
                                               uint16_t pc, uint64_t cycles);

/* Decimal mode, for any operands, valid BCD or not. The result is A, with the flags N, V, Z
 * and C in the high byte. */
__attribute__((const)) uint16_t wf_decimal_add(bool cmos, uint8_t a, uint8_t b, unsigned carry);
__attribute__((const)) uint16_t wf_decimal_subtract(bool cmos, uint8_t a, uint8_t b,
                                                    unsigned carry);
__attribute__((const)) uint16_t wf_decimal_arr(uint8_t masked, unsigned carry);

#endif
