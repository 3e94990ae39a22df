// Euclid's algorithm: a ends as the greatest common divisor, 21.
// emucc-variables: a=21, b=0
a = 1071;
b = 462;
while (b != 0) {
  c = a % b;
  a = b;
  b = c;
}
