#define CORE_ONLY_6502
#include "cpu/dispatch.h"

void wf_cpu_loop_6502(wf_cpu *cpu)
{
    core c;
    load_core(&c, cpu);
    while (may_hurry(&c)) {
        execute_6502(&c);
    }
    save_core(&c);
}
