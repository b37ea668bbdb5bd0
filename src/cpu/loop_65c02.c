#define CORE_ONLY_65C02
#include "cpu/dispatch.h"

void wf_cpu_loop_65c02(wf_cpu *cpu)
{
    core c;
    load_core(&c, cpu);
    while (may_hurry(&c)) {
        execute_65c02(&c);
    }
    save_core(&c);
}
