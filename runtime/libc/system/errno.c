/* The number of the last error. */
#include <errno.h>

int __errno;

/* How code compiled against glibc's headers finds it. */
int *__errno_location(void) { return &__errno; }
