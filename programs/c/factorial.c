/* 20! is the last factorial that fits in 64 bits. Past it, a number becomes an array of nine-digit pieces. */
#include <stdint.h>
#include <stdio.h>

#define BASE 1000000000

unsigned long long twenty = 1;

struct {
  int length;
  uint32_t pieces[18]; /* The least significant comes first. */
} hundred = {1, {1}};

static void multiply(uint32_t factor) {
  uint64_t carry = 0;
  for (int i = 0; i < hundred.length; i++) {
    carry += (uint64_t)hundred.pieces[i] * factor;
    hundred.pieces[i] = carry % BASE;
    carry /= BASE;
  }
  if (carry > 0) hundred.pieces[hundred.length++] = carry;
}

int main(void) {
  for (int n = 2; n <= 20; n++) twenty *= n;
  printf("20! = %llu\n", twenty);

  for (int n = 2; n <= 100; n++) multiply(n);
  printf("100! = %u", (unsigned)hundred.pieces[hundred.length - 1]);
  for (int i = hundred.length - 2; i >= 0; i--) printf("%09u", (unsigned)hundred.pieces[i]);
  putchar('\n');
  return 0;
}
