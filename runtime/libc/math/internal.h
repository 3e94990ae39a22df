/*
 * How the math library gets its accuracy: each function reduces its argument to a tiny one with the help of a table,
 * takes a few terms of the Taylor series there, and carries about 65 bits until one last addition rounds them. So the
 * result is nearly always the correctly rounded one, and therefore nearly always glibc's.
 *
 * The extra bits live in a pair of doubles, whose sum is the value.
 */
#ifndef MATH_INTERNAL_H
#define MATH_INTERNAL_H

#define _GNU_SOURCE
#include "../support/bits.h"
#include "tables/constants.h"
#include <errno.h>
#include <math.h>

struct pair {
    double high, low;
};

#define PAIR(value) ((struct pair){value, 0})

/* The result of these has a `high` that is the value rounded to a double. */
struct pair __exact_sum(double, double);
struct pair __exact_product(double, double);
struct pair __pair_add(struct pair, struct pair);
struct pair __pair_subtract(struct pair, struct pair);
struct pair __pair_multiply(struct pair, struct pair);
struct pair __pair_divide(struct pair, struct pair);
struct pair __pair_sqrt(struct pair);
/* Of a positive, finite number. */
struct pair __log_of(double);
struct pair __pair_log(struct pair);
/* e^x is the result times 2^`*exponent`. |x| is below 2000. */
struct pair __pair_exp(struct pair x, int *exponent);
/* sin(x + quarters × π/2), for a finite x. */
struct pair __sine(double x, int quarters);

/* e^(high + low), rounded, for any `high` but NaN. */
double __exp_of_sum(double high, double low);
/* significand × 2^exponent, rounded. Only a result that becomes zero or infinite is a range error. */
double __scale_integer(uint64_t significand, int exponent);
/* (high + low) × 2^exponent, rounded once. The sum is positive and not far from 1. */
double __scale_sum(double high, double low, int exponent);

/* The upper 26 bits of a number, so that the product of two such is exact. */
static inline double upper_half(double value) {
    double scaled = value * 134217729.0;
    return scaled - (scaled - value);
}

/* What the rounding of `product` lost. */
static inline double error_of_product(double left, double right, double product) {
    double left_high = upper_half(left), left_low = left - left_high;
    double right_high = upper_half(right), right_low = right - right_high;
    return left_high * right_high - product + left_high * right_low + left_low * right_high + left_low * right_low;
}

static inline double power_of_two(int exponent) { return double_from((uint64_t)(exponent + 1023) << 52); }

/* Integer instructions cost the emulator much less than floating-point ones, so arguments are sorted by their bits. */
static inline int exponent_of(double value) { return BIASED_EXPONENT(bits_of(value)) - 1023; }
static inline int is_finite(double value) { return exponent_of(value) != 1024; }
static inline int is_nan(double value) { return (bits_of(value) & ~SIGN_BIT) > INFINITY_BITS; }
static inline int is_negative(double value) { return (int)HIGH_WORD(bits_of(value)) < 0; }
static inline double magnitude_of(double value) { return double_from(bits_of(value) & ~SIGN_BIT); }

static inline double with_sign_of(double magnitude, double sign) {
    return double_from((bits_of(magnitude) & ~SIGN_BIT) | (bits_of(sign) & SIGN_BIT));
}

/* Below 2^TINY, a number's square is lost beside 1. */
enum { TINY = -28 };

/* The NaN that x86 makes has its sign bit set, and prints as "-nan". So do most of glibc's. */
static inline double domain_error(void) {
    errno = EDOM;
    return double_from(SIGN_BIT | INFINITY_BITS | HIDDEN_BIT / 2);
}

static inline double range_error(double result) {
    errno = ERANGE;
    return result;
}

float __to_float(double);

/* The versions for float and long double of a function of one or two doubles. */
#define OTHER_TYPES_1(name) \
    float name##f(float x) { return __to_float(name(x)); } \
    long double name##l(long double x) { return name(x); }
#define OTHER_TYPES_2(name) \
    float name##f(float x, float y) { return __to_float(name(x, y)); } \
    long double name##l(long double x, long double y) { return name(x, y); }

#endif
