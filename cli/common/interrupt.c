#include "common/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

#include "base/error.h"

static atomic_bool interrupted;

static void note(int number)
{
    interrupted = true;
    if (number != SIGHUP) { /* a closing terminal sends that twice */
        signal(number, SIG_DFL);
    }
}

void cli_catch_interrupts(void)
{
    static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = note, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < WF_COUNT(SIGNALS); i++) {
        struct sigaction before;
        bool under_nohup = SIGNALS[i] == SIGHUP && sigaction(SIGHUP, NULL, &before) == 0 &&
                           before.sa_handler == SIG_IGN;
        if (!under_nohup) {
            sigaction(SIGNALS[i], &action, NULL);
        }
    }
}

bool cli_interrupted(void)
{
    return interrupted;
}
