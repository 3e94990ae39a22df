/* What compiled PCL and its library agree on. compiler/languages/pcl/types.ts describes the same to the front end. */
#ifndef PCL_H
#define PCL_H

#include "../teaching/teaching.h"

/* An `array of char` travels with its length, so that every index can be checked. */
struct text {
    char *characters;
    int length;
};

#endif
