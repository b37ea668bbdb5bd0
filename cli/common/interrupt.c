#include "common/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

#include "base/output.h"

static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};

static atomic_bool interrupted;

static void handle(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static bool is_ignored(int number)
{
    struct sigaction present;
    return sigaction(number, NULL, &present) == 0 && present.sa_handler == SIG_IGN;
}

static void tidy_and_end(int number)
{
    wf_output_remove_unfinished();
    handle(number, SIG_DFL);
    raise(number);
}

static void note(int number)
{
    interrupted = true;
    if (number != SIGHUP) { /* a closing terminal sends that twice */
        handle(number, tidy_and_end);
    }
}

void cli_tidy_on_interrupt(void)
{
    for (size_t i = 0; i < WF_COUNT(SIGNALS); i++) {
        if (!is_ignored(SIGNALS[i])) {
            handle(SIGNALS[i], tidy_and_end);
        }
    }
}

void cli_catch_interrupts(void)
{
    for (size_t i = 0; i < WF_COUNT(SIGNALS); i++) {
        bool under_nohup = SIGNALS[i] == SIGHUP && is_ignored(SIGHUP);
        if (!under_nohup) {
            handle(SIGNALS[i], note);
        }
    }
}

bool cli_interrupted(void)
{
    return interrupted;
}
