/* Blocks with a stricter alignment than malloc() gives. */
#include "../system/system.h"
#include "heap.h"
#include <malloc.h>
#include <stdlib.h>

static int is_power_of_two(size_t value) { return value != 0 && (value & (value - 1)) == 0; }

/* Takes a block with room to spare, and gives back what lies before and after the aligned part. */
void *aligned_alloc(size_t alignment, size_t request) {
    if (!is_power_of_two(alignment)) {
        errno = EINVAL;
        return NULL;
    }
    if (alignment <= GRAIN) return malloc(request);
    if (request > MAX_REQUEST || alignment > MAX_REQUEST - request) {
        errno = ENOMEM;
        return NULL;
    }
    size_t size = BLOCK_SIZE_FOR(request);
    struct block *block = __heap_take(size + alignment);
    if (block == NULL) return NULL;
    size_t skipped = -(size_t)MEMORY_OF(block) & (alignment - 1);
    if (skipped > 0) {
        struct block *before = block;
        block = BLOCK_AT(before, skipped);
        block->size_and_flags = 0;
        mark_used(block, size + alignment - skipped);
        mark_used(before, skipped);
        __heap_release(before);
    }
    __heap_shrink(block, size);
    return MEMORY_OF(block);
}

void *memalign(size_t alignment, size_t request) { return aligned_alloc(alignment, request); }

int posix_memalign(void **result, size_t alignment, size_t request) {
    if (!is_power_of_two(alignment) || alignment < sizeof(void *)) return EINVAL;
    void *memory = aligned_alloc(alignment, request);
    if (memory == NULL) return ENOMEM;
    *result = memory;
    return 0;
}

size_t malloc_usable_size(void *memory) {
    if (memory == NULL) return 0;
    struct block *block = BLOCK_OF(memory);
    if (!IS_IN_HEAP(block) || !IS_IN_STATE(block, USED)) __heap_refuse("malloc_usable_size", memory);
    return SIZE_OF(block) - HEADER_SIZE;
}
