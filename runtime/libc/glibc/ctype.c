/* The tables that glibc's <ctype.h> indexes, from -128 to 255, for assembly that gcc wrote. */
#include <ctype.h>

const unsigned short **__ctype_b_loc(void) {
    static const unsigned short *classes = __ctype_classes + 128;
    return &classes;
}

struct mapping {
    const int *middle;
    int entries[384];
};

static const int **table_of(struct mapping *mapping, int (*map)(int)) {
    if (!mapping->middle) {
        for (int character = -128; character < 256; character++) mapping->entries[128 + character] = map(character);
        mapping->middle = mapping->entries + 128;
    }
    return &mapping->middle;
}

const int **__ctype_tolower_loc(void) {
    static struct mapping lower;
    return table_of(&lower, tolower);
}

const int **__ctype_toupper_loc(void) {
    static struct mapping upper;
    return table_of(&upper, toupper);
}
