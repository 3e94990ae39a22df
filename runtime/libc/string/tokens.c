/* Spans of characters from a set, and the tokens between them. */
#include <string.h>

/* The length of the start of `text` whose characters are all in `members` (`inside` is 1) or all out of it (0). */
static size_t span(const char *text, const char *members, unsigned inside) {
    unsigned set[8] = {!inside}; /* The closing zero ends either kind of span. */
    for (unsigned char byte; (byte = *members++) != 0;) set[byte >> 5] |= 1u << (byte & 31);
    for (size_t length = 0;; length++) {
        unsigned char byte = text[length];
        if ((set[byte >> 5] >> (byte & 31) & 1) != inside) return length;
    }
}

size_t strspn(const char *text, const char *accepted) { return span(text, accepted, 1); }
size_t strcspn(const char *text, const char *rejected) { return span(text, rejected, 0); }

char *strpbrk(const char *text, const char *wanted) {
    text += span(text, wanted, 0);
    return *text ? (char *)text : NULL;
}

char *strtok_r(char *text, const char *separators, char **rest) {
    if (text == NULL) text = *rest;
    if (text == NULL) return NULL;
    text += span(text, separators, 1);
    char *end = text + span(text, separators, 0);
    *rest = *end ? end + 1 : end;
    if (end == text) return NULL;
    if (*end) *end = 0;
    return text;
}

char *strtok(char *text, const char *separators) {
    static char *rest;
    return strtok_r(text, separators, &rest);
}

char *strsep(char **rest, const char *separators) {
    char *token = *rest;
    if (token == NULL) return NULL;
    char *end = token + span(token, separators, 0);
    *rest = *end ? end + 1 : NULL;
    if (*end) *end = 0;
    return token;
}
