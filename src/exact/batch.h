/* Rows or columns on their way into the LP. A zeroed Batch is empty, and failure is sticky. */
#ifndef GP2P_EXACT_BATCH_H
#define GP2P_EXACT_BATCH_H

#include "base/vec.h"
#include "exact/simplex.h"

typedef struct {
    IntVec starts, indices;
    DoubleVec values, heads; /* heads: least values of rows, or costs of columns */
    bool failed;
} Batch;

static inline void batch_begin(Batch *batch, double head) {
    batch->failed |=
        !VEC_PUSH(&batch->starts, batch->indices.count) || !VEC_PUSH(&batch->heads, head);
}

static inline void batch_put(Batch *batch, int index, double value) {
    if (value != 0)
        batch->failed |= !VEC_PUSH(&batch->indices, index) || !VEC_PUSH(&batch->values, value);
}

/* Ends the last line. Returns false if memory ran out at any time. */
static inline bool batch_finish(Batch *batch, SparseLines *lines) {
    batch->failed |= !VEC_PUSH(&batch->starts, batch->indices.count) ||
                     !VEC_RESERVE(&batch->indices, 1) || !VEC_RESERVE(&batch->values, 1);
    *lines =
        (SparseLines){batch->heads.count, batch->starts.at, batch->indices.at, batch->values.at};
    return !batch->failed;
}

static inline void batch_free(Batch *batch) {
    VEC_FREE(&batch->starts);
    VEC_FREE(&batch->indices);
    VEC_FREE(&batch->values);
    VEC_FREE(&batch->heads);
}

#endif
