/* POSIX and GNU: comparing and searching with no regard to case. */
#define _GNU_SOURCE
#include <string.h>

static inline int lower(unsigned char byte) { return (unsigned)(byte - 'A') < 26 ? byte + ('a' - 'A') : byte; }

int strncasecmp(const char *left, const char *right, size_t limit) {
    for (; limit > 0; limit--) {
        int byte = lower(*left++), difference = byte - lower(*right++);
        if (difference != 0 || byte == 0) return difference;
    }
    return 0;
}

int strcasecmp(const char *left, const char *right) { return strncasecmp(left, right, (size_t)-1); }

char *strcasestr(const char *text, const char *pattern) {
    for (size_t length = strlen(pattern); strncasecmp(text, pattern, length) != 0; text++) {
        if (*text == 0) return NULL;
    }
    return (char *)text;
}
