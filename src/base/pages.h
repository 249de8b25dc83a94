/* Large arrays fault less and miss the TLB less on huge pages. */
#ifndef GP2P_BASE_PAGES_H
#define GP2P_BASE_PAGES_H

#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>

/* Only a hint, which changes no content. It covers the whole pages that the block touches, so
 * that the kernel need not split the mapping. */
static inline void prefer_huge_pages(void *block, size_t size) {
#ifdef MADV_HUGEPAGE
    size_t offset = (uintptr_t)block % 4096;
    if (size >= (size_t)4 << 20)
        madvise((char *)block - offset, size + offset, MADV_HUGEPAGE);
#else
    (void)block;
    (void)size;
#endif
}

#endif
