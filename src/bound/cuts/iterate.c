/* Solves min c.x subject to A x >= b and x >= 0 by the proximal point method (Rockafellar,
 * "Monotone operators and the proximal point algorithm", 1976). Around a centre z, with a step t_j
 * for each column, the proximal problem has for any duals y >= 0 the solution
 *
 *     x_j = max(0, z_j - t_j (c_j - y.A_j)).
 *
 * One pass of Hildreth's row-action method ("A quadratic programming procedure", 1957) moves each
 * y_i in turn to where row i holds with equality, or to 0. Then x becomes the next centre.
 *
 * Each column belongs to the lane of its least node. Rows that lie within different lanes are moved
 * side by side, and the few others after them. */
#include "base/parallel.h"
#include "bound/cuts/cut_lp.h"

/* Up to this, a row's first Newton step is taken unchecked. It saves a fifth of the time. */
#define SMALL_LACK 0.03
/* Of the last round, in an arc's mean value. */
#define LATEST_WEIGHT 0.15

typedef struct {
    double level; /* centre - step x reduced cost; the value is its positive part */
    double step;
} MatrixColumn;

typedef struct {
    int column;
    float weight;
} MatrixTerm;

typedef struct {
    int first, count; /* among the terms of its lane */
    int cut;          /* or -1 for the limit on unused supply */
    double least;     /* the right-hand side: 1 or a cut's parts, or -1 for the limit */
    double dual;
} MatrixRow;

typedef VEC(MatrixRow) MatrixRows;

/* The rows of the cuts that start in one lane. */
typedef struct {
    const CutLp *lp;
    MatrixColumn *columns; /* the matrix's */
    MatrixRows inner, crossing;
    VEC(MatrixTerm) terms;
    Budget budget;
    bool ok, too_large;
} MatrixLane;

typedef struct {
    CutLp *lp;
    MatrixColumn *columns; /* the core arcs, and then the nodes */
    double *centre;
    int column_count;
    MatrixLane lanes[MOST_LANES]; /* the last one has the limit, if there is one */
    Arena arena;
} Matrix;

static bool add_supply_term(MatrixLane *lane, int node, double unit) {
    double weight = (double)lane->lp->network->charge[node] / unit;
    return VEC_PUSH(&lane->terms, (MatrixTerm){lane->lp->core.count + node, (float)weight});
}

/* The lane has the nodes from `begin` up to `end`. `marks` has an entry for each node. */
static bool add_cut_row(MatrixLane *lane, int index, int begin, int end, int *marks) {
    const CutLp *lp = lane->lp;
    const Cut *cut = &lp->pool.cuts.at[index];
    const int *members = cut_pool_members(&lp->pool, cut);
    const NodeLists *arcs = &lp->core_at[cut->side];
    int first = lane->terms.count, mark = index + 1;
    bool crosses = false;
    for (int i = 0; i < cut->size; i++)
        marks[members[i]] = mark;
    for (int i = 0; i < cut->size; i++) {
        int node = members[i], from = arcs->first[node], to = arcs->first[node + 1];
        if (!VEC_RESERVE(&lane->terms, (int64_t)lane->terms.count + to - from))
            return false;
        int count = lane->terms.count, least = node;
        for (int j = from; j < to; j++) {
            int arc = arcs->items.at[j], other = core_other_end(&lp->core.at[arc], node);
            lane->terms.at[count] = (MatrixTerm){arc, 1};
            count += marks[other] != mark;
            least = MIN(least, other);
        }
        lane->terms.count = count;
        crosses |= least < begin || node >= end;
        if (i < cut->counted && !add_supply_term(lane, node, (double)cut->excess))
            return false;
    }
    MatrixRows *rows = crosses ? &lane->crossing : &lane->inner;
    budget_spend(&lane->budget, 2 * (int64_t)cut->size + lane->terms.count - first);
    return VEC_PUSH(rows, (MatrixRow){first, lane->terms.count - first, index, 1, cut->dual});
}

/* An arc within the set is met at its head. */
static bool add_parts_row(MatrixLane *lane, int index, int begin, int end, int *marks,
                          int *part_at) {
    const CutLp *lp = lane->lp;
    const Cut *cut = &lp->pool.cuts.at[index];
    const int *members = cut_pool_members(&lp->pool, cut), *near = cut_near_parts(&lp->pool, cut);
    int first = lane->terms.count, mark = index + 1;
    bool crosses = false, ok = true;
    for (int i = 0; i < cut->size; i++) {
        marks[members[i]] = mark;
        part_at[members[i]] = cut_part_of(&lp->pool, cut)[i];
    }
    for (int i = 0; ok && i < cut->size; i++) {
        int node = members[i];
        for (const NodeLists *arcs = lp->core_at; arcs < lp->core_at + SIDE_COUNT; arcs++)
            for (int j = arcs->first[node]; ok && j < arcs->first[node + 1]; j++) {
                int arc = arcs->items.at[j], other = core_other_end(&lp->core.at[arc], node);
                int weight = marks[other] != mark ? 1
                             : arcs == &lp->core_at[SIDE_IN]
                                 ? cut_weight_between(near, part_at[node], part_at[other])
                                 : 0;
                ok = weight == 0 || VEC_PUSH(&lane->terms, (MatrixTerm){arc, (float)weight});
                crosses |= other < begin;
            }
        crosses |= node < begin || node >= end;
        ok = ok && (i >= cut->counted || add_supply_term(lane, node, (double)cut->excess));
    }
    MatrixRows *rows = crosses ? &lane->crossing : &lane->inner;
    budget_spend(&lane->budget, 4 * (int64_t)cut->size + lane->terms.count - first);
    return ok && VEC_PUSH(rows, (MatrixRow){first, lane->terms.count - first, index, cut->parts,
                                            cut->dual});
}

static void add_cut_rows(void *lanes, int index) {
    MatrixLane *lane = (MatrixLane *)lanes + index;
    const CutLp *lp = lane->lp;
    int count = lp->network->node_count, begin = cut_lp_lane_start(lp, count, index),
        end = cut_lp_lane_start(lp, count, index + 1);
    int *marks = calloc(2 * (size_t)count, sizeof *marks);
    lane->ok = marks != NULL;
    for (int i = 0;
         lane->ok && i < lp->pool.cuts.count && !lane->too_large && !lane->budget.exhausted; i++) {
        int first = cut_pool_members(&lp->pool, &lp->pool.cuts.at[i])[0];
        lane->ok =
            first < begin || first >= end ||
            (lp->pool.cuts.at[i].parts ? add_parts_row(lane, i, begin, end, marks, marks + count)
                                       : add_cut_row(lane, i, begin, end, marks));
        lane->too_large = lane->terms.count > lp->size_limit / MAX(1, lp->lanes / 2);
    }
    free(marks);
}

static bool add_limit_row(MatrixLane *lane) {
    const CutLp *lp = lane->lp;
    int first = lane->terms.count;
    for (int node = 0; node < lp->network->node_count; node++)
        if (lp->network->charge[node] > 0 && !add_supply_term(lane, node, -lp->spare))
            return false;
    return VEC_PUSH(&lane->crossing,
                    (MatrixRow){first, lane->terms.count - first, -1, -1, lp->price * lp->spare});
}

static inline void shift_row(MatrixLane *lane, const MatrixRow *row, double change) {
    for (int i = row->first; i < row->first + row->count; i++) {
        MatrixTerm term = lane->terms.at[i];
        MatrixColumn *column = &lane->columns[term.column];
        column->level += change * term.weight * column->step;
    }
}

static int row_count(const MatrixLane *lane) {
    return lane->inner.count + lane->crossing.count;
}

static const MatrixRow *row_at(const MatrixLane *lane, int i) {
    return i < lane->inner.count ? &lane->inner.at[i] : &lane->crossing.at[i - lane->inner.count];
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
    for (MatrixLane *lane = matrix->lanes; lane < matrix->lanes + lp->lanes; lane++)
        for (int i = 0; i < row_count(lane); i++)
            shift_row(lane, row_at(lane, i), row_at(lane, i)->dual);
}

/* What the row would lack if its dual changed by this much, and how fast that falls there. */
static inline double lack_at(const MatrixLane *lane, const MatrixRow *row, double change,
                             double *slope) {
    double sum = 0, rate = 0;
    for (int i = row->first; i < row->first + row->count; i++) {
        MatrixColumn column = lane->columns[lane->terms.at[i].column];
        double weight = lane->terms.at[i].weight, pace = weight * column.step;
        double level = column.level + change * pace, active = weight * (level > 0);
        sum += active * level;
        rate += active * pace;
    }
    *slope = rate;
    return row->least - sum;
}

/* The change for a row without a column in use: the least rise at which one column satisfies a
 * cut, or a fall for the limit. */
static double change_from_rest(const MatrixLane *lane, const MatrixRow *row) {
    if (row->least < 0 || row->count == 0)
        return -0.1 * row->dual;
    double rise = INFINITY;
    for (int i = row->first; i < row->first + row->count; i++) {
        MatrixColumn column = lane->columns[lane->terms.at[i].column];
        double weight = lane->terms.at[i].weight;
        rise = MIN(rise, (1 / weight - column.level) / (weight * column.step));
    }
    return rise;
}

/* Newton steps towards the dual at which the row holds with equality. Returns the work. */
static int update_row(MatrixLane *lane, MatrixRow *row) {
    double slope, lack = lack_at(lane, row, 0, &slope);
    if (lack <= 0 && row->dual == 0)
        return row->count;
    double change = slope > 0 ? lack / slope : change_from_rest(lane, row);
    change = MAX(change, -row->dual);
    int visits = 2;
    /* A step that brings more columns into use goes too far. */
    bool large = slope == 0 || fabs(lack) > SMALL_LACK;
    for (bool far = large && (change > 0) == (row->least > 0); far && visits < 6; visits++) {
        double left = lack_at(lane, row, change, &slope);
        if (left * lack >= 0 || slope == 0)
            break;
        change = MAX(change + left / slope, -row->dual);
        far = fabs(left) > 0.5 * fabs(lack);
    }
    row->dual += change;
    shift_row(lane, row, change);
    return visits * row->count;
}

static void move_centre(Matrix *matrix) {
    for (int j = 0; j < matrix->column_count; j++) {
        double value = MAX(matrix->columns[j].level, 0);
        matrix->columns[j].level += value - matrix->centre[j];
        matrix->centre[j] = value;
    }
}

static void update_rows(MatrixLane *lane, MatrixRows *rows) {
    int64_t work = 10 * (int64_t)rows->count;
    for (int i = 0; i < rows->count; i++)
        work += update_row(lane, &rows->at[i]);
    lane->budget.work += work / 3;
}

static void update_inner_rows(void *lanes, int index) {
    MatrixLane *lane = (MatrixLane *)lanes + index;
    update_rows(lane, &lane->inner);
}

static void collect_work(Matrix *matrix, Budget *budget) {
    for (int i = 0; i < matrix->lp->lanes; i++) {
        budget_spend(budget, matrix->lanes[i].budget.work);
        matrix->lanes[i].budget.work = 0;
    }
}

static void run_passes(Matrix *matrix, int passes, Budget *budget) {
    const CutLp *lp = matrix->lp;
    for (int pass = 0; pass < passes && !budget->exhausted; pass++) {
        parallel_for(lp->lanes, lp->threads, update_inner_rows, matrix->lanes);
        for (int i = 0; i < lp->lanes; i++)
            update_rows(&matrix->lanes[i], &matrix->lanes[i].crossing);
        move_centre(matrix);
        budget_spend(budget, matrix->column_count / 3);
        collect_work(matrix, budget);
    }
}

static void store(const Matrix *matrix) {
    CutLp *lp = matrix->lp;
    float weight = (float)fmax(LATEST_WEIGHT, 2.0 / (lp->round + 1));
    for (int i = 0; i < lp->core.count; i++) {
        CoreArc *arc = &lp->core.at[i];
        arc->value = (float)matrix->centre[i];
        arc->mean += weight * (arc->value - arc->mean);
    }
    for (int node = 0; node < lp->network->node_count; node++)
        lp->unused[node] = matrix->centre[lp->core.count + node];
    for (const MatrixLane *lane = matrix->lanes; lane < matrix->lanes + lp->lanes; lane++)
        for (int i = 0; i < row_count(lane); i++) {
            const MatrixRow *row = row_at(lane, i);
            if (row->cut >= 0)
                lp->pool.cuts.at[row->cut].dual = row->dual;
            else
                lp->price = row->dual / lp->spare;
        }
}

bool cut_lp_iterate(CutLp *lp, int passes, double stiffness, Budget *budget) {
    Matrix matrix = {.lp = lp, .column_count = lp->core.count + lp->network->node_count};
    matrix.columns = ARENA_NEW(&matrix.arena, MatrixColumn, matrix.column_count);
    matrix.centre = ARENA_NEW(&matrix.arena, double, matrix.column_count);
    bool ok = !matrix.arena.failed, complete = !budget->exhausted;
    for (int i = 0; i < lp->lanes; i++)
        matrix.lanes[i] = (MatrixLane){.lp = lp,
                                       .columns = matrix.columns,
                                       .budget = budget_slice(budget, WORK_UNLIMITED),
                                       .ok = true};
    parallel_for(ok && complete ? lp->lanes : 0, lp->threads, add_cut_rows, matrix.lanes);
    for (int i = 0; i < lp->lanes; i++) {
        ok &= matrix.lanes[i].ok;
        complete &= !matrix.lanes[i].budget.exhausted;
        lp->too_large |= matrix.lanes[i].too_large;
    }
    collect_work(&matrix, budget);
    ok = ok && (lp->spare == 0 || add_limit_row(&matrix.lanes[lp->lanes - 1]));
    if (ok && complete && !lp->too_large) {
        set_columns(&matrix, stiffness);
        run_passes(&matrix, passes, budget);
        store(&matrix);
    }
    for (int i = 0; i < lp->lanes; i++) {
        VEC_FREE(&matrix.lanes[i].inner);
        VEC_FREE(&matrix.lanes[i].crossing);
        VEC_FREE(&matrix.lanes[i].terms);
    }
    arena_free(&matrix.arena);
    return ok;
}
