/* Signals that the program sends to itself. Handlers are called from here; the kernel only does the default action. */
#include "system.h"
#include <signal.h>
#include <stdlib.h>

typedef void (*handler_t)(int);

/* The kernel reads this when the program ends with SIGABRT. */
const char *__abort_reason;

static handler_t handlers[NSIG];

static int take_default_action(int number) { return checked(__syscall(SYS_KILL, __syscall(SYS_GETPID), number)); }

handler_t signal(int number, handler_t handler) {
    if (number <= 0 || number >= NSIG || number == SIGKILL || number == SIGSTOP || handler == SIG_ERR) {
        errno = EINVAL;
        return SIG_ERR;
    }
    handler_t previous = handlers[number];
    handlers[number] = handler;
    return previous;
}

int raise(int number) {
    if (number <= 0 || number >= NSIG || handlers[number] == SIG_DFL) return take_default_action(number);
    if (handlers[number] != SIG_IGN) handlers[number](number);
    return 0;
}

int kill(pid_t process, int number) {
    if (process == __syscall(SYS_GETPID)) return raise(number);
    return checked(__syscall(SYS_KILL, process, number));
}

void __abort_because(const char *reason) {
    handler_t handler = handlers[SIGABRT];
    if (handler != SIG_DFL && handler != SIG_IGN) handler(SIGABRT);
    __abort_reason = reason;
    take_default_action(SIGABRT);
    _Exit(128 + SIGABRT);
}

void abort(void) { __abort_because(NULL); }
