/* The growable array. A zeroed VEC is empty. The macros that grow it yield false without memory,
 * and leave it as it was. They evaluate the array's expression more than once. */
#ifndef GP2P_BASE_VEC_H
#define GP2P_BASE_VEC_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// NOLINTBEGIN(bugprone-macro-parentheses)
#define VEC(type)                                                                                  \
    struct {                                                                                       \
        type *at;                                                                                  \
        int count, capacity;                                                                       \
    }
// NOLINTEND(bugprone-macro-parentheses)

typedef VEC(int) IntVec;
typedef VEC(double) DoubleVec;

/* Grows the array whose pointer stands at `at_address` to hold `wanted` elements. */
bool vec_grow(void *at_address, int *capacity, int64_t wanted, size_t size);

#define VEC_RESERVE(vec, wanted)                                                                   \
    ((int64_t)(wanted) <= (vec)->capacity ||                                                       \
     vec_grow(&(vec)->at, &(vec)->capacity, (int64_t)(wanted), sizeof *(vec)->at))
#define VEC_PUSH(vec, ...)                                                                         \
    (VEC_RESERVE(vec, (int64_t)(vec)->count + 1) &&                                                \
     ((vec)->at[(vec)->count] = (__VA_ARGS__), (vec)->count++, true))
#define VEC_COPY(vec, from)                                                                        \
    (VEC_RESERVE(vec, (from)->count) &&                                                            \
     (((vec)->count = (from)->count) <= 0 ||                                                       \
      memcpy((vec)->at, (from)->at, sizeof *(vec)->at * (size_t)(from)->count)))
#define VEC_APPEND(vec, more)                                                                      \
    (VEC_RESERVE(vec, (int64_t)(vec)->count + (more)->count) &&                                    \
     ((more)->count <= 0 ||                                                                        \
      (memcpy((vec)->at + (vec)->count, (more)->at, sizeof *(vec)->at * (size_t)(more)->count),    \
       (vec)->count += (more)->count)))
#define VEC_FREE(vec) (free((vec)->at), (vec)->at = NULL, (vec)->count = (vec)->capacity = 0)

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define SWAP(type, a, b)                                                                           \
    do {                                                                                           \
        type swapped = (a);                                                                        \
        (a) = (b);                                                                                 \
        (b) = swapped;                                                                             \
    } while (0)

#endif
