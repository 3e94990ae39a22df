/* Filling memory. */
#include "words.h"
#include <string.h>

void *memset(void *destination, int byte, size_t size) {
    char *to = destination;
    unsigned word = IN_EVERY_BYTE(byte);
    for (; size >= 32; size -= 32, to += 32) {
        WORD_AT(to) = WORD_AT(to + 4) = WORD_AT(to + 8) = WORD_AT(to + 12) = word;
        WORD_AT(to + 16) = WORD_AT(to + 20) = WORD_AT(to + 24) = WORD_AT(to + 28) = word;
    }
    for (; size >= 4; size -= 4, to += 4) WORD_AT(to) = word;
    for (; size > 0; size--) *to++ = byte;
    return destination;
}
