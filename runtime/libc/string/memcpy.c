/* Copying memory. */
#include "words.h"
#include <string.h>

/* It goes strictly upwards, which memmove() relies on. */
void *memcpy(void *destination, const void *source, size_t size) {
    char *to = destination;
    const char *from = source;
    for (; size >= 16; size -= 16, to += 16, from += 16) {
        WORD_AT(to) = WORD_AT(from);
        WORD_AT(to + 4) = WORD_AT(from + 4);
        WORD_AT(to + 8) = WORD_AT(from + 8);
        WORD_AT(to + 12) = WORD_AT(from + 12);
    }
    for (; size >= 4; size -= 4, to += 4, from += 4) WORD_AT(to) = WORD_AT(from);
    for (; size > 0; size--) *to++ = *from++;
    return destination;
}

void *memmove(void *destination, const void *source, size_t size) {
    if ((size_t)destination - (size_t)source >= size) return memcpy(destination, source, size);
    char *to = destination;
    const char *from = source;
    for (; size >= 8; size -= 8) {
        WORD_AT(to + size - 4) = WORD_AT(from + size - 4);
        WORD_AT(to + size - 8) = WORD_AT(from + size - 8);
    }
    for (; size > 0; size--) to[size - 1] = from[size - 1];
    return destination;
}
