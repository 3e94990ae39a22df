/* A sorted linked list. Walking a pointer to the link, rather than to the node, makes the head no special case. */
#include <stdio.h>
#include <stdlib.h>

struct node {
  int value;
  struct node *next;
};

struct node *list;

static void insert(int value) {
  struct node **link = &list;
  while (*link && (*link)->value < value) link = &(*link)->next;
  struct node *node = malloc(sizeof *node);
  if (!node) abort();
  *node = (struct node){value, *link};
  *link = node;
}

static void remove_if(int (*unwanted)(int)) {
  for (struct node **link = &list; *link;) {
    struct node *node = *link;
    if (unwanted(node->value)) {
      *link = node->next;
      free(node);
    } else {
      link = &node->next;
    }
  }
}

static void reverse(void) {
  struct node *reversed = NULL;
  while (list) {
    struct node *node = list;
    list = node->next;
    node->next = reversed;
    reversed = node;
  }
  list = reversed;
}

static void print(const char *title) {
  printf("%-9s", title);
  for (const struct node *node = list; node; node = node->next) printf(" %d", node->value);
  putchar('\n');
}

static int is_odd(int value) { return value % 2 != 0; }

int main(void) {
  for (int i = 1; i <= 10; i++) insert(i * 37 % 23);
  print("sorted");
  remove_if(is_odd);
  print("even");
  reverse();
  print("reversed");
  return 0;
}
