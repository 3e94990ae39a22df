/* Jumps out of functions. A jmp_buf holds the registers that a call must preserve, and where to go on. */
#ifndef _SETJMP_H
#define _SETJMP_H

/* As large as glibc's, so that an object can be linked with either library. */
typedef int jmp_buf[39];

int setjmp(jmp_buf) __attribute__((__returns_twice__));
_Noreturn void longjmp(jmp_buf, int);

/* POSIX. Signals are never blocked, so there is no mask to save. */
typedef int sigjmp_buf[39];
int _setjmp(jmp_buf) __attribute__((__returns_twice__));
_Noreturn void _longjmp(jmp_buf, int);
#define sigsetjmp(buffer, save_mask) _setjmp(buffer)
#define siglongjmp _longjmp

#endif
