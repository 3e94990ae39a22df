#include "calls.h"

int counter = 5;
struct mixed shared = {'s', -5000000000, 2.5, -7};
const char *const names[] = {"one", "two"};

signed char narrow(signed char a, unsigned char b, short c, unsigned short d, _Bool e) {
    return a == -3 && b == 250 && c == -30000 && d == 60000 && e ? -100 : 0;
}
unsigned short cut(int n) { return n; }
long long wide(int a, long long b, char c, unsigned long long d) { return a * b + c + d / 3; }
float single(float a, double b, float c) { return a * b - c; }
double mixture(int a, float b, long long c, double d) { return d + c + b + a; }
struct tiny tiny(struct tiny a, struct empty b, int c) { return (struct tiny){a.c + c}; }
struct empty nothing(int *place) { return ++*place, (struct empty){}; }
struct odd odd(struct odd a, struct tiny b, struct odd c) { return a.c[6] += b.c + c.c[6], a; }
struct pair pair(struct pair a, float b) { return (struct pair){a.y * b, a.x * b}; }
struct mixed mixed(char a, struct mixed b, double c) { return (struct mixed){a + b.c, b.wide * 2, b.d + c, -b.s}; }
struct large large(struct large a, int b) { return a.v[0] += b, a.v[39] += b, a; }
struct bits bits(struct bits a) { return a.a++, a.b--, a.c += 1ull << 36, a; }
union either either(union either a) { return a.d *= 2, a; }
struct packed packed(struct packed a, char b) { return a.i += b, a; }

double sum_list(const char *kinds, va_list list) {
    double total = 0;
    for (; *kinds; kinds++) {
        if (*kinds == 'i') total += va_arg(list, int);
        if (*kinds == 'l') total += va_arg(list, long long);
        if (*kinds == 'd') total += va_arg(list, double);
        if (*kinds == 'o') total += va_arg(list, struct odd).c[6];
        if (*kinds == 'm') total += va_arg(list, struct mixed).d;
    }
    return total;
}

double sum(const char *kinds, ...) {
    va_list list;
    va_start(list, kinds);
    double total = sum_list(kinds, list);
    va_end(list);
    return total;
}

struct pair pair_of(int count, ...) {
    va_list list;
    va_start(list, count);
    struct pair result = {count, va_arg(list, double)};
    va_end(list);
    return result;
}

struct mixed apply(struct mixed (*make)(struct pair, long long), double (*add)(const char *, ...)) {
    struct mixed result = make((struct pair){1.5f, 2}, 1ll << 40);
    result.d += add("ld", 1ll << 33, 0.25f);
    return result;
}

/* It trusts its caller, as gcc's code does. The pointer is volatile so that the answer is not assumed. */
int is_stack_aligned(int a, char b) {
    _Alignas(16) char room[16];
    char *volatile place = room;
    return (unsigned)place % 16 == 0;
}

/* Needs every register, and must give back those of its caller. */
int busy(int n) {
    unsigned a = n, b = n + 1, c = n + 2, d = n + 3, e = n + 4, f = n + 5, g = n + 6;
    for (int i = 0; i < n; i++) a += b, b ^= c, c += d, d ^= e, e += f, f ^= g, g += a;
    return (a + b + c + d + e + f + g) & 0xff;
}
