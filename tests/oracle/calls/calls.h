/* Each side is compiled by another compiler. `callee.c` defines these, and `caller.c` checks them. */
#include <stdarg.h>

struct empty {};
struct tiny { char c; };
struct odd { char c[7]; };
struct pair { float x, y; };
struct mixed { char c; long long wide; double d; short s; };
struct large { int v[40]; };
struct bits { unsigned a : 3; signed b : 9; unsigned long long c : 40; };
union either { double d; int i[2]; };
struct __attribute__((packed)) packed { char c; int i; };

extern int counter;
extern struct mixed shared;
extern const char *const names[];

signed char narrow(signed char, unsigned char, short, unsigned short, _Bool);
unsigned short cut(int);
long long wide(int, long long, char, unsigned long long);
float single(float, double, float);
double mixture(int, float, long long, double);
struct tiny tiny(struct tiny, struct empty, int);
struct empty nothing(int *);
struct odd odd(struct odd, struct tiny, struct odd);
struct pair pair(struct pair, float);
struct mixed mixed(char, struct mixed, double);
struct large large(struct large, int);
struct bits bits(struct bits);
union either either(union either);
struct packed packed(struct packed, char);
double sum(const char *kinds, ...);
double sum_list(const char *kinds, va_list);
struct pair pair_of(int count, ...);
struct mixed apply(struct mixed (*)(struct pair, long long), double (*)(const char *, ...));
int is_stack_aligned(int, char);
int busy(int);
