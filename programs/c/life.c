/* The Game of Life on a board whose edges wrap round. A glider moves one cell diagonally every four generations. */
#include <stdio.h>

enum { ROWS = 8, COLUMNS = 16 };

/* Wrapping the array in a struct lets a board be assigned and returned like a number. */
typedef struct {
  char alive[ROWS][COLUMNS];
} Board;

int generation;

static int neighbours(const Board *board, int row, int column) {
  int count = -board->alive[row][column];
  for (int down = -1; down <= 1; down++)
    for (int right = -1; right <= 1; right++)
      count += board->alive[(row + down + ROWS) % ROWS][(column + right + COLUMNS) % COLUMNS];
  return count;
}

static Board step(const Board *board) {
  Board next;
  for (int row = 0; row < ROWS; row++) {
    for (int column = 0; column < COLUMNS; column++) {
      int count = neighbours(board, row, column);
      next.alive[row][column] = count == 3 || (count == 2 && board->alive[row][column]);
    }
  }
  return next;
}

static void print(const Board *board) {
  printf("generation %d\n", generation);
  for (int row = 0; row < ROWS; row++) {
    for (int column = 0; column < COLUMNS; column++) putchar(".#"[(int)board->alive[row][column]]);
    putchar('\n');
  }
}

int main(void) {
  Board board = {{{0, 1, 0}, {0, 0, 1}, {1, 1, 1}}};
  for (generation = 0; generation <= 24; generation++) {
    if (generation % 12 == 0) print(&board);
    board = step(&board);
  }
  return 0;
}
