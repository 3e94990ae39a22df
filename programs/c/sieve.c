/* The sieve of Eratosthenes: cross out the multiples of each prime, and only primes remain. */
#include <stdbool.h>
#include <stdio.h>

#define LIMIT 200

int count;
int largest;

int main(void) {
  bool crossed_out[LIMIT] = {false};
  for (int n = 2; n < LIMIT; n++) {
    if (crossed_out[n]) continue;
    /* Each smaller multiple has a smaller factor, and is gone already. */
    for (int multiple = n * n; multiple < LIMIT; multiple += n) crossed_out[multiple] = true;
    largest = n;
    printf("%4d%s", n, ++count % 10 == 0 ? "\n" : "");
  }
  printf("\n%d primes below %d\n", count, LIMIT);
  return 0;
}
