/* The functions that every Tony program can call. An array knows its length, so none of them runs past it. */
#include "tony.h"
#include <stdio.h>
#include <string.h>

static int capacity_of(const char *caller, const char *text) {
    if (text == NULL) __teaching_fault("%s: the array was never made with 'new'", caller);
    return HEADER_OF(text)->length;
}

static int length_of(const char *caller, const char *text) { return strnlen(text, capacity_of(caller, text)); }

void __tony_puti(int n) { __teaching_write_integer(n); }
void __tony_putb(_Bool b) { fputs(b ? "true" : "false", stdout); }
void __tony_putc(char c) { putchar(c); }
void __tony_puts(const char *s) { __teaching_write_string(s, capacity_of("puts", s)); }

int __tony_geti(void) { return __teaching_read_integer("geti"); }
_Bool __tony_getb(void) { return __teaching_read_boolean("getb"); }
void __tony_gets(int n, char *s) { __teaching_read_line("gets", n, s, capacity_of("gets", s)); }

unsigned char __tony_getc(void) {
    int character = getchar();
    return character == EOF ? '\0' : character;
}

int __tony_abs(int n) { return n < 0 ? -(unsigned)n : n; }
int __tony_ord(char c) { return c; }
unsigned char __tony_chr(int n) { return n; }

int __tony_strlen(const char *s) { return length_of("strlen", s); }

int __tony_strcmp(const char *s1, const char *s2) {
    int capacity1 = capacity_of("strcmp", s1), capacity2 = capacity_of("strcmp", s2);
    for (int index = 0;; index++) {
        unsigned char one = index < capacity1 ? s1[index] : 0, other = index < capacity2 ? s2[index] : 0;
        if (one != other || one == 0) return one - other;
    }
}

static void copy_to(const char *caller, char *target, int start, const char *source) {
    int length = length_of(caller, source), capacity = capacity_of(caller, target);
    if (length >= capacity - start) {
        __teaching_fault("%s: the string needs %u characters with its '\\0', and the array has %d", caller,
                         (unsigned)start + length + 1, capacity);
    }
    memmove(target + start, source, length);
    target[start + length] = '\0';
}

void __tony_strcpy(char *trg, const char *src) { copy_to("strcpy", trg, 0, src); }
void __tony_strcat(char *trg, const char *src) { copy_to("strcat", trg, length_of("strcat", trg), src); }
