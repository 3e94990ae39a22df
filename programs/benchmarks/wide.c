/* 64-bit arithmetic on a 32-bit machine: sums, shifts, products and remainders. */
#include <stdint.h>
#include <stdio.h>

static uint64_t state = 88172645463325252ULL;

static uint64_t next_random(void) {
  state ^= state >> 12;
  state ^= state << 25;
  state ^= state >> 27;
  return state * 2685821657736338717ULL;
}

static uint64_t rotate_left(uint64_t x, int count) {
  return x << count | x >> (-count & 63);
}

static int collatz_steps(int64_t n) {
  int steps = 0;
  for (; n != 1; steps++) n = n % 2 == 0 ? n / 2 : 3 * n + 1;
  return steps;
}

static uint64_t power_modulo(uint64_t base, uint64_t exponent, uint64_t modulus) {
  uint64_t result = 1;
  for (; exponent > 0; exponent >>= 1) {
    if (exponent & 1) result = result * base % modulus;
    base = base * base % modulus;
  }
  return result;
}

static int digit_sum(uint64_t n) {
  int sum = 0;
  for (; n > 0; n /= 10) sum += n % 10;
  return sum;
}

int main(void) {
  uint64_t mixed = 0;
  for (int i = 0; i < 2500000; i++) mixed = rotate_left(mixed, i & 63) + next_random();
  printf("mixed %016llx\n", (unsigned long long)mixed);

  int longest = 0;
  for (int start = 1; start < 50000; start++) {
    int steps = collatz_steps(start);
    if (steps > longest) longest = steps;
  }
  printf("longest Collatz chain %d\n", longest);

  int probable_primes = 0;
  for (uint64_t n = 4000000001; n < 4000030000; n += 2) probable_primes += power_modulo(2, n - 1, n) == 1;
  printf("probable primes %d\n", probable_primes);

  int digits = 0;
  for (int i = 0; i < 25000; i++) digits += digit_sum(next_random());
  printf("digit sums %d\n", digits);
  return 0;
}
