/* Where compiled code goes when one of its checks fails. */
#include "tony.h"
#include <stddef.h>

void __tony_bad_index(void *array, int index) {
    if (array == NULL) __teaching_fault("index %d of an array that was never made with 'new'", index);
    __teaching_bad_index(index, HEADER_OF(array)->length);
}

void __tony_bad_head(void) { __teaching_fault("head of an empty list"); }

void __tony_bad_tail(void) { __teaching_fault("tail of an empty list"); }

void __tony_no_return(void) { __teaching_fault("the function has reached its end without a 'return'"); }
