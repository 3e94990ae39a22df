/* A stream's flags and its buffering. */
#include "../system/system.h"
#include "stream.h"

int feof(FILE *stream) { return (stream->flags & AT_END) != 0; }
int ferror(FILE *stream) { return (stream->flags & FAILED) != 0; }
void clearerr(FILE *stream) { stream->flags &= ~(AT_END | FAILED); }
int fileno(FILE *stream) { return stream->descriptor >= 0 ? stream->descriptor : checked(-EBADF); }

/* Afterwards the descriptor is where the stream is, and the program may move it. Input that cannot seek is kept. */
int fflush(FILE *stream) {
    if (stream == NULL) return __stream_flush_all();
    __stream_drop_input(stream);
    stream->offset = -1;
    return __stream_flush(stream);
}

/* A stream keeps its own buffer, as the standard allows. */
int setvbuf(FILE *stream, char *buffer, int mode, size_t size) {
    (void)buffer, (void)size;
    if (mode != _IOFBF && mode != _IOLBF && mode != _IONBF) return EOF;
    stream->flags &= ~(LINE_BUFFERED | UNBUFFERED | ASKS_TERMINAL);
    stream->flags |= mode == _IOLBF ? LINE_BUFFERED : mode == _IONBF ? UNBUFFERED : 0;
    stream->write_limit = stream->quick_limit = 0;
    return __stream_flush(stream);
}

void setbuf(FILE *stream, char *buffer) { setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ); }
