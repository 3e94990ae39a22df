/* Graphs, held in structs: shortest paths with a binary heap, and connected regions with union-find. */
#include <limits.h>
#include <stdio.h>

#define SIDE 220
#define VERTICES (SIDE * SIDE)

typedef struct {
  int to, next;
  short length;
} Edge;

typedef struct {
  int distance, vertex;
} Entry;

static Edge edges[4 * VERTICES + 1];
static int first_edge[VERTICES], edge_count;
static int distance[VERTICES], parent[VERTICES];

static struct {
  Entry entries[4 * VERTICES];
  int size;
} heap;

static void add_edge(int from, int to, int length) {
  edges[++edge_count] = (Edge){to, first_edge[from], length};
  first_edge[from] = edge_count;
}

static void push(Entry entry) {
  int at = heap.size++;
  for (; at > 0 && heap.entries[(at - 1) / 2].distance > entry.distance; at = (at - 1) / 2) {
    heap.entries[at] = heap.entries[(at - 1) / 2];
  }
  heap.entries[at] = entry;
}

static Entry pop(void) {
  Entry nearest = heap.entries[0], last = heap.entries[--heap.size];
  int at = 0;
  for (int child; (child = 2 * at + 1) < heap.size; at = child) {
    if (child + 1 < heap.size && heap.entries[child + 1].distance < heap.entries[child].distance) child++;
    if (last.distance <= heap.entries[child].distance) break;
    heap.entries[at] = heap.entries[child];
  }
  heap.entries[at] = last;
  return nearest;
}

/* Dijkstra's algorithm. Gives the distance to the farthest vertex. */
static int farthest_from(int source) {
  int farthest = 0;
  for (int v = 0; v < VERTICES; v++) distance[v] = INT_MAX;
  distance[source] = 0;
  push((Entry){0, source});
  while (heap.size > 0) {
    Entry entry = pop();
    if (entry.distance > distance[entry.vertex]) continue;
    farthest = entry.distance;
    for (const Edge *edge = &edges[first_edge[entry.vertex]]; edge != edges; edge = &edges[edge->next]) {
      int through = entry.distance + edge->length;
      if (through >= distance[edge->to]) continue;
      distance[edge->to] = through;
      push((Entry){through, edge->to});
    }
  }
  return farthest;
}

static int root_of(int v) {
  for (; parent[v] != v; v = parent[v]) parent[v] = parent[parent[v]];
  return v;
}

static int regions_within(int longest) {
  int regions = VERTICES;
  for (int v = 0; v < VERTICES; v++) parent[v] = v;
  for (int v = 0; v < VERTICES; v++) {
    for (int e = first_edge[v]; e != 0; e = edges[e].next) {
      if (edges[e].length > longest) continue;
      int a = root_of(v), b = root_of(edges[e].to);
      if (a != b) regions--;
      parent[a] = b;
    }
  }
  return regions;
}

int main(void) {
  unsigned state = 5;
  for (int v = 0; v < VERTICES; v++) {
    for (int step = 1; step <= SIDE; step *= SIDE) {
      if (v + step >= VERTICES || (step == 1 && v % SIDE == SIDE - 1)) continue;
      state = state * 1664525 + 1013904223;
      add_edge(v, v + step, 1 + (state >> 16) % 100);
      add_edge(v + step, v, 1 + (state >> 16) % 100);
    }
  }
  for (int source = 0; source < VERTICES; source += VERTICES / 8 + 37) {
    printf("farthest from %d: %d\n", source, farthest_from(source));
  }
  for (int longest = 10; longest <= 90; longest += 20) printf("regions within %d: %d\n", longest, regions_within(longest));
  return 0;
}
