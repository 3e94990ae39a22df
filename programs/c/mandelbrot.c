/* The Mandelbrot set: the points c for which z = z * z + c, begun at zero, stays near the origin. */
#include <stdio.h>

typedef struct {
  double real, imaginary;
} Complex;

int inside;

static Complex square_and_add(Complex z, Complex c) {
  return (Complex){z.real * z.real - z.imaginary * z.imaginary + c.real, 2 * z.real * z.imaginary + c.imaginary};
}

static char shade(Complex c) {
  static const char shades[] = " .:-=+*%";
  Complex z = {0, 0};
  for (int step = 0; step < 32; step++) {
    z = square_and_add(z, c);
    if (z.real * z.real + z.imaginary * z.imaginary > 4) return shades[step / 4];
  }
  inside++;
  return '#';
}

int main(void) {
  for (int row = -11; row <= 11; row++) {
    for (int column = 0; column < 64; column++) putchar(shade((Complex){column / 24.0 - 2.05, row / 10.0}));
    puts("|");
  }
  return 0;
}
