#include <stdio.h>

int numbers[2] = {1071, 462};
int steps;

int gcd(int a, int b) {
  while (b != 0) {
    int rest = a % b;
    a = b;
    b = rest;
    steps++;
  }
  return a;
}

int main(void) {
  int result = gcd(numbers[0], numbers[1]);
  printf("gcd(%d, %d) = %d\n", numbers[0], numbers[1], result);
  return result;
}
