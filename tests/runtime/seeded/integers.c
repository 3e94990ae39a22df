/* 64-bit division, conversions and bit counts, and the random number generators. */
#include "random.h"

int main(int argc, char **argv) {
    printf("%d %ld\n", rand(), lrand48());
    for (int round = atoi(argv[1]); round > 0; round--) {
        unsigned long long left = random_integer(), right = random_integer();
        if (right == 0) right = 0x80000000ffffull;
        if (round % 4 == 0) left = left / right * right - round / 4 % 2;
        long long a = left, b = right;
        printf("%llx %llx: %llx %llx %lld %lld", left, right, left / right, left % right, a / b, a % b);
        printf(" %a %a %a %a", (double)a, (double)left, (float)a, (float)left);
        printf(" %lld %llu %lld", (long long)(a / 3.0), (unsigned long long)(left * 0.75), (long long)(a / 3.0f));
        printf(" %d %d %d %d", __builtin_popcountll(left), __builtin_clzll(right), __builtin_ctzll(right),
               __builtin_ffsll(a));
        printf(" %d %d %llx\n", __builtin_parityll(left), __builtin_clrsbll(a),
               (unsigned long long)__builtin_bswap64(left));
        if (round % 32 != 0) continue;
        unsigned state = left;
        srand(state);
        srand48(state);
        for (int count = 0; count < 40; count++) printf("%d ", rand());
        printf("%d %a %ld\n", rand_r(&state), drand48(), random());
        printf("%ld\n", mrand48());
    }
}
