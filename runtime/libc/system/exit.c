/* The end of the program. */
#include "system.h"
#include <stdlib.h>

void (*__call_exit_handlers)(void);
void (*__flush_at_exit)(void);
void (*__flush_stdout)(void);

void _Exit(int status) {
    for (;;) __syscall(SYS_EXIT_GROUP, status);
}

void exit(int status) {
    if (__call_exit_handlers) __call_exit_handlers();
    if (__flush_at_exit) __flush_at_exit();
    _Exit(status);
}
