/* TIP's `input`, `output` and `error`, and the arguments of its `main`. */
#include "../teaching/teaching.h"
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

enum { FAILURE = 255 };

long long __tip_input(void) {
    long long value;
    fputs("Enter input: ", stdout);
    errno = 0;
    if (scanf("%lld", &value) != 1) __teaching_bad_input("input", "an integer");
    if (errno == ERANGE) __teaching_fault("input: the number does not fit in 64 bits");
    return value;
}

void __tip_output(long long value) { printf("Program output: %lld\n", value); }

void __tip_error(long long code) {
    printf("[error] Error: Execution error, code: %lld\n", code);
    exit(FAILURE);
}

void __tip_missing_main(void) {
    puts("Error: missing main function");
    exit(FAILURE);
}

static int is_integer(const char *word) {
    char *end;
    errno = 0;
    strtoll(word, &end, 10);
    return end != word && *end == '\0' && errno == 0;
}

/* `words` begins with the program's name. */
void __tip_check_arguments(int count, char **words, int wanted) {
    int fits = count == wanted + 1;
    for (int index = 1; fits && index < count; index++) fits = is_integer(words[index]);
    if (fits) return;
    printf("expected %d integer arguments\n", wanted);
    exit(FAILURE);
}

long long __tip_argument(char **words, int index) { return strtoll(words[index], NULL, 10); }
