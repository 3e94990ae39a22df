/* Backtracking: place queens row by row so that none attacks another, and undo a choice that leads nowhere. */
#include <stdio.h>
#include <stdlib.h>

#define SIZE 8

int column_of[SIZE];
int solutions;

static int is_safe(int row, int column) {
  for (int above = 0; above < row; above++) {
    int sideways = abs(column_of[above] - column);
    if (sideways == 0 || sideways == row - above) return 0;
  }
  return 1;
}

static void print_board(void) {
  for (int row = 0; row < SIZE; row++) {
    for (int column = 0; column < SIZE; column++) printf(" %c", column == column_of[row] ? 'Q' : '.');
    putchar('\n');
  }
}

static void place(int row) {
  if (row == SIZE) {
    if (solutions++ == 0) print_board();
    return;
  }
  for (int column = 0; column < SIZE; column++) {
    if (!is_safe(row, column)) continue;
    column_of[row] = column;
    place(row + 1);
  }
}

int main(void) {
  place(0);
  printf("%d solutions\n", solutions);
  return 0;
}
