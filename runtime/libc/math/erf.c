/* The error function: a series for small arguments, and a continued fraction for the complement of large ones. */
#include "internal.h"

/* e^-x² / √π is the result times 2^`*exponent`. */
static struct pair bell(double x, int *exponent) {
    return __pair_multiply(__pair_exp(__exact_product(-x, x), exponent), INVERSE_SQRT_PI);
}

/* erf x = 2 × bell × (x + 2x³/3 + 4x⁵/(3×5) + …), whose terms all have one sign. */
static struct pair by_series(double x) {
    struct pair factor = __exact_product(2 * x, x), term = PAIR(x), sum = term;
    for (int odd = 3; exponent_of(term.high) > exponent_of(x) - 68; odd += 2) {
        term = __pair_divide(__pair_multiply(term, factor), PAIR(odd));
        sum = __pair_add(sum, term);
    }
    int exponent;
    sum = __pair_multiply(sum, bell(x, &exponent));
    return __pair_multiply(sum, PAIR(power_of_two(exponent + 1)));
}

/* erfc x = bell / (x + ½/(x + 1/(x + 1½/(x + …)))), for x from 2. Only the outer levels need pairs. */
static struct pair by_fraction(double x, int *exponent) {
    struct pair divisor = PAIR(x);
    int level = 16 + 320 / (x * x);
    for (; level > 4; level--) divisor.high = x + level / 2.0 / divisor.high;
    for (; level > 0; level--) divisor = __pair_add(PAIR(x), __pair_divide(PAIR(level / 2.0), divisor));
    return __pair_divide(bell(x, exponent), divisor);
}

/* `whole` - erfc x, for x from 2. */
static double less_complement(double whole, double x) {
    if (x > 6) return whole;
    int exponent;
    struct pair complement = by_fraction(x, &exponent);
    return __pair_subtract(PAIR(whole), __pair_multiply(complement, PAIR(power_of_two(exponent)))).high;
}

double erf(double x) {
    if (x == 0 || is_nan(x)) return x;
    /* Scaled, so that the low parts do not underflow. */
    if (exponent_of(x) < -40) return __pair_multiply(PAIR(x * 0x1p201), INVERSE_SQRT_PI).high * 0x1p-200;
    return exponent_of(x) < 1 ? by_series(x).high : with_sign_of(less_complement(1, magnitude_of(x)), x);
}

double erfc(double x) {
    if (is_nan(x)) return x;
    if (exponent_of(x) < -60) return 1;
    if (exponent_of(x) < 1) return __pair_subtract(PAIR(1), by_series(x)).high;
    if (x < 0) return less_complement(2, -x);
    if (x > 28) return is_finite(x) ? range_error(0) : 0;
    int exponent;
    struct pair complement = by_fraction(x, &exponent);
    return __scale_sum(complement.high, complement.low, exponent);
}

OTHER_TYPES_1(erf)
OTHER_TYPES_1(erfc)
