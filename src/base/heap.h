/* The priority queue: a 4-ary min-heap without decrease-key. Push an item again, and skip stale
 * entries when they are popped. A zeroed Heap is empty. */
#ifndef GP2P_BASE_HEAP_H
#define GP2P_BASE_HEAP_H

#include "base/vec.h"

typedef struct {
    double key;
    int item;
} HeapEntry;

typedef struct {
    HeapEntry *at; /* at[0] is the least */
    int count, capacity;
    bool failed; /* a push was dropped for lack of memory: test this before trusting a result */
} Heap;

static inline void heap_push(Heap *heap, double key, int item) {
    if (!VEC_RESERVE(heap, (int64_t)heap->count + 1)) {
        heap->failed = true;
        return;
    }
    int hole = heap->count++;
    for (; hole > 0 && key < heap->at[(hole - 1) / 4].key; hole = (hole - 1) / 4)
        heap->at[hole] = heap->at[(hole - 1) / 4];
    heap->at[hole] = (HeapEntry){key, item};
}

/* Removes the least entry of a heap that is not empty. */
static inline HeapEntry heap_pop(Heap *heap) {
    HeapEntry *at = heap->at, top = at[0], last = at[--heap->count];
    int64_t hole = 0;
    for (int64_t child = 1; child < heap->count; child = 4 * hole + 1) {
        int64_t least = child, end = MIN(child + 4, heap->count);
        for (child++; child < end; child++)
            least = at[child].key < at[least].key ? child : least;
        if (!(at[least].key < last.key))
            break;
        at[hole] = at[least];
        hole = least;
    }
    at[hole] = last;
    return top;
}

static inline void heap_free(Heap *heap) {
    free(heap->at);
    *heap = (Heap){0};
}

#endif
