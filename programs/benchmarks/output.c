/* Much output: a ledger through printf, and a picture through putchar and puts. */
#include <stdio.h>

int main(void) {
  static const char *const goods[] = {"bolts", "rope", "lanterns", "flour", "tea", "sailcloth", "nails"};
  unsigned state = 2024;
  int balance = 0;
  for (int entry = 1; entry <= 45000; entry++) {
    state = state * 1664525 + 1013904223;
    int amount = (int)(state >> 18) - 8192;
    balance += amount;
    printf("%6d %-10s %+6d %9d %08x\n", entry, goods[(state >> 8) % 7], amount, balance, state);
    if (entry % 10 == 0) printf("       average %.3f\n", (double)balance / entry);
  }
  for (int row = 0; row < 4096; row++) {
    for (int column = 0; column < 64; column++) putchar(row & column ? ' ' : '#');
    puts("|");
  }
  return 0;
}
