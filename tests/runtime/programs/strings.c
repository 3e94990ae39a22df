#include "check.h"
#include <ctype.h>
#include <signal.h>
#include <strings.h>

/* The functions that work a word at a time, at every alignment and across their steps in length. */
static void at_every_alignment(void) {
    static const int lengths[] = {0, 1, 3, 4, 5, 8, 15, 16, 21, 33};
    for (int trial = 0; trial < 160; trial++) {
        int from = trial & 3, to = trial >> 2 & 3, length = lengths[trial >> 4];
        char source[48], target[48], *text = source + from, *copy = target + to;
        for (int index = 0; index < 48; index++) source[index] = 0x7d + index, target[index] = '#';
        text[length] = 0;
        CHECK(strlen(text) == length && strchr(text, 0) == text + length && !strchr(text, text[length + 1]));
        CHECK(memchr(text, 0, length + 1) == text + length && !memchr(text, 0, length));
        CHECK(stpcpy(copy, text) == copy + length && copy[length + 1] == '#' && SAME(copy, text));
        CHECK(memset(copy, 0x80, length) == copy && copy[length] == 0 && strspn(copy, "\x80") == length);
        CHECK(memcpy(copy, text, length) == copy && copy[length] == 0 && memcmp(copy, text, length) == 0);
        if (length == 0) continue;
        copy[length - 1] = 1;
        CHECK(strcmp(copy, text) < 0 && memcmp(text, copy, length) > 0 && strncmp(text, copy, length - 1) == 0);
        memmove(source + to, text, length);
        for (int index = 0; index < length; index++) CHECK(source[to + index] == (char)(0x7d + from + index));
    }
}

static void searching(void) {
    const char *text = "abababc, Abc";
    CHECK(strstr(text, "ababc") == text + 2 && strstr(text, "") == text && !strstr(text, "Abcd"));
    CHECK(strstr(text, "Abc") == text + 9 && !strstr("", "a") && strcasestr(text, "C, a") == text + 6);
    CHECK(strrchr(text, 'a') == text + 4 && strrchr(text, 0) == text + 12 && !strrchr(text, 'z'));
    CHECK(strspn(text, "ba") == 6 && strcspn(text, " ,") == 7 && strcspn(text, "") == 12);
    CHECK(strpbrk(text, "Ac") == text + 6 && !strpbrk(text, "xyz"));
    CHECK(memrchr(text, 'b', 5) == text + 3 && memmem(text, 7, "bc", 2) == text + 5 && !memmem(text, 6, "bc", 2));
    CHECK(index(text, 'b') == text + 1 && rindex(text, 'b') == text + 10 && strnlen(text, 3) == 3);
    CHECK(strcasecmp("Hello", "hELLO") == 0 && strcasecmp("a", "B") < 0 && strncasecmp("abX", "ABy", 2) == 0);
}

static void copying_and_tokens(void) {
    char text[16] = "xxxxxxxxxxxxxxx", list[] = ",a,,bc;", fields[] = "a,,b", *rest = fields;
    CHECK(memcmp(strncpy(text, "ab", 4), "ab\0\0x", 5) == 0 && memcmp(strncpy(text, "hello", 3), "hel\0", 4) == 0);
    CHECK(SAME(strncat(strcat(text, "p"), "ful", 2), "helpfu") && memccpy(text, "a:b", ':', 3) == text + 2);
    CHECK(strxfrm(text, "abc", sizeof text) == 3 && strcoll(text, "abd") < 0);
    CHECK(SAME(strdup("copy"), "copy") && SAME(strndup("copy", 2), "co"));
    CHECK(SAME(strtok(list, ",;"), "a") && SAME(strtok(NULL, ",;"), "bc") && !strtok(NULL, ",;"));
    CHECK(SAME(strsep(&rest, ","), "a") && SAME(strsep(&rest, ","), "") && SAME(strsep(&rest, ","), "b") && !rest);
    CHECK(SAME(strerror(ENOENT), "No such file or directory") && SAME(strerror(-3), "Unknown error -3"));
    CHECK(SAME(strsignal(SIGSEGV), "Segmentation fault") && ffs(40) == 4);
}

static void classes(void) {
    for (int c = EOF; c < 256; c++) {
        int upper = c >= 'A' && c <= 'Z', lower = c >= 'a' && c <= 'z', digit = c >= '0' && c <= '9';
        CHECK(!isupper(c) == !upper && !islower(c) == !lower && !(isdigit)(c) == !digit);
        CHECK(!isalpha(c) == !(upper || lower) && !isalnum(c) == !(upper || lower || digit));
        CHECK(!isspace(c) == !(c == ' ' || (c >= 9 && c <= 13)) && !isblank(c) == !(c == ' ' || c == 9));
        CHECK(!isprint(c) == !(c >= 32 && c < 127) && !ispunct(c) == !(isgraph(c) && !isalnum(c)));
        CHECK(!iscntrl(c) == !((c >= 0 && c < 32) || c == 127));
        CHECK(!isxdigit(c) == !(digit || ((upper || lower) && (c | 32) <= 'f')));
        CHECK(tolower(c) == c + 32 * upper && toupper(c) == c - 32 * lower);
    }
}

static void checks(void) {
    at_every_alignment();
    searching();
    copying_and_tokens();
    classes();
}
