/* Recursion: many small calls, in four classic shapes. */
#include <stdio.h>

static int fibonacci(int n) {
  return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

static int ackermann(int m, int n) {
  if (m == 0) return n + 1;
  if (n == 0) return ackermann(m - 1, 1);
  return ackermann(m - 1, ackermann(m, n - 1));
}

static int height[3];
static unsigned moves;

static void hanoi(int discs, int from, int to, int spare) {
  if (discs == 0) return;
  hanoi(discs - 1, from, spare, to);
  height[from]--;
  height[to]++;
  moves++;
  hanoi(discs - 1, spare, to, from);
}

/* The ways to pay an amount with the first `kinds` kinds of coin. */
static int ways_to_pay(int amount, const int *coins, int kinds) {
  if (amount == 0) return 1;
  if (amount < 0 || kinds == 0) return 0;
  return ways_to_pay(amount, coins, kinds - 1) + ways_to_pay(amount - coins[kinds - 1], coins, kinds);
}

int main(void) {
  static const int coins[] = {1, 2, 5, 10, 20, 50, 100};
  printf("fibonacci %d\n", fibonacci(33));
  printf("ackermann %d\n", ackermann(3, 8));
  height[0] = 21;
  hanoi(height[0], 0, 2, 1);
  printf("hanoi %u moves, %d discs arrived\n", moves, height[2]);
  printf("change %d\n", ways_to_pay(180, coins, 7));
  return 0;
}
