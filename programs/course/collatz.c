// Halve an even number, and triple an odd one and add 1. From 27 it takes 111 steps to reach 1.
// emucc-variables: a=1, steps=111, highest=9232
a = 27;
for (steps = 0; a != 1; steps++) {
  if (a & 1) {
    a = 3 * a + 1;
  } else {
    a >>= 1;
  }
  if (a > highest) highest = a;
}
