/* Writing strings and integers. */
#include "teaching.h"
#include <stdio.h>
#include <string.h>

void __teaching_write_string(const char *text, int capacity) { fwrite(text, 1, strnlen(text, capacity), stdout); }

void __teaching_write_integer(int value) { printf("%d", value); }
