/* The multibyte encoding: ASCII in the "C" locale, and UTF-8 in the other. */
#ifndef ENCODING_H
#define ENCODING_H

enum { MAX_ENCODED = 4 };

extern int __locale_is_utf8;

/* Gives the number of bytes written, or -1 with errno set if the character has no encoding. */
int __encode_character(char *to, unsigned long character);

#endif
