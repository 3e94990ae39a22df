/* The program break: the end of the heap. */
#include "system.h"
#include <unistd.h>

static unsigned current;

void *__move_break(int increment) {
    if (current == 0) current = __syscall(SYS_BRK, 0);
    unsigned old = current, wanted = old + increment;
    int wraps = increment < 0 ? wanted > old : wanted < old;
    if (increment != 0 && !wraps) current = __syscall(SYS_BRK, wanted);
    if (current == wanted) return (void *)old;
    errno = ENOMEM;
    return (void *)-1;
}

void *sbrk(intptr_t increment) { return __move_break(increment); }
