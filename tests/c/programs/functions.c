#include "check.h"
#include <setjmp.h>
#include <stdarg.h>

struct odd { char letters[5]; };

static double sum(const char *kinds, ...) {
    va_list values, copy;
    double total = 0;
    va_start(values, kinds);
    va_copy(copy, values);
    for (; *kinds; kinds++) {
        if (*kinds == 'i') total += va_arg(values, int);
        else if (*kinds == 'l') total += va_arg(values, long long);
        else if (*kinds == 'd') total += va_arg(values, double);
        else total += va_arg(values, struct odd).letters[4];
    }
    total += va_arg(copy, int) * 1000;
    va_end(copy);
    va_end(values);
    return total;
}

double old_style(scale, letter, values, count) float scale; char letter; int values[]; {
    return scale * (letter + values[count - 1]);
}

int promised(float);
int promised(half) float half; { return half * 2; }

inline int inlined(int value) { return value + 1; }
extern int inlined(int);
int missing_everywhere(void);
static inline int never_called(void) { return missing_everywhere(); }

static int counter(void) {
    static int count = 10;
    return count++;
}

static int order;
static int note(int digit) { return order = order * 10 + digit; }
static void three(int a, int b, int c) {}
static signed char narrowed(int value) { return value; }

static jmp_buf recovery;
static _Noreturn void fail(void) { longjmp(recovery, 5); }

int main(void) {
    short small = -2;
    CHECK(sum("isldi", small, (struct odd){{[4] = 3}}, 1LL << 33, 0.5f, 'a') == (1LL << 33) + 98.5 - 2000);
    CHECK(old_style(0.5f, 258, (int[]){1, 6}, 2) == 4 && promised(1.5f) == 3);
    CHECK(declared_later(4) == 8 && inlined(1) == 2 && narrowed(255) == -1);
    CHECK(counter() == 10 && counter() == 11);
    CHECK(abs(-3) == 3 && sqrt(16) == 4.0 && atoi("12") == 12);
    three(note(1), note(2), note(3));
    CHECK(order == 321);
    int slots[13] = {0};
    order = 1;
    slots[order] = note(2) + 1;
    CHECK(slots[12] == 13);
    order = 1;
    slots[order] = note(2);
    CHECK(slots[1] == 12);
    {
        int order = 0;
        { extern int shared; shared = order + 6; }
    }
    volatile int rounds = 0;
    if (setjmp(recovery) != 5) {
        rounds++;
        fail();
    }
    extern int shared;
    CHECK(rounds == 1 && shared == 6);
    DONE();
}

int shared;
declared_later(value) { return value * 2; }
