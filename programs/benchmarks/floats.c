/* Floating point: orbits in double precision, the Mandelbrot set, and a matrix product in single precision. */
#include <math.h>
#include <stdio.h>

#define BODIES 6
#define SIZE 100

typedef struct {
  double x, y, z;
} Vector;

static struct {
  Vector position, velocity;
  double mass;
} bodies[BODIES];

static Vector add_scaled(Vector a, Vector b, double scale) {
  return (Vector){a.x + b.x * scale, a.y + b.y * scale, a.z + b.z * scale};
}

static double dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static void advance(double time) {
  for (int i = 0; i < BODIES; i++) {
    for (int j = i + 1; j < BODIES; j++) {
      Vector apart = add_scaled(bodies[j].position, bodies[i].position, -1);
      double square = dot(apart, apart), pull = time / (square * sqrt(square));
      bodies[i].velocity = add_scaled(bodies[i].velocity, apart, pull * bodies[j].mass);
      bodies[j].velocity = add_scaled(bodies[j].velocity, apart, -pull * bodies[i].mass);
    }
  }
  for (int i = 0; i < BODIES; i++) bodies[i].position = add_scaled(bodies[i].position, bodies[i].velocity, time);
}

static int escape_time(double real, double imaginary) {
  double x = 0, y = 0;
  int steps = 0;
  for (; steps < 100 && x * x + y * y <= 4; steps++) {
    double next_x = x * x - y * y + real;
    y = 2 * x * y + imaginary;
    x = next_x;
  }
  return steps;
}

static float trace_of_product(void) {
  static float a[SIZE][SIZE], b[SIZE][SIZE], product[SIZE][SIZE];
  for (int i = 0; i < SIZE; i++) {
    for (int j = 0; j < SIZE; j++) {
      a[i][j] = 1.0f / (i + j + 1);
      b[i][j] = (i * 7 + j * 3) % 11 - 4.5f;
    }
  }
  float trace = 0;
  for (int i = 0; i < SIZE; i++) {
    for (int j = 0; j < SIZE; j++) {
      float sum = 0;
      for (int k = 0; k < SIZE; k++) sum += a[i][k] * b[k][j];
      product[i][j] = sum;
    }
  }
  for (int i = 0; i < SIZE; i++) trace += product[i][i];
  return trace;
}

int main(void) {
  bodies[0].mass = 1;
  for (int i = 1; i < BODIES; i++) {
    bodies[i].position = (Vector){i, 0, 0.01 * i};
    bodies[i].velocity = (Vector){0, 1 / sqrt(i), 0};
    bodies[i].mass = 0.0001 * i;
  }
  for (int step = 0; step < 15000; step++) advance(0.002);
  printf("first planet at %.6f, %.6f\n", bodies[1].position.x, bodies[1].position.y);

  int steps = 0;
  for (int row = 0; row < 150; row++)
    for (int column = 0; column < 200; column++) steps += escape_time(column / 70.0 - 2.1, row / 62.0 - 1.2);
  printf("Mandelbrot steps %d\n", steps);
  printf("trace %.4f\n", trace_of_product());
  return 0;
}
