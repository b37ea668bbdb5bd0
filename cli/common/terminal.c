#include "common/terminal.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <termios.h>
#include <unistd.h>

#include "base/file.h"

/* The alternate screen, with no cursor and no wrapping; and back. */
static const char ENTER[] = "\033[?1049h\033[?25l\033[?7l";
static const char LEAVE[] = "\033[0m\033[?7h\033[?25h\033[?1049l";

static void on_ending(int number);
static void on_crash(int number);
static void on_disturbance(int number);

static const struct {
    int number;
    void (*handler)(int);
} SIGNALS[] = {
    {SIGHUP, on_ending},        {SIGINT, on_ending},       {SIGQUIT, on_ending},
    {SIGTERM, on_ending},       {SIGPIPE, on_ending},      {SIGALRM, on_ending},
    {SIGUSR1, on_ending},       {SIGUSR2, on_ending},      {SIGXCPU, on_ending},
    {SIGABRT, on_crash},        {SIGBUS, on_crash},        {SIGFPE, on_crash},
    {SIGILL, on_crash},         {SIGSEGV, on_crash},       {SIGTRAP, on_crash},
    {SIGWINCH, on_disturbance}, {SIGTSTP, on_disturbance}, {SIGCONT, on_disturbance},
};

static struct termios old_modes;
static struct sigaction old_actions[WF_COUNT(SIGNALS)];
static volatile sig_atomic_t ending_signal;
static volatile sig_atomic_t disturbed;
static volatile sig_atomic_t suspend_wanted;

static bool make_raw(void)
{
    struct termios modes = old_modes;
    cfmakeraw(&modes);
    return tcsetattr(STDIN_FILENO, TCSANOW, &modes) == 0;
}

/* Safe in a signal handler. Unread keys are dropped, so that they do not reach the shell. */
static void restore(void)
{
    ssize_t ignored = write(STDOUT_FILENO, LEAVE, sizeof LEAVE - 1);
    (void)ignored;
    tcflush(STDIN_FILENO, TCIFLUSH);
    tcsetattr(STDIN_FILENO, TCSANOW, &old_modes);
}

static void restore_handlers(void)
{
    for (size_t i = 0; i < WF_COUNT(SIGNALS); i++) {
        sigaction(SIGNALS[i].number, &old_actions[i], NULL);
    }
}

static void on_ending(int number)
{
    ending_signal = number;
}

static void on_crash(int number)
{
    restore();
    restore_handlers();
    raise(number);
}

static void on_disturbance(int number)
{
    disturbed = true;
    suspend_wanted = suspend_wanted || number == SIGTSTP;
}

bool cli_terminal_enter(wf_error *error)
{
    if (tcgetattr(STDIN_FILENO, &old_modes) != 0) {
        return wf_fail(error, WF_ERROR_DEVICE,
                       "cannot use the terminal: %s; give --type or --cycles to run without it",
                       strerror(errno));
    }
    for (size_t i = 0; i < WF_COUNT(SIGNALS); i++) {
        struct sigaction action = {.sa_handler = SIGNALS[i].handler};
        sigaction(SIGNALS[i].number, &action, &old_actions[i]);
    }
    disturbed = true;
    if (!make_raw() || !cli_terminal_write(wf_bytes_of_string(ENTER))) {
        int cause = errno;
        cli_terminal_leave();
        return wf_fail(error, WF_ERROR_DEVICE,
                       "cannot set up the terminal: %s; give --type or --cycles to run without it",
                       strerror(cause));
    }
    return true;
}

void cli_terminal_leave(void)
{
    restore();
    restore_handlers();
}

int cli_terminal_ending_signal(void)
{
    return ending_signal;
}

bool cli_terminal_disturbed(void)
{
    if (!disturbed) {
        return false;
    }
    if (suspend_wanted) {
        suspend_wanted = false;
        restore();
        raise(SIGSTOP);
        cli_terminal_write(wf_bytes_of_string(ENTER));
    }
    disturbed = false;
    make_raw(); /* the shell sets its own modes while we are stopped */
    return true;
}

cli_terminal_size cli_terminal_get_size(void)
{
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0 || size.ws_row == 0) {
        return (cli_terminal_size){80, 24};
    }
    return (cli_terminal_size){size.ws_col, size.ws_row};
}

/* With select(), since poll() does not work on a terminal under macOS. */
bool cli_terminal_read(double seconds, wf_buffer *keys)
{
    fd_set readable;
    FD_ZERO(&readable);
    FD_SET(STDIN_FILENO, &readable);
    struct timeval timeout = {.tv_usec = (suseconds_t)(fmin(fmax(seconds, 0), 0.5) * 1e6)};
    int ready = select(STDIN_FILENO + 1, &readable, NULL, NULL, &timeout);
    if (ready <= 0) {
        return ready == 0 || errno == EINTR;
    }
    uint8_t bytes[4096];
    ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    if (count <= 0) {
        return count < 0 && (errno == EINTR || errno == EAGAIN);
    }
    wf_buffer_append(keys, bytes, (size_t)count);
    return true;
}

bool cli_terminal_write(wf_bytes bytes)
{
    return wf_write_all(STDOUT_FILENO, bytes);
}
