#include "check.h"

static int classify(long long value) {
    switch (value) {
    case -5 ... -1: return 1;
    default: value = 0;
    case 0: return 2 + value;
    case 1LL << 40: return 3;
    }
}

static int narrow(unsigned char value) {
    switch (value) {
    case 255: return 1;
    case 'a': case 'b': return 2;
    }
    return 0;
}

static int unrolled(int count) {
    int total = 0, rounds = (count + 2) / 3;
    switch (count % 3) {
    case 0: do { total++;
    case 2: total++;
    case 1: total++; } while (--rounds > 0);
    }
    return total;
}

static int threaded(const char *code) {
    static void *const steps[] = {&&stop, &&increment, &&twice};
    int value = 0;
    goto *steps[(int)*code++];
increment:
    value++;
    goto *steps[(int)*code++];
twice:
    value *= 2;
    goto *steps[(int)*code++];
stop:
    return value;
}

typedef int name;

int main(void) {
    CHECK(classify(-3) == 1 && classify(9) == 2 && classify(1LL << 40) == 3 && narrow(-1) == 1 && narrow('b') == 2);
    CHECK(unrolled(7) == 7 && unrolled(8) == 8 && threaded("\1\2\1\2") == 6);
    int total = 0;
    for (int index = 0; index < 10; index++) {
        switch (index) {
        case 2: continue;
        case 3: break;
        default: total += index;
        }
        if (index == 5) break;
    }
    CHECK(total == 10);
    goto inside;
    while (total < 13) {
        total += 100;
    inside:
        total++;
    }
    CHECK(total == 112);
    do {
        if (--total > 5) continue;
    } while (total > 100);
    CHECK(total == 100);
    if (total) if (!total) total = 1; else total = 2;
    CHECK(total == 2);
    {
        name name = 3;
        for (int name = 0; name < 1; name++) total = name;
        CHECK(name * total == 0 && sizeof(name) == 4);
    }
    name again = 1;
    if (sizeof(enum { SHADOW = 1 })) again = SHADOW;
    enum { SHADOW = 2 };
    for (;; sizeof(enum { SHADOW = 3 })) { CHECK(SHADOW == 3); break; }
    CHECK(again + SHADOW == 3);
    DONE();
}
