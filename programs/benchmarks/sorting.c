/* Sorting: quicksort, merge sort, heapsort and the library's qsort, on the same numbers. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT 100000

static int original[COUNT], numbers[COUNT], spare[COUNT];

static void swap(int *a, int *b) {
  int kept = *a;
  *a = *b;
  *b = kept;
}

static void insertion_sort(int *v, int count) {
  for (int i = 1; i < count; i++) {
    int value = v[i], j = i;
    for (; j > 0 && v[j - 1] > value; j--) v[j] = v[j - 1];
    v[j] = value;
  }
}

static void quicksort(int *v, int count) {
  while (count > 12) {
    int pivot = v[count / 2], left = 0, right = count - 1;
    while (left <= right) {
      while (v[left] < pivot) left++;
      while (v[right] > pivot) right--;
      if (left <= right) swap(&v[left++], &v[right--]);
    }
    quicksort(v, right + 1);
    v += left;
    count -= left;
  }
  insertion_sort(v, count);
}

static void merge_sort(int *v, int count) {
  if (count < 2) return;
  int half = count / 2, left = 0, right = half, out = 0;
  merge_sort(v, half);
  merge_sort(v + half, count - half);
  while (left < half && right < count) spare[out++] = v[left] <= v[right] ? v[left++] : v[right++];
  while (left < half) spare[out++] = v[left++];
  for (int i = 0; i < out; i++) v[i] = spare[i];
}

static void sift_down(int *v, int parent, int count) {
  for (int child; (child = 2 * parent + 1) < count; parent = child) {
    if (child + 1 < count && v[child + 1] > v[child]) child++;
    if (v[parent] >= v[child]) return;
    swap(&v[parent], &v[child]);
  }
}

static void heap_sort(int *v, int count) {
  for (int i = count / 2 - 1; i >= 0; i--) sift_down(v, i, count);
  while (--count > 0) {
    swap(&v[0], &v[count]);
    sift_down(v, 0, count);
  }
}

static int compare_ints(const void *a, const void *b) {
  int left = *(const int *)a, right = *(const int *)b;
  return (left > right) - (left < right);
}

static void library_sort(int *v, int count) {
  qsort(v, count, sizeof *v, compare_ints);
}

static void measure(const char *name, void (*sort)(int *, int)) {
  memcpy(numbers, original, sizeof numbers);
  sort(numbers, COUNT);
  unsigned checksum = 0;
  for (int i = 0; i < COUNT; i++) checksum = checksum * 31 + numbers[i];
  printf("%-9s median %d, checksum %08x\n", name, numbers[COUNT / 2], checksum);
}

int main(void) {
  unsigned state = 1;
  for (int i = 0; i < COUNT; i++) {
    state = state * 1664525 + 1013904223;
    original[i] = state >> 8;
  }
  measure("quicksort", quicksort);
  measure("merge", merge_sort);
  measure("heap", heap_sort);
  measure("qsort", library_sort);
  return 0;
}
