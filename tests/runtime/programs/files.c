#include "check.h"
#include <fcntl.h>
#include <unistd.h>

static void streams(void) {
    char text[16], *line = NULL;
    size_t size = 0;
    fpos_t place;
    FILE *file = fopen("notes", "w");
    CHECK(fprintf(file, "one\n%200s\nend", "two") == 208 && ftell(file) == 208);
    CHECK(fgetc(file) == EOF && ferror(file) && fclose(file) == 0);

    file = fopen("notes", "r");
    CHECK(ungetc('>', file) == '>' && SAME(fgets(text, 3, file), ">o") && SAME(fgets(text, 9, file), "ne\n"));
    CHECK(fgetpos(file, &place) == 0 && getline(&line, &size, file) == 201 && SAME(line + 197, "two\n"));
    CHECK(fread(text, 2, 5, file) == 1 && feof(file) && !fgets(text, 9, file) && getline(&line, &size, file) == -1);
    CHECK(fsetpos(file, &place) == 0 && !feof(file) && fscanf(file, "%s", text) == 1 && SAME(text, "two"));
    CHECK(ungetc('X', file) == 'X' && ftell(file) == 203 && fseek(file, 0, SEEK_CUR) == 0 && getc(file) == 'o');
    FAILS_WITH(EBADF, fputc('x', file) == EOF);
    FAILS_WITH(EINVAL, fseek(file, -1, SEEK_SET) == -1);

    CHECK(freopen("notes", "a+", file) == file && fputs("!", file) >= 0 && ftell(file) == 209);
    rewind(file);
    CHECK(getc(file) == 'o' && fseek(file, -2, SEEK_END) == 0 && SAME(fgets(text, 9, file), "d!") && fclose(file) == 0);

    FAILS_WITH(EEXIST, !fopen("notes", "wx"));
    FAILS_WITH(EINVAL, !fopen("notes", "q"));
    CHECK(rename("notes", "kept") == 0 && access("kept", R_OK) == 0 && remove("kept") == 0);
    FAILS_WITH(ENOENT, !fopen("kept", "r"));
}

static void buffering(void) {
    char text[16], name[] = "tempXXXXXX";
    int reader = mkstemp(name);
    FILE *file = fopen(name, "w");
    CHECK(fputs("a\n", file) >= 0 && read(reader, text, 16) == 0 && fflush(NULL) == 0 && read(reader, text, 16) == 2);
    CHECK(freopen(name, "a", file) && setvbuf(file, NULL, _IOLBF, 0) == 0);
    CHECK(putc('b', file) == 'b' && read(reader, text, 16) == 0 && putc('\n', file) && read(reader, text, 16) == 2);
    CHECK(freopen(name, "a", file) && setvbuf(file, NULL, _IONBF, 0) == 0);
    CHECK(putc('c', file) == 'c' && read(reader, text, 16) == 1 && fclose(file) == 0 && unlink(name) == 0);

    static char large[40000];
    file = tmpfile();
    large[39999] = 'z';
    CHECK(putc('a', file) && fwrite(large, 1, sizeof large, file) == sizeof large && fseek(file, 0, SEEK_SET) == 0);
    CHECK(fread(large, 1, sizeof large, file) == sizeof large && large[0] == 'a' && getc(file) == 'z');
}

static void descriptors(void) {
    char text[8] = "";
    int first = open("raw", O_RDWR | O_CREAT, 0644), second = dup(first);
    CHECK(write(first, "abc", 3) == 3 && dprintf(second, "%d", 45) == 2 && lseek(first, 1, SEEK_SET) == 1);
    CHECK(close(first) == 0 && !isatty(second));
    FAILS_WITH(EBADF, read(first, text, 1) == -1);
    FILE *file = fdopen(second, "r");
    CHECK(fileno(file) == second && getc(file) == 'b' && fflush(file) == 0 && read(second, text, 7) == 3);
    CHECK(SAME(text, "c45") && fclose(file) == 0 && unlink("raw") == 0);
}

static void checks(void) {
    streams();
    buffering();
    descriptors();
}
