/* What a float is made of, seen through a union and three bit-fields. */
#include <float.h>
#include <math.h>
#include <stdio.h>

union view {
  float value;
  unsigned bits;
  struct {
    unsigned fraction : 23, exponent : 8, sign : 1;
  };
};

static void explain(float value) {
  union view view = {value};
  printf("%12g  %08x  %c", value, view.bits, view.sign ? '-' : '+');
  switch (view.exponent) {
  case 0: /* Zero, and the numbers too small to have a leading 1. */
    printf("0x0.%06x * 2^-126\n", view.fraction << 1);
    break;
  case 255:
    puts(view.fraction == 0 ? "infinity" : "not a number");
    break;
  default:
    printf("0x1.%06x * 2^%d\n", view.fraction << 1, view.exponent - 127);
  }
}

int main(void) {
  const float samples[] = {1, -2.5f, 0.1f, -0.0f, FLT_MAX, FLT_MIN / 8, INFINITY, NAN};
  for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) explain(samples[i]);

  float gapless = 1;
  while (gapless + 1 != gapless) gapless *= 2;
  printf("Adding 1 stops making a difference at %.0f.\n", gapless);
  return 0;
}
