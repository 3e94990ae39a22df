/* Bits: a sieve in a bit set, loops that count bits, and queens placed with masks. */
#include <stdio.h>

#define LIMIT 16000000

/* One bit for each odd number. */
static unsigned composite[LIMIT / 64];

static int ones(unsigned word) {
  int count = 0;
  for (; word != 0; word &= word - 1) count++;
  return count;
}

static int trailing_zeros(unsigned word) {
  int count = 0;
  while (count < 32 && (word & 1) == 0) {
    word >>= 1;
    count++;
  }
  return count;
}

static void sieve(void) {
  composite[0] = 1;
  for (unsigned n = 3; n * n < LIMIT; n += 2) {
    if (composite[n / 64] >> (n / 2 % 32) & 1) continue;
    for (unsigned multiple = n * n; multiple < LIMIT; multiple += 2 * n) composite[multiple / 64] |= 1u << (multiple / 2 % 32);
  }
}

static int queens(unsigned all, unsigned columns, unsigned rising, unsigned falling) {
  if (columns == all) return 1;
  int solutions = 0;
  for (unsigned open = all & ~(columns | rising | falling); open != 0; open &= open - 1) {
    unsigned square = open & -open;
    solutions += queens(all, columns | square, (rising | square) << 1, (falling | square) >> 1);
  }
  return solutions;
}

int main(void) {
  sieve();
  int primes = 1, previous = 2, widest_gap = 0;
  for (int i = 0; i < LIMIT / 64; i++) {
    primes += ones(~composite[i]);
    for (unsigned word = ~composite[i]; word != 0; word &= word - 1) {
      int prime = 64 * i + 2 * trailing_zeros(word) + 1;
      if (prime - previous > widest_gap) widest_gap = prime - previous;
      previous = prime;
    }
  }
  printf("%d primes, widest gap %d\n", primes, widest_gap);
  printf("%d ways to place 12 queens\n", queens((1u << 12) - 1, 0, 0, 0));
  return 0;
}
