/* Files by name: removing, renaming, and making temporary ones. */
#include "../system/system.h"
#include "stream.h"
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

int remove(const char *path) { return checked(__syscall(SYS_UNLINK, path)); }
int rename(const char *from, const char *to) { return checked(__syscall(SYS_RENAME, from, to)); }

/* Writes six letters, different at each call. They are the same in each run, so that runs are repeatable. */
static void write_next_letters(char *to) {
    static unsigned counter;
    unsigned number = counter++;
    for (int index = 5; index >= 0; index--, number /= 26) to[index] = 'a' + number % 26;
}

int mkstemp(char *template) {
    size_t length = strlen(template);
    if (length < 6 || memcmp(template + length - 6, "XXXXXX", 6) != 0) return checked(-EINVAL);
    int result = -EEXIST;
    for (int tries = 0; result == -EEXIST && tries < TMP_MAX; tries++) {
        write_next_letters(template + length - 6);
        result = __syscall(SYS_OPEN, template, O_RDWR | O_CREAT | O_EXCL, 0600);
    }
    return checked(result);
}

/* The name is in the current folder, since a program sees no other. */
char *tmpnam(char *name) {
    static char own[L_tmpnam];
    if (name == NULL) name = own;
    memcpy(name, "tmp-XXXXXX", sizeof "tmp-XXXXXX");
    for (int tries = 0; tries < TMP_MAX; tries++) {
        write_next_letters(name + 4);
        if (__syscall(SYS_ACCESS, name, 0) == -ENOENT) return name;
    }
    return NULL;
}

FILE *tmpfile(void) {
    enum { O_TMPFILE = 020200000 };
    int descriptor = checked(__syscall(SYS_OPEN, "/tmp", O_RDWR | O_TMPFILE, 0600));
    if (descriptor < 0) return NULL;
    FILE *stream = __stream_open(descriptor, O_RDWR);
    if (stream == NULL) __syscall(SYS_CLOSE, descriptor);
    return stream;
}
