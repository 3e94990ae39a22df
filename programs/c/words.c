/* Counts the words of standard input in a hash table, and prints the commonest. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SLOTS 1024
#define LONGEST 23

typedef struct {
  char spelling[LONGEST + 1];
  int count;
} Word;

int total, different;

/* The word's own slot, or the free one where it belongs. */
static Word *slot_for(Word *table, const char *spelling) {
  unsigned hash = 0;
  for (const char *c = spelling; *c; c++) hash = hash * 31 + *c;
  while (table[hash % SLOTS].count > 0 && strcmp(table[hash % SLOTS].spelling, spelling) != 0) hash++;
  return &table[hash % SLOTS];
}

static int read_word(char *spelling) {
  int c, length = 0;
  while ((c = getchar()) != EOF && (isalpha(c) || length == 0)) {
    if (isalpha(c) && length < LONGEST) spelling[length++] = tolower(c);
  }
  spelling[length] = '\0';
  return length > 0;
}

static int commonest_first(const void *left, const void *right) {
  const Word *a = left, *b = right;
  return a->count != b->count ? b->count - a->count : strcmp(a->spelling, b->spelling);
}

int main(void) {
  Word table[SLOTS] = {0};
  char spelling[LONGEST + 1];
  while (different < SLOTS && read_word(spelling)) {
    Word *word = slot_for(table, spelling);
    if (word->count++ == 0) different++;
    strcpy(word->spelling, spelling);
    total++;
  }
  qsort(table, SLOTS, sizeof *table, commonest_first);
  for (int i = 0; i < different && i < 8; i++) printf("%3d %s\n", table[i].count, table[i].spelling);
  printf("%d words, %d different\n", total, different);
  return 0;
}
