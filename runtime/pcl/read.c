/* PCL's input. */
#include "pcl.h"
#include <stdio.h>

/* The last thing read was a number or a truth value, and the line break after it still waits. */
static int is_after_value;

int __pcl_readInteger(void) {
    is_after_value = 1;
    return __teaching_read_integer("readInteger");
}

_Bool __pcl_readBoolean(void) {
    is_after_value = 1;
    return __teaching_read_boolean("readBoolean");
}

double __pcl_readReal(void) {
    double value;
    is_after_value = 1;
    if (scanf("%lf", &value) != 1) __teaching_bad_input("readReal", "a number");
    return value;
}

/* At the end of the input it gives chr(-1). */
char __pcl_readChar(void) {
    is_after_value = 0;
    return getchar();
}

static void skip(int expected) {
    int character = getchar();
    if (character != expected) ungetc(character, stdin);
}

void __pcl_readString(int size, struct text s) {
    if (is_after_value) {
        skip('\r');
        skip('\n');
    }
    is_after_value = 0;
    __teaching_read_line("readString", size, s.characters, s.length);
}
