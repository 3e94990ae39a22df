#include "random.h"

static void make_text(char *text) {
    int kind = below(6);
    double any = from_bits(random_bits() % 0x7ff0000000000000);
    *text = 0;
    if (kind == 0) {
        sprintf(text, "%.*e", below(20), any);
    } else if (kind == 1) {
        /* Midway between two floats, exactly or nearly. */
        uint64_t bits = random_bits() >> 41 << 29 | 1 << 28;
        sprintf(text, "%.*e", 12 + below(2) * 100, from_bits(bits | (uint64_t)(897 + below(256)) << 52));
    } else if (kind == 2) {
        /* Midway between two doubles, or a little more. */
        unsigned long long whole = random_bits() >> 11 | 1ull << 52;
        sprintf(text, "%llu.5%0*d", whole, 1 + below(2) * 800, (int)(whole >> 20 & 1));
    } else if (kind == 3) {
        unsigned long long digits = random_bits();
        sprintf(text, "0x%llx.%xp%d", digits, (unsigned)digits >> 28, below(2300) - 1200);
    } else if (kind == 4) {
        unsigned long long digits = random_integer();
        sprintf(text, "%llue%d", digits, below(2) ? below(60) - 30 : below(700) - 360);
    } else {
        for (int count = below(7); count > 0; count--) {
            strcat(text, ONE_OF(" ", "-", "+", "0", "0x", "1", "25", "2147483648", "9223372036854775808", ".", "e",
                                "e-", "p", "F", "z", "inf", "INITY", "nan", "()"));
        }
    }
}

int main(int argc, char **argv) {
    for (int round = atoi(argv[1]); round > 0; round--) {
        static const int bases[] = {0, 2, 8, 10, 16, 36};
        char text[1000], *end;
        make_text(text);
        int base = bases[below(COUNT(bases))];
        printf("%.60s", text);
#define SHOW(bits) { \
            errno = 0; \
            unsigned long long value = bits; \
            printf(" %llx,%d,%d", value, (int)(end - text), errno); \
        }
        SHOW(to_bits(strtod(text, &end)))
        SHOW(to_bits(strtof(text, &end)))
        SHOW(strtol(text, &end, base))
        SHOW(strtoul(text, &end, base))
        SHOW(strtoll(text, &end, base))
        SHOW(strtoull(text, &end, base))
        putchar('\n');
    }
}
