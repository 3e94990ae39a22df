#include <stdio.h>

struct point { int x, y; }              // error: expected ';' after the struct

int first(void) {
    int total = 1                       // error: expected ';' after the declaration
    int lost = (2 + ;                   // error: expected an expression before ';'
    printf("%d\n", total + lost;        // error: expected ')' before ';'
    if total > 1 {                      // error: expected '(' after 'if'
        total = 0;
    } else {
        total = 1;
    }
    for (int i = 0, i < 3, i++) {       // error: expected ';'
        total += i;
    }
    return total + unknown;             // error: 'unknown' is undeclared
}

int second(int a, b) {                  // error: the parameter 'b' needs a type before it
    return a + b;
}

int third(void) {
    struct point point = {1, 2};
    if (point.x);                       // warning: this ';' is the whole body of the 'if'
        point.y = second(1, 2);
    else                                // error: this 'else' has no 'if'
        point.y = 0;
    int values[] = {1, 2;               // error: expected '}' before ';'
    return values[0]                    // error: expected ';' after the 'return' statement
}
}                                       // error: this '}' closes nothing
