/*
 * Division of 64-bit integers, which the compiler leaves to these routines. They have the names that gcc uses.
 * Everything comes down to 32-bit divisions, the first of which faults if the divisor is zero.
 */
#include "bits.h"

/*
 * One step of long division in base 2^16: brings `digit` down beside `*rest`, and gives a digit of the quotient. With
 * the divisor's top bit set, a guess from its upper half is at most 2 too large.
 */
static inline uint32_t divide_step(uint32_t *rest, uint32_t digit, uint32_t divisor) {
    uint32_t upper = divisor >> 16, guess = *rest / upper;
    uint32_t available = (*rest - guess * upper) << 16 | digit, needed = guess * (divisor & 0xffff);
    if (available < needed) {
        guess--;
        available += divisor;
        if (available >= divisor && available < needed) guess--, available += divisor;
    }
    *rest = available - needed;
    return guess;
}

/* Divides two words by one that is larger than `high`, so that the quotient fits in a word. */
static inline uint32_t divide_words(uint32_t high, uint32_t low, uint32_t divisor) {
    int shift = leading_zeros(divisor);
    uint32_t rest = high << shift | low >> 1 >> (31 - shift);
    divisor <<= shift;
    low <<= shift;
    uint32_t upper = divide_step(&rest, low >> 16, divisor);
    return upper << 16 | divide_step(&rest, low & 0xffff, divisor);
}

uint64_t __udivdi3(uint64_t dividend, uint64_t divisor) {
    uint32_t high = HIGH_WORD(dividend), low = dividend;
    if (HIGH_WORD(divisor) == 0) {
        uint32_t word = divisor, upper = 0;
        if (high == 0) return low / word;
        if (high >= word) {
            upper = high / word;
            high -= upper * word;
        }
        return JOIN_WORDS(upper, divide_words(high, low, word));
    }
    if (dividend < divisor) return 0;
    /* Dividing by the divisor's top 32 bits gives the quotient or one more. */
    int shift = leading_zeros(HIGH_WORD(divisor));
    uint32_t guess = divide_words(high >> 1, dividend >> 1, HIGH_WORD(divisor << shift)) >> (31 - shift);
    if (guess > 0) guess--;
    return guess + (uint64_t)(dividend - guess * divisor >= divisor);
}

uint64_t __umoddi3(uint64_t dividend, uint64_t divisor) {
    if (HIGH_WORD(dividend | divisor) == 0) return (uint32_t)dividend % (uint32_t)divisor;
    return dividend - __udivdi3(dividend, divisor) * divisor;
}

static inline uint64_t magnitude(int64_t value) { return value < 0 ? -(uint64_t)value : (uint64_t)value; }

int64_t __divdi3(int64_t dividend, int64_t divisor) {
    if (HIGH_WORD(dividend | divisor) == 0) return (uint32_t)dividend / (uint32_t)divisor;
    uint64_t quotient = __udivdi3(magnitude(dividend), magnitude(divisor));
    return (dividend ^ divisor) < 0 ? -quotient : quotient;
}

int64_t __moddi3(int64_t dividend, int64_t divisor) {
    if (HIGH_WORD(dividend | divisor) == 0) return (uint32_t)dividend % (uint32_t)divisor;
    uint64_t left = magnitude(dividend), right = magnitude(divisor);
    uint64_t remainder = left - __udivdi3(left, right) * right;
    return dividend < 0 ? -remainder : remainder;
}

uint64_t __udivmoddi4(uint64_t dividend, uint64_t divisor, uint64_t *remainder) {
    uint64_t quotient = __udivdi3(dividend, divisor);
    if (remainder) *remainder = dividend - quotient * divisor;
    return quotient;
}

int64_t __divmoddi4(int64_t dividend, int64_t divisor, int64_t *remainder) {
    int64_t quotient = __divdi3(dividend, divisor);
    *remainder = dividend - (uint64_t)quotient * divisor;
    return quotient;
}
