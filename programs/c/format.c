/* A small printf, to show how a function finds arguments that it does not name. */
#include <stdarg.h>
#include <stdio.h>

static void put_digits(unsigned value, unsigned base) {
  if (value >= base) put_digits(value / base, base);
  putchar("0123456789abcdef"[value % base]);
}

static void put_roman(int value) {
  static const struct {
    int worth;
    const char *letters;
  } numerals[] = {{1000, "M"}, {900, "CM"}, {500, "D"}, {400, "CD"}, {100, "C"}, {90, "XC"}, {50, "L"},
                  {40, "XL"},  {10, "X"},   {9, "IX"},  {5, "V"},    {4, "IV"},  {1, "I"}};
  for (int i = 0; value > 0; i++) {
    for (; value >= numerals[i].worth; value -= numerals[i].worth) fputs(numerals[i].letters, stdout);
  }
}

static void say(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  for (const char *c = format; *c; c++) {
    if (*c != '%' || c[1] == '\0') {
      putchar(*c);
      continue;
    }
    switch (*++c) {
    case 'd': {
      int value = va_arg(arguments, int);
      if (value < 0) putchar('-');
      /* Negated as unsigned, since the most negative int has no opposite. */
      put_digits(value < 0 ? -(unsigned)value : (unsigned)value, 10);
      break;
    }
    case 'b': put_digits(va_arg(arguments, unsigned), 2); break;
    case 'x': put_digits(va_arg(arguments, unsigned), 16); break;
    case 'r': put_roman(va_arg(arguments, int)); break;
    case 's': fputs(va_arg(arguments, char *), stdout); break;
    default: putchar(*c);
    }
  }
  va_end(arguments);
}

int main(void) {
  say("%d is %b in binary, %x in hexadecimal and %r in %s.\n", 1985, 1985u, 1985u, 1985, "Rome");
  say("An int goes from %d to %d, 100%% of the time.\n", -2147483647 - 1, 2147483647);
  return 0;
}
