/* The number of the last error. */
#include <errno.h>

static int number;

int *__errno_location(void) { return &number; }
