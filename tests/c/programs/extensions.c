#include "check.h"
#include <limits.h>

#define MAX(a, b) ({ __auto_type first = (a); typeof(b) second = (b); first > second ? first : second; })
#define FIND(array, wanted) ({ __label__ found; int at = 0; for (; at < 3; at++) if (array[at] == wanted) goto found; at = -1; found: at; })

static char log_text[20];
static void record(char *letter) { strncat(log_text, letter, 1); }

static int cleaned(void) {
    __attribute__((cleanup(record))) char outer = 'a';
    for (char digit = '0';; digit++) {
        char inner __attribute__((cleanup(record))) = digit;
        if (digit == '0') continue;
        if (digit == '2') goto out;
    }
out:
    return strlen(log_text);
}

static void overflow(void) {
    int whole;
    unsigned char byte;
    long long wide;
    unsigned long long large;
    CHECK(__builtin_add_overflow(INT_MAX, 1, &whole) && whole == INT_MIN);
    CHECK(!__builtin_add_overflow(UINT_MAX, INT_MIN, &whole) && whole == INT_MAX);
    CHECK(__builtin_sub_overflow(0, 1, &byte) && byte == 255 && !__builtin_sub_overflow(-1, -256, &byte));
    CHECK(__builtin_add_overflow(ULLONG_MAX, 1, &large) && !__builtin_add_overflow(ULLONG_MAX, -1, &large));
    CHECK(__builtin_sub_overflow(LLONG_MIN, 1, &wide) && !__builtin_sub_overflow(0, 1ULL << 63, &wide));
    CHECK(__builtin_mul_overflow(LLONG_MIN, -1, &wide) && !__builtin_mul_overflow(LLONG_MIN, -1, &large));
    CHECK(__builtin_mul_overflow(1LL << 32, 1LL << 32, &large) && __builtin_mul_overflow(-1, 1, &large));
    CHECK(!__builtin_mul_overflow(-3, 0, &byte) && !__builtin_mul_overflow(-3, 5, &whole) && whole == -15);
}

int main(void) {
    int count = 1, values[] = {4, 5, 6};
    CHECK(MAX(count++, 0.5) == 1 && count == 2);
    CHECK(FIND(values, 6) == 2 && FIND(values, 7) == -1);
    CHECK((count++ ?: 9) == 2 && count == 3 && (count - 3 ?: 9) == 9);
    for (;;) count += ({ if (count > 5) break; 2; });
    CHECK(count == 7);
    CHECK(cleaned() == 3 && strcmp(log_text, "012a") == 0);
    union number { int whole; float real; };
    CHECK(((union number)1.0f).whole == 0x3f800000);

    CHECK(__builtin_popcount(count) == 3 && __builtin_popcountll(-1) == 64 && __builtin_parity(count) == 1);
    CHECK(__builtin_clz(count) == 29 && __builtin_ctzll(1LL << 40) == 40 && __builtin_ffs(8) == 4);
    CHECK(__builtin_bswap16(0x1234) == 0x3412 && __builtin_bswap32(0x12345678) == 0x78563412 && __builtin_bswap64(1) == 1ULL << 56);
    CHECK(__builtin_expect(count, 0) == 7 && __builtin_constant_p(1 + 2) && !__builtin_constant_p(count++));
    CHECK(__builtin_types_compatible_p(const int, signed) && !__builtin_types_compatible_p(int, long));
    CHECK(sizeof __builtin_choose_expr(0, 1, 1.0) == 8 && __builtin_strlen("abc") == 3 && __builtin_sqrt(count + 2) == 3);
    CHECK(_Generic(count++, int: 1, long: count++) == 1 && count == 7);
    overflow();
    DONE();
}
