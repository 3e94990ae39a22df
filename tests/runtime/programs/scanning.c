#include "check.h"
#include <float.h>
#include <limits.h>
#include <math.h>

static void formatted(void) {
    int a = 0, b = 0, c = 0;
    char word[16], letter, *made;
    signed char bytes[2] = {0, 9};
    long long large;
    float single;
    double real;
    void *pointer;
    CHECK(sscanf(" 12,-0x1f 017", "%d,%i%i", &a, &b, &c) == 3 && a == 12 && b == -31 && c == 15);
    CHECK(sscanf("12345", "%2d%*1d%d%n", &a, &b, &c) == 2 && a == 12 && b == 45 && c == 5);
    CHECK(sscanf("-3 9000000000", "%hhd%lld", bytes, &large) == 2 && bytes[0] == -3 && bytes[1] == 9 && large == 9e9);
    CHECK(sscanf("0.1 -1e-3x", "%f%lf%c", &single, &real, &letter) == 3 && single == 0.1f && real == -1e-3 &&
          letter == 'x');
    CHECK(sscanf("two words\nmore", "%[^\n]", word) == 1 && SAME(word, "two words"));
    CHECK(sscanf("]a-cz", "%[]a-c-]", word) == 1 && SAME(word, "]a-c"));
    CHECK(sscanf("  abcdef 50%", "%3s%ms%d%%", word, &made, &a) == 3 && SAME(word, "abc") && SAME(made, "def"));
    CHECK(sscanf("1 0x20", "%2$d %1$p", &pointer, &a) == 2 && a == 1 && pointer == (void *)32);
    CHECK(sscanf("  ", "%d", &a) == EOF && sscanf("x", "%d", &a) == 0 && sscanf("1", "%d%d", &a, &b) == 1);
    CHECK(sscanf("-", "%d", &a) == 0 && sscanf(".", "%f", &single) == 0 && sscanf("infi", "%f", &single) == 0);
}

static void numbers(void) {
    char *end;
    CHECK(atoi(" -42x") == -42 && atol("+7") == 7 && atoll("9000000000") == 9e9 && atof("2.5e1") == 25);
    CHECK(strtol("0xg", &end, 0) == 0 && *end == 'x' && strtol("zz", NULL, 36) == 1295);
    CHECK(strtol(" -", &end, 10) == 0 && *end == ' ' && strtoul("-1", NULL, 10) == ULONG_MAX);
    FAILS_WITH(0, strtol("-2147483648", NULL, 10) == LONG_MIN);
    FAILS_WITH(ERANGE, strtol("2147483648", NULL, 10) == LONG_MAX);
    FAILS_WITH(ERANGE, strtoull("18446744073709551616", NULL, 10) == ULLONG_MAX);
    FAILS_WITH(EINVAL, strtol("1", NULL, 1) == 0);

    CHECK(strtod("1e+", &end) == 1 && *end == 'e' && strtod("0x.p1", &end) == 0 && *end == 'x');
    CHECK(strtod("0x1.8p1", NULL) == 3 && strtod("-Infinity", &end) == -INFINITY && *end == 0);
    CHECK(isnan(strtod("nan(1)!", &end)) && *end == '!' && signbit(strtod("-0", NULL)));
    CHECK(strtod("9007199254740993", NULL) == 0x1p53 && strtod("9007199254740993.0000001", NULL) == 0x1p53 + 2);
    CHECK(strtod("1e23", NULL) == 0x1.52d02c7e14af6p76 && strtod("1.7976931348623158e308", NULL) == DBL_MAX);
    CHECK(strtod("2.4703282292062328e-324", NULL) == DBL_TRUE_MIN && strtod("2.4703282292062327e-324", NULL) == 0);
    CHECK(strtof("1.00000005960464477539062500001", NULL) == 1 + FLT_EPSILON && strtof("16777217", NULL) == 0x1p24);
    FAILS_WITH(ERANGE, strtod("1e99999999999", NULL) == HUGE_VAL);
    FAILS_WITH(ERANGE, strtof("1e-46", NULL) == 0);
}

static void checks(void) {
    formatted();
    numbers();
}
