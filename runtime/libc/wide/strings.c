/* <string.h> for wide characters. */
#include <string.h>
#include <wchar.h>

wchar_t *wmemcpy(wchar_t *to, const wchar_t *from, size_t count) { return memcpy(to, from, count * sizeof *to); }
wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t count) { return memmove(to, from, count * sizeof *to); }

wchar_t *wmemset(wchar_t *to, wchar_t character, size_t count) {
    while (count > 0) to[--count] = character;
    return to;
}

int wmemcmp(const wchar_t *left, const wchar_t *right, size_t count) {
    for (; count > 0; count--, left++, right++) {
        if (*left != *right) return *left < *right ? -1 : 1;
    }
    return 0;
}

wchar_t *wmemchr(const wchar_t *text, wchar_t wanted, size_t count) {
    for (; count > 0; count--, text++) {
        if (*text == wanted) return (wchar_t *)text;
    }
    return NULL;
}

static size_t length_within(const wchar_t *text, size_t limit) {
    size_t length = 0;
    while (length < limit && text[length] != 0) length++;
    return length;
}

size_t wcslen(const wchar_t *text) { return length_within(text, (size_t)-1); }
wchar_t *wcscpy(wchar_t *to, const wchar_t *from) { return wmemcpy(to, from, wcslen(from) + 1); }

wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t count) {
    size_t length = length_within(from, count);
    wmemset(to + length, 0, count - length);
    return wmemcpy(to, from, length);
}

wchar_t *wcsncat(wchar_t *to, const wchar_t *from, size_t limit) {
    size_t length = length_within(from, limit);
    wmemcpy(to + wcslen(to), from, length)[length] = 0;
    return to;
}

wchar_t *wcscat(wchar_t *to, const wchar_t *from) { return wcsncat(to, from, (size_t)-1); }

int wcsncmp(const wchar_t *left, const wchar_t *right, size_t limit) {
    size_t length = length_within(left, limit);
    return wmemcmp(left, right, length < limit ? length + 1 : limit);
}

int wcscmp(const wchar_t *left, const wchar_t *right) { return wcsncmp(left, right, (size_t)-1); }
int wcscoll(const wchar_t *left, const wchar_t *right) { return wcscmp(left, right); }

size_t wcsxfrm(wchar_t *to, const wchar_t *from, size_t count) {
    size_t length = wcslen(from);
    wmemcpy(to, from, length < count ? length + 1 : count);
    return length;
}

wchar_t *wcschr(const wchar_t *text, wchar_t wanted) {
    for (; *text != wanted; text++) {
        if (*text == 0) return NULL;
    }
    return (wchar_t *)text;
}

wchar_t *wcsrchr(const wchar_t *text, wchar_t wanted) {
    for (size_t index = wcslen(text) + 1; index-- > 0;) {
        if (text[index] == wanted) return (wchar_t *)text + index;
    }
    return NULL;
}

wchar_t *wcsstr(const wchar_t *text, const wchar_t *pattern) {
    for (size_t length = wcslen(pattern); wmemcmp(text, pattern, length) != 0; text++) {
        if (*text == 0) return NULL;
    }
    return (wchar_t *)text;
}

size_t wcsspn(const wchar_t *text, const wchar_t *accepted) {
    size_t length = 0;
    while (text[length] != 0 && wcschr(accepted, text[length])) length++;
    return length;
}

size_t wcscspn(const wchar_t *text, const wchar_t *rejected) {
    size_t length = 0;
    while (!wcschr(rejected, text[length])) length++;
    return length;
}

wchar_t *wcspbrk(const wchar_t *text, const wchar_t *wanted) {
    text += wcscspn(text, wanted);
    return *text ? (wchar_t *)text : NULL;
}

wchar_t *wcstok(wchar_t *text, const wchar_t *separators, wchar_t **rest) {
    if (text == NULL) text = *rest;
    if (text == NULL) return NULL;
    text += wcsspn(text, separators);
    wchar_t *end = wcspbrk(text, separators);
    *rest = end ? end + 1 : NULL;
    if (end) *end = 0;
    return *text ? text : NULL;
}
