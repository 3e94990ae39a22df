/* The functions on blocks and strings that POSIX, BSD and GNU add. */
#define _GNU_SOURCE
#include <string.h>
#include <strings.h>

void *mempcpy(void *to, const void *from, size_t size) { return (char *)memcpy(to, from, size) + size; }

void *memccpy(void *to, const void *from, int last, size_t size) {
    const char *found = memchr(from, last, size);
    void *end = mempcpy(to, from, found ? (size_t)(found - (const char *)from) + 1 : size);
    return found ? end : NULL;
}

void *memrchr(const void *block, int byte, size_t size) {
    const char *bytes = block;
    while (size-- > 0) {
        if (bytes[size] == (char)byte) return (void *)(bytes + size);
    }
    return NULL;
}

void *memmem(const void *block, size_t size, const void *pattern, size_t length) {
    if (length == 0) return (void *)block;
    for (const char *at = block; size >= length; at++, size--) {
        if (*at == *(const char *)pattern && memcmp(at, pattern, length) == 0) return (void *)at;
    }
    return NULL;
}

void bzero(void *block, size_t size) { memset(block, 0, size); }
void bcopy(const void *from, void *to, size_t size) { memmove(to, from, size); }
int bcmp(const void *left, const void *right, size_t size) { return memcmp(left, right, size); }
char *index(const char *text, int character) { return strchr(text, character); }
char *rindex(const char *text, int character) { return strrchr(text, character); }

int __ffssi2(unsigned);
int ffs(int word) { return __ffssi2(word); }
