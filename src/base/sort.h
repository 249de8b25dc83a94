/* Sorting items by a number. */
#ifndef GP2P_BASE_SORT_H
#define GP2P_BASE_SORT_H

#include <stdbool.h>

/* Fills order[0..count) with the indices of the keys, least key first and ties by index.
 * A radix sort, in linear time. Returns false without memory. */
bool sort_order(const double *keys, int count, int *order);

#endif
