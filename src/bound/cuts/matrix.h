/* The relaxation's rows over its core, in lanes. Each column belongs to the lane of its least node.
 */
#ifndef GP2P_BOUND_CUTS_MATRIX_H
#define GP2P_BOUND_CUTS_MATRIX_H

#include "bound/cuts/cut_lp.h"

enum {
    UNITS_A_STEP = 4,
    IDLE_COLUMNS = 8 /* for each lane, so that no two share a cache line */
};

typedef struct {
    int column;
    float weight;
} MatrixTerm;

/* Most terms have the weight 1, and are listed as units, by their columns alone. Idle columns pad
 * those to whole steps. */
typedef struct {
    int first_unit, unit_count;
    int first_term, term_count;
    int cut;     /* or -1 for the limit on unused supply */
    float least; /* the right-hand side: 1 or a cut's parts, or -1 for the limit */
    double dual;
} MatrixRow;

typedef VEC(MatrixRow) MatrixRows;

/* The rows of the cuts that start in one lane. */
typedef struct {
    const CutLp *lp;
    MatrixRows inner, crossing; /* the latter have columns of other lanes too */
    IntVec units;
    VEC(MatrixTerm) terms;
    int first_idle; /* of its columns */
    Budget budget;
    bool ok, too_large;
} MatrixLane;

/* The columns are the core arcs, then the nodes, and then the idle ones. */
typedef struct {
    int column_count;             /* without the idle ones */
    MatrixLane lanes[MOST_LANES]; /* the last one has the limit, if there is one */
    bool complete;                /* false if the budget ended, or the rows are too many */
} Matrix;

/* Returns false without memory. Free the matrix either way. */
bool matrix_build(Matrix *matrix, CutLp *lp, Budget *budget);
void matrix_free(Matrix *matrix);

/* Charges what the lanes spent since the last call. */
void matrix_collect_work(Matrix *matrix, Budget *budget);

#endif
