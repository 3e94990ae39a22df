/* PCL's output. */
#include "pcl.h"
#include <stdio.h>

void __pcl_writeInteger(int n) { __teaching_write_integer(n); }
void __pcl_writeBoolean(_Bool b) { fputs(b ? "true" : "false", stdout); }
void __pcl_writeChar(char c) { putchar(c); }
void __pcl_writeReal(double r) { printf("%f", r); }
void __pcl_writeString(struct text s) { __teaching_write_string(s.characters, s.length); }
