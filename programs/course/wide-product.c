// Ten thousand million does not fit in a. The snippet has no d, so EDX keeps the high half.
a = 100000;
a = a * 100000;
