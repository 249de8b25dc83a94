/* Solves min c.x subject to A x >= b and x >= 0 by the proximal point method (Rockafellar,
 * "Monotone operators and the proximal point algorithm", 1976). Around a centre z, with a step t_j
 * for each column, the proximal problem has for any duals y >= 0 the solution
 *
 *     x_j = max(0, z_j - t_j (c_j - y.A_j)).
 *
 * One pass of Hildreth's row-action method ("A quadratic programming procedure", 1957) moves each
 * y_i in turn to where row i holds with equality, or to 0. Then x becomes the next centre.
 *
 * Rows that lie within different lanes are moved side by side, and the few others after them. */
#include "base/parallel.h"
#include "bound/cuts/matrix.h"

/* Up to this, a row's first Newton step is taken unchecked. It saves a fifth of the time. */
#define SMALL_LACK 0.03
/* Of the last round, in an arc's mean value. */
#define LATEST_WEIGHT 0.15

typedef struct {
    double level; /* centre - step x reduced cost; the value is its positive part */
    double step;
} MatrixColumn;

typedef double Doubles __attribute__((vector_size(16)));
typedef int64_t Flags __attribute__((vector_size(16)));

typedef struct {
    CutLp *lp;
    Matrix matrix;
    MatrixColumn *columns;
    double *centre;
    Arena arena;
} Iteration;

/* A row with its terms and the columns. */
typedef struct {
    MatrixColumn *columns;
    const int *units, *units_end;
    const MatrixTerm *terms, *terms_end;
    double least;
} RowView;

static inline RowView view_row(const Iteration *iteration, const MatrixLane *lane,
                               const MatrixRow *row) {
    const int *units = lane->units.at + row->first_unit;
    const MatrixTerm *terms = row->term_count ? lane->terms.at + row->first_term : NULL;
    return (RowView){iteration->columns,
                     units,
                     units + row->unit_count,
                     terms,
                     terms ? terms + row->term_count : NULL,
                     row->least};
}

static inline void shift_row(const RowView *row, double change) {
    for (const int *unit = row->units; unit != row->units_end; unit += UNITS_A_STEP)
        for (int i = 0; i < UNITS_A_STEP; i++) {
            MatrixColumn *column = &row->columns[unit[i]];
            column->level += change * column->step;
        }
    for (const MatrixTerm *term = row->terms; term != row->terms_end; term++) {
        MatrixColumn *column = &row->columns[term->column];
        column->level += change * term->weight * column->step;
    }
}

static int row_count(const MatrixLane *lane) {
    return lane->inner.count + lane->crossing.count;
}

static const MatrixRow *row_at(const MatrixLane *lane, int i) {
    return i < lane->inner.count ? &lane->inner.at[i] : &lane->crossing.at[i - lane->inner.count];
}

static void set_column(Iteration *iteration, int column, double value, double cost, double step) {
    iteration->centre[column] = value;
    iteration->columns[column] = (MatrixColumn){value - step * cost, step};
}

static void set_columns(Iteration *iteration, double stiffness) {
    const CutLp *lp = iteration->lp;
    for (int i = 0; i < lp->core.count; i++) {
        const CoreArc *arc = &lp->core.at[i];
        set_column(iteration, i, arc->value, arc->cost, stiffness / (arc->cost + lp->scale));
    }
    for (int node = 0; node < lp->network->node_count; node++) {
        double cost = lp->spare > 0 ? 0 : lp->price * (double)MAX(lp->network->charge[node], 0);
        set_column(iteration, lp->core.count + node, lp->unused[node], cost, stiffness / lp->scale);
    }
    for (MatrixLane *lane = iteration->matrix.lanes; lane < iteration->matrix.lanes + lp->lanes;
         lane++)
        for (int i = 0; i < row_count(lane); i++) {
            RowView row = view_row(iteration, lane, row_at(lane, i));
            if (row_at(lane, i)->dual > 0)
                shift_row(&row, row_at(lane, i)->dual);
        }
}

/* Adds the values of two columns to the sums, and their steps to the rates if they are in use. */
static inline void add_two(MatrixColumn a, MatrixColumn b, double change, Doubles *sums,
                           Doubles *rates) {
    Doubles levels = {a.level, b.level}, steps = {a.step, b.step};
    if (change != 0)
        levels += change * steps;
    Flags in_use = levels > 0;
    *sums += (Doubles)((Flags)levels & in_use);
    *rates += (Doubles)((Flags)steps & in_use);
}

/* What the row would lack if its dual changed by this much, and how fast that falls there. */
static inline __attribute__((always_inline)) double lack_at(const RowView *row, double change,
                                                            double *slope) {
    const MatrixColumn *columns = row->columns;
    Doubles sums[2] = {{0}}, rates[2] = {{0}};
    for (const int *unit = row->units; unit != row->units_end; unit += UNITS_A_STEP) {
        add_two(columns[unit[0]], columns[unit[1]], change, &sums[0], &rates[0]);
        add_two(columns[unit[2]], columns[unit[3]], change, &sums[1], &rates[1]);
    }
    sums[0] += sums[1];
    rates[0] += rates[1];
    double sum = sums[0][0] + sums[0][1], rate = rates[0][0] + rates[0][1];
    for (const MatrixTerm *term = row->terms; term != row->terms_end; term++) {
        MatrixColumn column = columns[term->column];
        double weight = term->weight, pace = weight * column.step;
        double level = column.level + change * pace, active = weight * (level > 0);
        sum += active * level;
        rate += active * pace;
    }
    *slope = rate;
    return row->least - sum;
}

/* The change for a row without a column in use: the least rise at which one column satisfies a
 * cut, or a fall for the limit. */
static double change_from_rest(const RowView *row, double dual) {
    double rise = INFINITY;
    for (const int *unit = row->units; unit != row->units_end; unit++) {
        MatrixColumn column = row->columns[*unit];
        if (column.step > 0)
            rise = MIN(rise, (1 - column.level) / column.step);
    }
    for (const MatrixTerm *term = row->terms; term != row->terms_end; term++) {
        MatrixColumn column = row->columns[term->column];
        double weight = term->weight;
        rise = MIN(rise, (1 / weight - column.level) / (weight * column.step));
    }
    return row->least < 0 || isinf(rise) ? -0.1 * dual : rise;
}

/* Newton steps towards the dual at which the row holds with equality. Returns how often it went
 * over the terms. */
static inline int update_row(const RowView *row, double *dual) {
    double slope, lack = lack_at(row, 0, &slope);
    if (lack <= 0 && *dual == 0)
        return 1;
    double change = slope > 0 ? lack / slope : change_from_rest(row, *dual);
    change = MAX(change, -*dual);
    int visits = 2;
    /* A step that brings more columns into use goes too far. */
    bool large = slope == 0 || fabs(lack) > SMALL_LACK;
    for (bool far = large && (change > 0) == (row->least > 0); far && visits < 6; visits++) {
        double left = lack_at(row, change, &slope);
        if (left * lack >= 0 || slope == 0)
            break;
        change = MAX(change + left / slope, -*dual);
        far = fabs(left) > 0.5 * fabs(lack);
    }
    *dual += change;
    shift_row(row, change);
    return visits;
}

static void move_centre(Iteration *iteration) {
    for (int j = 0; j < iteration->matrix.column_count; j++) {
        double value = MAX(iteration->columns[j].level, 0);
        iteration->columns[j].level += value - iteration->centre[j];
        iteration->centre[j] = value;
    }
}

static void update_rows(const Iteration *iteration, MatrixLane *lane, MatrixRows *rows) {
    int64_t work = 10 * (int64_t)rows->count;
    for (int i = 0; i < rows->count; i++) {
        MatrixRow *row = &rows->at[i];
        RowView view = view_row(iteration, lane, row);
        work += (int64_t)update_row(&view, &row->dual) * (row->unit_count + row->term_count);
    }
    lane->budget.work += work / 3;
}

static void update_inner_rows(void *context, int index) {
    Iteration *iteration = context;
    MatrixLane *lane = &iteration->matrix.lanes[index];
    update_rows(iteration, lane, &lane->inner);
}

static void run_passes(Iteration *iteration, int passes, Budget *budget) {
    const CutLp *lp = iteration->lp;
    Matrix *matrix = &iteration->matrix;
    for (int pass = 0; pass < passes && !budget->exhausted; pass++) {
        parallel_for(lp->lanes, lp->threads, update_inner_rows, iteration);
        for (int i = 0; i < lp->lanes; i++)
            update_rows(iteration, &matrix->lanes[i], &matrix->lanes[i].crossing);
        move_centre(iteration);
        budget_spend(budget, matrix->column_count / 3);
        matrix_collect_work(matrix, budget);
    }
}

static void store(const Iteration *iteration) {
    CutLp *lp = iteration->lp;
    float weight = (float)fmax(LATEST_WEIGHT, 2.0 / (lp->round + 1));
    for (int i = 0; i < lp->core.count; i++) {
        CoreArc *arc = &lp->core.at[i];
        arc->value = (float)iteration->centre[i];
        arc->mean += weight * (arc->value - arc->mean);
    }
    for (int node = 0; node < lp->network->node_count; node++)
        lp->unused[node] = iteration->centre[lp->core.count + node];
    for (const MatrixLane *lane = iteration->matrix.lanes;
         lane < iteration->matrix.lanes + lp->lanes; lane++)
        for (int i = 0; i < row_count(lane); i++) {
            const MatrixRow *row = row_at(lane, i);
            if (row->cut >= 0)
                lp->pool.cuts.at[row->cut].dual = row->dual;
            else
                lp->price = row->dual / lp->spare;
        }
}

bool cut_lp_iterate(CutLp *lp, int passes, double stiffness, Budget *budget) {
    Iteration iteration = {.lp = lp};
    bool ok = matrix_build(&iteration.matrix, lp, budget);
    int count = iteration.matrix.column_count;
    iteration.columns = ARENA_NEW(&iteration.arena, MatrixColumn, count + IDLE_COLUMNS * lp->lanes);
    iteration.centre = ARENA_NEW(&iteration.arena, double, count);
    ok = ok && !iteration.arena.failed;
    if (ok && iteration.matrix.complete) {
        set_columns(&iteration, stiffness);
        run_passes(&iteration, passes, budget);
        store(&iteration);
    }
    matrix_free(&iteration.matrix);
    arena_free(&iteration.arena);
    return ok;
}
