/* Reading integers, truth values and lines from standard input. */
#include "teaching.h"
#include <ctype.h>
#include <stdio.h>

int __teaching_peek(void) {
    int character;
    while (isspace(character = getchar())) {}
    return ungetc(character, stdin);
}

void __teaching_bad_input(const char *caller, const char *wanted) {
    int found = __teaching_peek();
    if (found == EOF) __teaching_fault("%s: expected %s, but the input has ended", caller, wanted);
    if (!isgraph(found)) __teaching_fault("%s: expected %s, but the input has the byte %d", caller, wanted, found);
    __teaching_fault("%s: expected %s, but the input has '%c'", caller, wanted, found);
}

static int read_number(const char *caller, const char *wanted) {
    int sign = __teaching_peek(), character = getchar();
    if (sign == '-' || sign == '+') character = getchar();
    if (!isdigit(character)) {
        ungetc(character, stdin);
        if (sign != character) ungetc(sign, stdin);
        __teaching_bad_input(caller, wanted);
    }
    unsigned magnitude = 0, limit = 0x7fffffffu + (sign == '-');
    for (; isdigit(character); character = getchar()) {
        unsigned digit = character - '0';
        if (magnitude > (limit - digit) / 10) __teaching_fault("%s: the number does not fit in 32 bits", caller);
        magnitude = magnitude * 10 + digit;
    }
    ungetc(character, stdin);
    return sign == '-' ? -magnitude : magnitude;
}

int __teaching_read_integer(const char *caller) { return read_number(caller, "an integer"); }

int __teaching_read_boolean(const char *caller) {
    static const char wanted[] = "true, false or an integer";
    int first = __teaching_peek();
    if (first != 't' && first != 'f') return read_number(caller, wanted) != 0;
    for (const char *letter = first == 't' ? "true" : "false"; *letter; letter++) {
        if (getchar() != *letter) __teaching_fault("%s: expected %s, but the input has another word", caller, wanted);
    }
    return first == 't';
}

/* Takes a line break too if it is Windows's, and gives it as '\n'. */
static int next_in_line(void) {
    int character = getchar();
    if (character != '\r') return character;
    int next = getchar();
    if (next == '\n') return next;
    ungetc(next, stdin);
    return character;
}

void __teaching_read_line(const char *caller, int size, char *text, int capacity) {
    if (size <= 0) return;
    int length = 0;
    for (; length < size - 1 && length < capacity; length++) {
        int character = next_in_line();
        if (character == EOF || character == '\n') break;
        text[length] = character;
    }
    if (length == capacity) __teaching_fault("%s: the line does not fit in an array of %d characters", caller, capacity);
    text[length] = '\0';
}
