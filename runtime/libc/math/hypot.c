/* The length of a vector, scaled so that the squares neither overflow nor underflow. */
#include "internal.h"

double hypot(double x, double y) {
    double large = magnitude_of(x), small = magnitude_of(y);
    if (large == HUGE_VAL || small == HUGE_VAL) return HUGE_VAL;
    if (is_nan(x) || is_nan(y)) return is_nan(x) ? x : y;
    if (large < small) large = small, small = magnitude_of(x);
    int exponent = exponent_of(large);
    if (small == 0 || exponent_of(small) < exponent - 60) return large;
    exponent = exponent > 1000 ? 1000 : exponent < -1000 ? -1000 : exponent;
    large *= power_of_two(-exponent);
    small *= power_of_two(-exponent);
    struct pair root = __pair_sqrt(__pair_add(__exact_product(large, large), __exact_product(small, small)));
    return __scale_sum(root.high, root.low, exponent);
}

OTHER_TYPES_2(hypot)
