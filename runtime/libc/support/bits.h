/* Counting bits, and the bits of floating-point numbers. */
#ifndef BITS_H
#define BITS_H

#include <stdint.h>

#define HIGH_WORD(value) ((uint32_t)((uint64_t)(value) >> 32))
#define JOIN_WORDS(high, low) ((uint64_t)(high) << 32 | (uint32_t)(low))

/* A binary search for the highest bit. The word is not zero. */
static inline int leading_zeros(uint32_t word) {
    int count = 0;
    if (word < 1u << 16) count += 16, word <<= 16;
    if (word < 1u << 24) count += 8, word <<= 8;
    if (word < 1u << 28) count += 4, word <<= 4;
    if (word < 1u << 30) count += 2, word <<= 2;
    return count + (word < 1u << 31);
}

static inline int leading_zeros_64(uint64_t value) {
    return HIGH_WORD(value) ? leading_zeros(HIGH_WORD(value)) : 32 + leading_zeros(value);
}

/* A double is a sign bit, 11 bits of exponent biased by 1023, and 52 bits of fraction below a hidden 1. */
#define SIGN_BIT 0x8000000000000000ull
#define HIDDEN_BIT 0x0010000000000000ull
#define INFINITY_BITS 0x7ff0000000000000ull
#define BIASED_EXPONENT(bits) ((int)(HIGH_WORD(bits) >> 20 & 0x7ff))

union double_bits {
    double value;
    uint64_t bits;
};

static inline uint64_t bits_of(double value) {
    union double_bits both;
    both.value = value;
    return both.bits;
}

static inline double double_from(uint64_t bits) {
    union double_bits both;
    both.bits = bits;
    return both.value;
}

/* The magnitude of a finite double is the result times 2 to the `*exponent`. */
static inline uint64_t significand_of(uint64_t bits, int *exponent) {
    int biased = BIASED_EXPONENT(bits);
    *exponent = biased == 0 ? -1074 : biased - 1075;
    return (bits & (HIDDEN_BIT - 1)) | (biased == 0 ? 0 : HIDDEN_BIT);
}

enum precision { SINGLE = 24, DOUBLE = 53 };

/*
 * The number nearest to `significand` × 2^`exponent`, or to a little more if `sticky`. Sets errno when it overflows, or
 * loses bits by being too small.
 */
double __round_to(enum precision, uint64_t significand, int exponent, int sticky);

#endif
