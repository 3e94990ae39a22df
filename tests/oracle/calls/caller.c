#include "calls.h"
#include <stdio.h>

#define CHECK(condition) ((condition) ? 0 : printf("line %d: %s\n", __LINE__, #condition))

static struct mixed make(struct pair p, long long n) { return (struct mixed){'m', n + 1, p.x + p.y, 9}; }

static double forward(const char *kinds, ...) {
    va_list list;
    va_start(list, kinds);
    double total = sum_list(kinds, list);
    va_end(list);
    return total;
}

int main(void) {
    struct odd seven = {{1, 2, 3, 4, 5, 6, 7}};
    struct large many = {{[0] = 1, [20] = 2, [39] = 3}};

    CHECK(counter == 5 && shared.wide == -5000000000 && shared.s == -7 && names[1][1] == 'w');
    CHECK(narrow(-3, 250, -30000, 60000, 7) == -100);
    CHECK(cut(0x12348765) == 0x8765);
    CHECK(wide(-3, 5000000000, -1, 18000000000000000000u) == 5999999984999999999);
    CHECK(single(1.5f, 4, 0.25f) == 5.75f);
    CHECK(mixture(1, 0.5f, 1ll << 40, 0.125) == 1099511627777.625);
    CHECK(tiny((struct tiny){40}, (struct empty){}, 2).c == 42);
    CHECK((nothing(&counter), counter == 6));
    CHECK(odd(seven, (struct tiny){10}, seven).c[6] == 24 && seven.c[6] == 7);
    struct pair p = pair((struct pair){1, 2}, 1.5f);
    CHECK(p.x == 3 && p.y == 1.5f);
    struct mixed m = mixed(1, shared, 0.5);
    CHECK(m.c == 't' && m.wide == -10000000000 && m.d == 3 && m.s == 7);
    many = large(many, 10);
    CHECK(many.v[0] == 11 && many.v[20] == 2 && many.v[39] == 13);
    struct bits b = bits((struct bits){6, -255, 5});
    CHECK(b.a == 7 && b.b == -256 && b.c == (1ull << 36) + 5);
    CHECK(either((union either){.d = 1.25}).d == 2.5);
    CHECK(packed((struct packed){1, 0x12345600}, 0x78).i == 0x12345678);
    CHECK(sum("ildomi", 1, 1ll << 35, 0.5f, seven, shared, 'a') == 34359738476.0);
    CHECK(forward("dol", 0.25, seven, -1ll) == 6.25);
    CHECK(pair_of(1, 2.5f).y == 2.5f);
    m = apply(make, forward);
    CHECK(m.c == 'm' && m.wide == (1ll << 40) + 1 && m.d == 8589934595.75);
    CHECK(is_stack_aligned(1, 2));

    /* A result that is left on the x87 stack, or a pointer that is not popped, shows only after some calls. */
    int x = 0, y = 0, z = 0;
    for (int i = 0; i < 20; i++) single(1, 2, 3), pair(p, 1), x += i, y += x, z += busy(0);
    CHECK(x == 190 && y == 1330 && z == 420 && single(2, 2, 1) == 3 && busy(counter) == busy(6));
    puts("done");
}
