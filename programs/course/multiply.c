// MUL leaves its result in EDX:EAX, where a and d live. Compare 'run' with 'run --literal'.
a = 1;
b = 6;
c = 7;
d = 4;
b = b * c;
