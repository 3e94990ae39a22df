/* Explains what a program did wrong with the heap. */
#include "../system/system.h"
#include "heap.h"

void __heap_damaged(void) {
    __abort_because("the heap is damaged: the program wrote outside a block, or to one that it had freed");
}

/* Walks the heap to the block that holds the address. */
static const char *what_is_wrong(char *memory) {
    static const char already_freed[] = "() of a pointer that was already freed";
    static const char not_from_malloc[] = "() of a pointer that did not come from malloc()";
    if (memory < __heap.start || memory >= __heap.end) return not_from_malloc;
    struct block *claimed = BLOCK_OF(memory);
    if (IS_IN_HEAP(claimed) && (IS_IN_STATE(claimed, CACHED) || IS_IN_STATE(claimed, FREE))) return already_freed;
    for (struct block *block = (struct block *)__heap.start; (char *)block < __heap.top;) {
        int used = IS_IN_STATE(block, USED);
        if (!used && !IS_IN_STATE(block, CACHED) && !IS_IN_STATE(block, FREE)) {
            return "() found the heap damaged: the program wrote outside a block";
        }
        block = BLOCK_AT(block, SIZE_OF(block));
        if (memory < (char *)block) return used ? "() of a pointer into the middle of a block" : already_freed;
    }
    return memory < __heap.untouched ? already_freed : not_from_malloc;
}

void __heap_refuse(const char *function, void *memory) {
    static char reason[96];
    char *end = reason;
    while (*function) *end++ = *function++;
    for (const char *problem = what_is_wrong(memory); (*end++ = *problem++) != 0;) {}
    __abort_because(reason);
}
