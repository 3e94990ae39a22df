/* PCL's mathematical functions and conversions. */
#include "pcl.h"
#include <math.h>

int __pcl_abs(int n) { return n < 0 ? -(unsigned)n : n; }
double __pcl_fabs(double r) { return fabs(r); }
double __pcl_sqrt(double r) { return sqrt(r); }
double __pcl_sin(double r) { return sin(r); }
double __pcl_cos(double r) { return cos(r); }
double __pcl_tan(double r) { return tan(r); }
double __pcl_arctan(double r) { return atan(r); }
double __pcl_exp(double r) { return exp(r); }
double __pcl_ln(double r) { return log(r); }
double __pcl_pi(void) { return M_PI; }

static int to_integer(const char *caller, double whole) {
    if (whole >= -0x1p31 && whole < 0x1p31) return whole;
    __teaching_fault("%s: %g does not fit in an integer", caller, whole);
}

int __pcl_trunc(double r) { return to_integer("trunc", trunc(r)); }
int __pcl_round(double r) { return to_integer("round", round(r)); }
int __pcl_ord(char c) { return c; }
char __pcl_chr(int n) { return n; }
