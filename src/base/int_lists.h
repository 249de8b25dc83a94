/* Many lists of numbers in two arrays. */
#ifndef GP2P_BASE_INT_LISTS_H
#define GP2P_BASE_INT_LISTS_H

#include "base/vec.h"

/* List i is items[first[i]] up to items[first[i + 1]]. A zeroed one has no lists. */
typedef struct {
    IntVec first, items;
} IntLists;

/* Makes `count` lists, and puts each index of `keys` into the list of its key, in rising order. A
 * negative key is in no list. Returns false without memory. */
bool int_lists_group(IntLists *lists, const IntVec *keys, int count);
void int_lists_free(IntLists *lists);

#endif
