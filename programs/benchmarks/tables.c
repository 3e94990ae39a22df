/* Tables: dynamic programming over arrays of one and two dimensions. */
#include <stdio.h>

#define LENGTH 2300
#define CAPACITY 40000
#define ITEMS 400
#define TOWNS 210

static unsigned state = 7;

static int random_below(int limit) {
  state = state * 1103515245 + 12345;
  return (state >> 16) % limit;
}

static int min(int a, int b) { return a < b ? a : b; }

static int edit_distance(const char *a, const char *b) {
  static int rows[2][LENGTH + 1];
  for (int j = 0; j <= LENGTH; j++) rows[0][j] = j;
  for (int i = 1; i <= LENGTH; i++) {
    int *row = rows[i % 2], *above = rows[1 - i % 2];
    row[0] = i;
    for (int j = 1; j <= LENGTH; j++) {
      row[j] = min(min(above[j], row[j - 1]) + 1, above[j - 1] + (a[i - 1] != b[j - 1]));
    }
  }
  return rows[LENGTH % 2][LENGTH];
}

static int knapsack(void) {
  static int best[CAPACITY + 1];
  for (int item = 0; item < ITEMS; item++) {
    int weight = 20 + random_below(400);
    int value = 1 + random_below(1000);
    for (int room = CAPACITY; room >= weight; room--) {
      if (best[room - weight] + value > best[room]) best[room] = best[room - weight] + value;
    }
  }
  return best[CAPACITY];
}

static int distance[TOWNS][TOWNS];

/* Floyd and Warshall's shortest paths between all pairs. */
static int total_distance(void) {
  for (int i = 0; i < TOWNS; i++)
    for (int j = 0; j < TOWNS; j++) distance[i][j] = i == j ? 0 : 1 + random_below(5000);
  for (int via = 0; via < TOWNS; via++)
    for (int i = 0; i < TOWNS; i++)
      for (int j = 0; j < TOWNS; j++)
        if (distance[i][via] + distance[via][j] < distance[i][j]) distance[i][j] = distance[i][via] + distance[via][j];
  int total = 0;
  for (int i = 0; i < TOWNS; i++)
    for (int j = 0; j < TOWNS; j++) total += distance[i][j];
  return total;
}

int main(void) {
  static char a[LENGTH], b[LENGTH];
  for (int i = 0; i < LENGTH; i++) {
    a[i] = "ACGT"[random_below(4)];
    b[i] = "ACGT"[random_below(4)];
  }
  printf("edit distance %d\n", edit_distance(a, b));
  printf("knapsack %d\n", knapsack());
  printf("all distances %d\n", total_distance());
  return 0;
}
