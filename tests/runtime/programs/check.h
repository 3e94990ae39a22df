/* The programs here check themselves. One that passes prints only "ok", with glibc too. */
#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(...) ((__VA_ARGS__) ? 0 : printf("line %d: %s\n", __LINE__, #__VA_ARGS__))
#define SAME(left, right) (strcmp(left, right) == 0)
#define FAILS_WITH(error, ...) (errno = 0, CHECK((__VA_ARGS__) && errno == (error)))

static void checks(void);

int main(void) {
    checks();
    puts("ok");
}
