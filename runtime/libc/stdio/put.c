/* Writing characters, strings and blocks. */
#include "stream.h"
#include <string.h>

static int put_slowly(unsigned char byte, FILE *stream) {
    return __stream_write(stream, &byte, 1) != 0 || end_output(stream) != 0 ? EOF : byte;
}

static inline int put(unsigned char byte, FILE *stream) {
    size_t count = stream->count;
    if (count >= stream->quick_limit) return put_slowly(byte, stream);
    stream->buffer[count] = byte;
    stream->count = count + 1;
    return byte;
}

int fputc(int character, FILE *stream) { return put(character, stream); }
int putc(int character, FILE *stream) { return put(character, stream); }
int putchar(int character) { return put(character, stdout); }
int putc_unlocked(int character, FILE *stream) { return put(character, stream); }
int putchar_unlocked(int character) { return put(character, stdout); }

int fputs(const char *text, FILE *stream) {
    return __stream_write(stream, text, strlen(text)) != 0 || end_output(stream) != 0 ? EOF : 1;
}

int puts(const char *text) {
    size_t length = strlen(text);
    return __stream_write(stdout, text, length) != 0 || put('\n', stdout) == EOF ? EOF : (int)length + 1;
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
    if (size == 0) return 0;
    return __stream_write(stream, items, size * count) != 0 || end_output(stream) != 0 ? 0 : count;
}
