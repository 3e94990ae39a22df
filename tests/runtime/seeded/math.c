/* Each line is a name, the bits of two arguments, and the bits of the result. */
#define _GNU_SOURCE
#include "random.h"
#include <math.h>

static double fused(double x, double y) { return fma(x, y, to_bits(x) & 1 ? -(x * y) : x); }
static double fusedf(double x, double y) { return fmaf(x, y, x); }
static double scaled(double x, double y) { return ldexp(x, (int)(to_bits(y) % 4400) - 2200); }
static double fraction(double x) { int exponent; x = frexp(x, &exponent); return x + exponent; }
static double parts(double x) { double whole; x = modf(x, &whole); return x + 2 * whole; }
static double sine_float(double x) { return sinf(x); }
static double power_float(double x, double y) { return powf(x, y); }

static const struct {
    const char *name;
    double (*unary)(double), (*binary)(double, double);
} functions[] = {
#define UNARY(name) {#name, name},
#define BINARY(name) {#name, NULL, name},
    UNARY(exp) UNARY(exp2) UNARY(exp10) UNARY(expm1) UNARY(log) UNARY(log2) UNARY(log10) UNARY(log1p) BINARY(pow)
    UNARY(sin) UNARY(cos) UNARY(tan) UNARY(asin) UNARY(acos) UNARY(atan) BINARY(atan2) UNARY(cbrt) BINARY(hypot)
    UNARY(sinh) UNARY(cosh) UNARY(tanh) UNARY(asinh) UNARY(acosh) UNARY(atanh)
    UNARY(erf) UNARY(erfc) UNARY(lgamma) UNARY(tgamma) UNARY(sine_float) BINARY(power_float)
    UNARY(sqrt) UNARY(floor) UNARY(ceil) UNARY(trunc) UNARY(round) UNARY(rint) UNARY(logb) UNARY(fraction) UNARY(parts)
    BINARY(fmod) BINARY(remainder) BINARY(nextafter) BINARY(fdim) BINARY(fused) BINARY(fusedf) BINARY(scaled)
};

static double argument(void) {
    static const double edges[] = {0, 1, 2, 3, 0.5, 1e-300, 1e300, 0x1p-1074, 0x1.fffffffffffffp1023, M_PI, M_PI_2,
                                   709.78, 745.1, 171.6, INFINITY, NAN};
    double sign = below(3) ? 1 : -1, unit = (random_bits() >> 11) * 0x1p-53;
    switch (below(10)) {
    case 0: return copysign(edges[below(COUNT(edges))], sign);
    case 1: return sign * from_bits(random_bits() % 0x7ff0000000000000);
    case 2: return sign * ldexp(unit, below(120) - 60);
    case 3: return 1 + sign * ldexp(unit, -below(50));
    case 4: return sign * below(100) / 4;
    case 5: return sign * unit * 750;
    case 6: case 7: return sign * unit * 10;
    default: return sign * unit;
    }
}

int main(int argc, char **argv) {
    for (int index = 0; index < COUNT(functions); index++) {
        for (int round = atoi(argv[1]); round > 0; round--) {
            double x = argument(), y = functions[index].unary ? 0 : argument();
            errno = 0;
            double result = functions[index].unary ? functions[index].unary(x) : functions[index].binary(x, y);
            printf("%s %llx %llx %llx %d\n", functions[index].name, to_bits(x), to_bits(y), to_bits(result), errno);
        }
    }
}
