/* Allocation: short-lived trees, a search tree that keeps changing, and buffers of many sizes. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Node {
  int key;
  struct Node *left, *right;
} Node;

static unsigned state = 99;

static unsigned random_below(unsigned limit) {
  state ^= state << 13;
  state ^= state >> 17;
  state ^= state << 5;
  return state % limit;
}

static Node *new_node(int key, Node *left, Node *right) {
  Node *node = malloc(sizeof *node);
  if (!node) abort();
  *node = (Node){key, left, right};
  return node;
}

static Node *full_tree(int depth) {
  return depth == 0 ? NULL : new_node(depth, full_tree(depth - 1), full_tree(depth - 1));
}

/* Frees the tree, and gives the sum of its keys. */
static int consume(Node *node) {
  if (!node) return 0;
  int sum = node->key + consume(node->left) + consume(node->right);
  free(node);
  return sum;
}

/* Adds the key if it is absent, and removes it if it is present. */
static void toggle(Node **link, int key) {
  while (*link && (*link)->key != key) link = key < (*link)->key ? &(*link)->left : &(*link)->right;
  Node *node = *link;
  if (!node) {
    *link = new_node(key, NULL, NULL);
    return;
  }
  if (node->left && node->right) {
    for (link = &node->right; (*link)->left;) link = &(*link)->left;
    node->key = (*link)->key;
    node = *link;
  }
  *link = node->left ? node->left : node->right;
  free(node);
}

static unsigned churn_buffers(int rounds) {
  static struct {
    unsigned char *bytes;
    size_t size;
  } buffers[500];
  unsigned checksum = 0;
  for (int round = 0; round < rounds; round++) {
    int i = random_below(500);
    size_t size = buffers[i].size, added = 1 + random_below(120);
    if (size > 600) {
      checksum += buffers[i].bytes[size / 2];
      free(buffers[i].bytes);
      buffers[i].bytes = NULL;
      size = 0;
    }
    buffers[i].bytes = realloc(buffers[i].bytes, size + added);
    memset(buffers[i].bytes + size, round, added);
    buffers[i].size = size + added;
  }
  return checksum;
}

int main(void) {
  int sum = 0;
  for (int round = 0; round < 15; round++) sum += consume(full_tree(11 + round % 5));
  printf("full trees %d\n", sum);
  Node *root = NULL;
  for (int round = 0; round < 120000; round++) toggle(&root, random_below(20000));
  printf("search tree %d\n", consume(root));
  printf("buffers %u\n", churn_buffers(60000));
  return 0;
}
