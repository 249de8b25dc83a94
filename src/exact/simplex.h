/* A linear program in Clp, behind a C interface that no exception crosses: minimise the cost of
 * bounded columns, subject to rows that each have a least value. Clp's answers are only advice:
 * the caller proves its bounds itself. */
#ifndef GP2P_EXACT_SIMPLEX_H
#define GP2P_EXACT_SIMPLEX_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Simplex Simplex;

/* Told of the work done since its last call. Returns whether to go on. */
typedef bool SimplexMeter(void *context, int64_t work);

/* Rows or columns: number i has the entries from starts[i] up to starts[i + 1]. */
typedef struct {
    int count;
    const int *starts, *indices;
    const double *values;
} SparseLines;

typedef enum {
    SIMPLEX_OPTIMAL,
    SIMPLEX_UNFINISHED, /* stopped by the limit, the meter or numerical trouble */
    SIMPLEX_NO_MEMORY
} SimplexStatus;

/* NULL without memory. */
Simplex *simplex_new(SimplexMeter *meter, void *context);
void simplex_free(Simplex *simplex);

/* These return false without memory, and the program may then only be freed. New columns lie
 * between 0 and 1. Removing keeps the order of the rest. */
typedef bool SimplexAdder(Simplex *simplex, const SparseLines *lines, const double *heads);
bool simplex_add_rows(Simplex *simplex, const SparseLines *rows, const double *least);
bool simplex_add_columns(Simplex *simplex, const SparseLines *columns, const double *costs);
bool simplex_remove_rows(Simplex *simplex, const int *rows, int count);
bool simplex_remove_columns(Simplex *simplex, const int *columns, int count);

void simplex_set_bounds(Simplex *simplex, int column, double lower, double upper);

/* The dual simplex method from the last basis, until the objective passes the limit. */
SimplexStatus simplex_solve(Simplex *simplex, double limit);

/* Estimates, with some pivots each, how much the objective rises if a sum of columns is held at 0,
 * and at 1 or more. Leaves the program as it is. Returns false without memory. */
bool simplex_probe(Simplex *simplex, const SparseLines *sums, int pivots, double *down, double *up);

/* The last solution. Arrays last until the next change. */
double simplex_objective(const Simplex *simplex);
const double *simplex_values(const Simplex *simplex);
const double *simplex_duals(const Simplex *simplex);
bool simplex_row_is_basic(const Simplex *simplex, int row);
bool simplex_column_is_basic(const Simplex *simplex, int column);

int64_t simplex_pivots(const Simplex *simplex);
int64_t simplex_entries(const Simplex *simplex);

#ifdef __cplusplus
}
#endif

#endif
