/* Finding the end of a string, or one byte in a block. */
#include "words.h"
#include <string.h>

size_t strlen(const char *text) {
    const char *at = text;
    for (; !IS_ALIGNED(at); at++) {
        if (*at == 0) return at - text;
    }
    for (unsigned word = WORD_AT(at); !HAS_ZERO_BYTE(word); word = WORD_AT(at)) at += 4;
    while (*at) at++;
    return at - text;
}

void *memchr(const void *block, int byte, size_t size) {
    const unsigned char *at = block;
    unsigned char wanted = byte;
    for (; size > 0 && !IS_ALIGNED(at); size--, at++) {
        if (*at == wanted) return (void *)at;
    }
    for (unsigned pattern = IN_EVERY_BYTE(byte); size >= 4; size -= 4, at += 4) {
        unsigned difference = WORD_AT(at) ^ pattern;
        if (HAS_ZERO_BYTE(difference)) break;
    }
    for (; size > 0; size--, at++) {
        if (*at == wanted) return (void *)at;
    }
    return NULL;
}
