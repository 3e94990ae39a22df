/* Conversions between multibyte and wide text, all built on decoding and encoding one character. */
#include "encoding.h"
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

size_t __ctype_get_mb_cur_max(void) { return __locale_is_utf8 ? MAX_ENCODED : 1; }

wint_t btowc(int byte) { return (unsigned)byte < 128 ? (wint_t)byte : WEOF; }
int wctob(wint_t character) { return character < 128 ? (int)character : EOF; }

size_t mbrlen(const char *bytes, size_t size, mbstate_t *state) {
    static mbstate_t own;
    return mbrtowc(NULL, bytes, size, state ? state : &own);
}

int mbtowc(wchar_t *result, const char *bytes, size_t size) {
    mbstate_t state = {0};
    size_t used = mbrtowc(result, bytes, size, &state);
    if (used != (size_t)-2) return used;
    errno = EILSEQ;
    return -1;
}

int mblen(const char *bytes, size_t size) { return mbtowc(NULL, bytes, size); }
int wctomb(char *to, wchar_t character) { return to ? __encode_character(to, character) : 0; }

size_t wcrtomb(char *to, wchar_t character, mbstate_t *state) {
    (void)state;
    return to ? __encode_character(to, character) : 1;
}

/* Without a destination, these two only count, and leave `*from` as it is. */
size_t mbsrtowcs(wchar_t *to, const char **from, size_t capacity, mbstate_t *state) {
    const char *at = *from;
    for (size_t count = 0;; count++) {
        if (to) *from = at;
        if (to && count == capacity) return count;
        size_t used = mbrtowc(to ? to + count : NULL, at, MAX_ENCODED, state);
        if (used == (size_t)-1) return used;
        if (used == 0 && to) *from = NULL;
        if (used == 0) return count;
        at += used;
    }
}

size_t wcsrtombs(char *to, const wchar_t **from, size_t capacity, mbstate_t *state) {
    (void)state;
    size_t total = 0;
    for (const wchar_t *at = *from;; at++) {
        char bytes[MAX_ENCODED];
        if (to) *from = at;
        if (to && total == capacity) return total;
        int size = __encode_character(bytes, *at);
        if (size < 0) return (size_t)-1;
        if (to && (size_t)size > capacity - total) return total;
        if (to) memcpy(to + total, bytes, size);
        if (*at == 0 && to) *from = NULL;
        if (*at == 0) return total;
        total += size;
    }
}

size_t mbstowcs(wchar_t *to, const char *from, size_t capacity) {
    mbstate_t state = {0};
    return mbsrtowcs(to, &from, capacity, &state);
}

size_t wcstombs(char *to, const wchar_t *from, size_t capacity) { return wcsrtombs(to, &from, capacity, NULL); }
