/* Solves min c.x subject to A x >= b and x >= 0 by the proximal point method (Rockafellar,
 * "Monotone operators and the proximal point algorithm", 1976). Around a centre z, with a step t_j
 * for each column, the proximal problem has for any duals y >= 0 the solution
 *
 *     x_j = max(0, z_j - t_j (c_j - y.A_j)).
 *
 * One pass of Hildreth's row-action method ("A quadratic programming procedure", 1957) moves each
 * y_i in turn to where row i holds with equality, or to 0. Then x becomes the next centre. */
#include "bound/cuts/cut_lp.h"

typedef struct {
    double level; /* centre - step x reduced cost; the value is its positive part */
    double step;
} MatrixColumn;

typedef struct {
    int column;
    float weight;
} MatrixTerm;

typedef struct {
    int first, count;
    double least; /* the right-hand side: 1 for a cut, and -1 for the limit on unused supply */
    double dual;
} MatrixRow;

typedef struct {
    CutLp *lp;
    MatrixColumn *columns; /* the core arcs, and then the nodes */
    double *centre;
    int column_count;
    MatrixRow *rows; /* the cuts, and then the limit if there is one */
    int row_count;
    VEC(MatrixTerm) terms;
    int *mark;
    Arena arena;
} Matrix;

static bool add_supply_term(Matrix *matrix, int node, double unit) {
    double weight = (double)matrix->lp->network->charge[node] / unit;
    return VEC_PUSH(&matrix->terms, (MatrixTerm){matrix->lp->core.count + node, (float)weight});
}

static bool add_cut_row(Matrix *matrix, const Cut *cut) {
    const CutLp *lp = matrix->lp;
    const int *members = cut_pool_members(&lp->pool, cut);
    const NodeLists *arcs = &lp->core_at[cut->side];
    int first = matrix->terms.count, mark = matrix->row_count + 1;
    for (int i = 0; i < cut->size; i++)
        matrix->mark[members[i]] = mark;
    for (int i = 0; i < cut->size; i++) {
        int node = members[i], begin = arcs->first[node], end = arcs->first[node + 1];
        if (!VEC_RESERVE(&matrix->terms, (int64_t)matrix->terms.count + end - begin))
            return false;
        for (int j = begin; j < end; j++) {
            int arc = arcs->items.at[j];
            matrix->terms.at[matrix->terms.count] = (MatrixTerm){arc, 1};
            matrix->terms.count += matrix->mark[core_other_end(&lp->core.at[arc], node)] != mark;
        }
        if (i < cut->counted && !add_supply_term(matrix, node, (double)cut->excess))
            return false;
    }
    matrix->rows[matrix->row_count++] =
        (MatrixRow){first, matrix->terms.count - first, 1, cut->dual};
    return true;
}

static bool add_limit_row(Matrix *matrix) {
    const CutLp *lp = matrix->lp;
    int first = matrix->terms.count;
    for (int node = 0; node < lp->network->node_count; node++)
        if (lp->network->charge[node] > 0 && !add_supply_term(matrix, node, -lp->spare))
            return false;
    matrix->rows[matrix->row_count++] =
        (MatrixRow){first, matrix->terms.count - first, -1, lp->price * lp->spare};
    return true;
}

static inline void shift_row(Matrix *matrix, const MatrixRow *row, double change) {
    for (int i = row->first; i < row->first + row->count; i++) {
        MatrixTerm term = matrix->terms.at[i];
        MatrixColumn *column = &matrix->columns[term.column];
        column->level += change * term.weight * column->step;
    }
}

static void set_column(Matrix *matrix, int column, double value, double cost, double step) {
    matrix->centre[column] = value;
    matrix->columns[column] = (MatrixColumn){value - step * cost, step};
}

static void set_columns(Matrix *matrix, double stiffness) {
    const CutLp *lp = matrix->lp;
    for (int i = 0; i < lp->core.count; i++) {
        const CoreArc *arc = &lp->core.at[i];
        set_column(matrix, i, arc->value, arc->cost, stiffness / (arc->cost + lp->scale));
    }
    for (int node = 0; node < lp->network->node_count; node++) {
        double cost = lp->spare > 0 ? 0 : lp->price * (double)MAX(lp->network->charge[node], 0);
        set_column(matrix, lp->core.count + node, lp->unused[node], cost, stiffness / lp->scale);
    }
    for (int i = 0; i < matrix->row_count; i++)
        shift_row(matrix, &matrix->rows[i], matrix->rows[i].dual);
}

/* What the row would lack if its dual changed by this much, and how fast that falls there. */
static inline double lack_at(const Matrix *matrix, const MatrixRow *row, double change,
                             double *slope) {
    double sum = 0, rate = 0;
    for (int i = row->first; i < row->first + row->count; i++) {
        MatrixColumn column = matrix->columns[matrix->terms.at[i].column];
        double weight = matrix->terms.at[i].weight, pace = weight * column.step;
        double level = column.level + change * pace, active = weight * (level > 0);
        sum += active * level;
        rate += active * pace;
    }
    *slope = rate;
    return row->least - sum;
}

/* The change for a row without a column in use: the least rise at which one column satisfies a
 * cut, or a fall for the limit. */
static double change_from_rest(const Matrix *matrix, const MatrixRow *row) {
    if (row->least < 0 || row->count == 0)
        return -0.1 * row->dual;
    double rise = INFINITY;
    for (int i = row->first; i < row->first + row->count; i++) {
        MatrixColumn column = matrix->columns[matrix->terms.at[i].column];
        double weight = matrix->terms.at[i].weight;
        rise = MIN(rise, (1 / weight - column.level) / (weight * column.step));
    }
    return rise;
}

/* Newton steps towards the dual at which the row holds with equality. Returns the work. */
static int update_row(Matrix *matrix, MatrixRow *row) {
    double slope, lack = lack_at(matrix, row, 0, &slope);
    if (lack <= 0 && row->dual == 0)
        return row->count;
    double change = slope > 0 ? lack / slope : change_from_rest(matrix, row);
    change = MAX(change, -row->dual);
    int visits = 2;
    /* A step that brings more columns into use goes too far. */
    for (bool far = (change > 0) == (row->least > 0); far && visits < 6; visits++) {
        double left = lack_at(matrix, row, change, &slope);
        if (left * lack >= 0 || slope == 0)
            break;
        change = MAX(change + left / slope, -row->dual);
        far = fabs(left) > 0.5 * fabs(lack);
    }
    row->dual += change;
    shift_row(matrix, row, change);
    return visits * row->count;
}

static void move_centre(Matrix *matrix) {
    for (int j = 0; j < matrix->column_count; j++) {
        double value = MAX(matrix->columns[j].level, 0);
        matrix->columns[j].level += value - matrix->centre[j];
        matrix->centre[j] = value;
    }
}

static void run_passes(Matrix *matrix, int passes, Budget *budget) {
    for (int pass = 0; pass < passes && !budget->exhausted; pass++) {
        int64_t work = matrix->column_count + 10 * (int64_t)matrix->row_count;
        for (int i = 0; i < matrix->row_count; i++)
            work += update_row(matrix, &matrix->rows[i]);
        move_centre(matrix);
        budget_spend(budget, work / 3);
    }
}

static void store(const Matrix *matrix) {
    CutLp *lp = matrix->lp;
    for (int i = 0; i < lp->core.count; i++)
        lp->core.at[i].value = (float)matrix->centre[i];
    for (int node = 0; node < lp->network->node_count; node++)
        lp->unused[node] = matrix->centre[lp->core.count + node];
    for (int i = 0; i < lp->pool.cuts.count; i++)
        lp->pool.cuts.at[i].dual = matrix->rows[i].dual;
    if (lp->spare > 0)
        lp->price = matrix->rows[lp->pool.cuts.count].dual / lp->spare;
}

bool cut_lp_iterate(CutLp *lp, int passes, double stiffness, Budget *budget) {
    Matrix matrix = {.lp = lp, .column_count = lp->core.count + lp->network->node_count};
    matrix.columns = ARENA_NEW(&matrix.arena, MatrixColumn, matrix.column_count);
    matrix.centre = ARENA_NEW(&matrix.arena, double, matrix.column_count);
    matrix.rows = ARENA_NEW(&matrix.arena, MatrixRow, lp->pool.cuts.count + 1);
    matrix.mark = ARENA_NEW(&matrix.arena, int, lp->network->node_count);
    bool ok = !matrix.arena.failed;
    for (int i = 0; ok && i < lp->pool.cuts.count && !lp->too_large && !budget->exhausted; i++) {
        ok = add_cut_row(&matrix, &lp->pool.cuts.at[i]);
        budget_spend(budget,
                     2 * (int64_t)lp->pool.cuts.at[i].size + (ok ? matrix.rows[i].count : 0));
        lp->too_large = matrix.terms.count > lp->size_limit;
    }
    ok = ok && (lp->spare == 0 || add_limit_row(&matrix));
    if (ok && !lp->too_large && !budget->exhausted) {
        set_columns(&matrix, stiffness);
        run_passes(&matrix, passes, budget);
        store(&matrix);
    }
    VEC_FREE(&matrix.terms);
    arena_free(&matrix.arena);
    return ok;
}
