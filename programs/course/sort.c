// Insertion sort. The array lives in memory, and its indexes in registers.
// emucc-variables: v=[-4, 5, 9, 15, 26, 31]
v = [31, -4, 15, 9, 26, 5];
for (b = 1; b < 6; b++) {
  a = v[b];
  for (c = b; c > 0 && v[c - 1] > a; c--) {
    v[c] = v[c - 1];
  }
  v[c] = a;
}
