/* Floating-point numbers from strings. */
#include "numbers.h"
#include <stdlib.h>

double __string_to_float(const void *text, int unit, void *end, enum precision precision) {
    const char *start = text;
    struct float_reader reader;
    while (is_space(character_at(start, unit))) start += unit;
    __float_begin(&reader);
    for (const char *at = start; float_take(&reader, character_at(at, unit));) at += unit;
    if (end) *(const void **)end = reader.valid > 0 ? start + reader.valid * unit : text;
    return reader.valid > 0 ? __float_value(&reader, precision) : 0;
}

double strtod(const char *text, char **end) { return __string_to_float(text, 1, end, DOUBLE); }
float strtof(const char *text, char **end) { return __string_to_float(text, 1, end, SINGLE); }
long double strtold(const char *text, char **end) { return __string_to_float(text, 1, end, DOUBLE); }
double atof(const char *text) { return __string_to_float(text, 1, NULL, DOUBLE); }
