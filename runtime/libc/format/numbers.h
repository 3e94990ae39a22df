/* Reading numbers from text, for strtol(), strtod(), scanf() and their wide relatives. */
#ifndef NUMBERS_H
#define NUMBERS_H

#include "../support/bits.h"
#include <errno.h>
#include <stddef.h>

static inline int is_space(int character) { return character == ' ' || (unsigned)character - '\t' < 5; }

/* 0 to 35 for a digit or a letter, and more for anything else. */
static inline unsigned digit_value(unsigned character) {
    if (character - '0' < 10) return character - '0';
    return (character | 0x20) - 'a' < 26 ? (character | 0x20) - 'a' + 10 : 99;
}

/* Sets `*overflowed` if the result does not fit. */
static inline uint64_t append_digit(uint64_t value, unsigned base, unsigned digit, int *overflowed) {
    if (value < 1u << 26) return (uint32_t)value * base + digit;
    uint64_t low = (uint64_t)(uint32_t)value * base + digit, high = (uint64_t)HIGH_WORD(value) * base + HIGH_WORD(low);
    if (HIGH_WORD(high) != 0) *overflowed = 1;
    return JOIN_WORDS(high, low);
}

/* Applies the sign, and stops at the ends of the type whose largest value is `max`. */
static inline uint64_t clamp_integer(uint64_t magnitude, int negative, int overflowed, uint64_t max) {
    int is_signed = max == INT32_MAX || max == INT64_MAX;
    uint64_t limit = max + (is_signed && negative);
    if (!overflowed && magnitude <= limit) return negative ? -magnitude : magnitude;
    errno = ERANGE;
    return is_signed && negative ? -limit : limit;
}

/* Text whose characters have `unit` bytes: 1, or 4 for wide ones. */
static inline int character_at(const char *text, int unit) { return unit == 1 ? *text : *(const int *)text; }

/* `end` is a `char **` or a `wchar_t **`, or null. */
uint64_t __string_to_integer(const void *text, int unit, void *end, int base, uint64_t max);
double __string_to_float(const void *text, int unit, void *end, enum precision);

/* No double lies nearer to a tie than 768 digits can tell; of later ones it only matters whether any is not zero. */
enum { MAX_SIGNIFICANT = 780 };

/* Takes a floating-point number one character at a time, since a stream cannot look ahead. */
struct float_reader {
    enum { AT_SIGN, AT_START, IN_WHOLE, IN_FRACTION, AT_EXPONENT_SIGN, IN_EXPONENT, IN_WORD, IN_PAYLOAD, DONE } state;
    /* How many characters it has taken, and how many of those make a whole number. */
    int taken, valid;
    int negative;
    unsigned base;
    /* "infinity" or "nan", and how much of it has been matched. */
    const char *word;
    int matched;
    /* The value is digits × base^scale, times 10 or 2 to the exponent. */
    int has_digits, count, sticky, scale, exponent, exponent_negative;
    unsigned char digits[MAX_SIGNIFICANT];
};

void __float_begin(struct float_reader *);
/* Gives 0 if the character cannot continue a number. */
int __float_take(struct float_reader *, int character);

/* The same, but without a call for the usual character: a digit after another significant one. */
static inline int float_take(struct float_reader *reader, int character) {
    int count = reader->count, state = reader->state;
    if ((unsigned)character - '0' > 9 || count == 0 || count == MAX_SIGNIFICANT || state > IN_FRACTION) {
        return __float_take(reader, character);
    }
    reader->digits[count] = character - '0';
    reader->count = count + 1;
    if (state == IN_FRACTION) reader->scale--;
    reader->valid = ++reader->taken;
    return 1;
}

double __float_value(const struct float_reader *, enum precision);

#endif
