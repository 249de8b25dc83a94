#include "bound/cuts/matrix.h"

#include "base/parallel.h"

static MatrixRow begin_row(const MatrixLane *lane, int cut, int least, double dual) {
    return (MatrixRow){.first_unit = lane->units.count,
                       .first_term = lane->terms.count,
                       .cut = cut,
                       .least = (float)least,
                       .dual = dual};
}

static inline bool end_row(MatrixLane *lane, MatrixRow row, bool crosses) {
    if (!VEC_RESERVE(&lane->units, (int64_t)lane->units.count + UNITS_A_STEP))
        return false;
    for (int i = 0; i < UNITS_A_STEP; i++)
        lane->units.at[lane->units.count + i] = lane->first_idle + i;
    lane->units.count = (lane->units.count + UNITS_A_STEP - 1) & -UNITS_A_STEP;
    row.unit_count = lane->units.count - row.first_unit;
    row.term_count = lane->terms.count - row.first_term;
    budget_spend(&lane->budget, row.unit_count + row.term_count);
    MatrixRows *rows = crosses ? &lane->crossing : &lane->inner;
    return VEC_PUSH(rows, row);
}

static bool add_supply_term(MatrixLane *lane, int node, double unit) {
    double weight = (double)lane->lp->network->charge[node] / unit;
    return VEC_PUSH(&lane->terms, (MatrixTerm){lane->lp->core.count + node, (float)weight});
}

/* The lane has the nodes from `begin` up to `end`. `marks` has an entry for each node. */
static bool add_cut_row(MatrixLane *lane, int index, int begin, int end, int *marks) {
    const CutLp *lp = lane->lp;
    const Cut *cut = &lp->pool.cuts.at[index];
    const int *members = cut_pool_members(&lp->pool, cut);
    const CoreLists *arcs = &lp->core_at[cut->side];
    MatrixRow row = begin_row(lane, index, 1, cut->dual);
    int mark = index + 1, least = begin, most = begin;
    int64_t room = lane->units.count;
    for (int i = 0; i < cut->size; i++) {
        int node = members[i];
        marks[node] = mark;
        room += arcs->first[node + 1] - arcs->first[node];
        least = MIN(least, node);
        most = MAX(most, node);
    }
    if (!VEC_RESERVE(&lane->units, room))
        return false;
    int *units = lane->units.at, count = lane->units.count;
    for (int i = 0; i < cut->size; i++)
        for (const CoreEnd *at = core_begin(arcs, members[i]), *last = core_end(arcs, members[i]);
             at < last; at++) {
            CoreEnd next = *at;
            units[count] = next.arc;
            count += marks[next.other] != mark;
            least = MIN(least, next.other);
        }
    lane->units.count = count;
    for (int i = 0; i < cut->counted; i++)
        if (!add_supply_term(lane, members[i], (double)cut->excess))
            return false;
    budget_spend(&lane->budget, 2 * (int64_t)cut->size);
    return end_row(lane, row, least < begin || most >= end);
}

/* An arc within the set is met at its head. */
static bool add_parts_row(MatrixLane *lane, int index, int begin, int end, int *marks,
                          int *part_at) {
    const CutLp *lp = lane->lp;
    const Cut *cut = &lp->pool.cuts.at[index];
    const int *members = cut_pool_members(&lp->pool, cut), *near = cut_near_parts(&lp->pool, cut);
    MatrixRow row = begin_row(lane, index, cut->parts, cut->dual);
    int mark = index + 1;
    bool crosses = false, ok = true;
    for (int i = 0; i < cut->size; i++) {
        marks[members[i]] = mark;
        part_at[members[i]] = cut_part_of(&lp->pool, cut)[i];
    }
    for (int i = 0; ok && i < cut->size; i++) {
        int node = members[i];
        for (const CoreLists *arcs = lp->core_at; arcs < lp->core_at + SIDE_COUNT; arcs++)
            for (const CoreEnd *at = core_begin(arcs, node); ok && at < core_end(arcs, node);
                 at++) {
                int weight = marks[at->other] != mark ? 1
                             : arcs == &lp->core_at[SIDE_IN]
                                 ? cut_weight_between(near, part_at[node], part_at[at->other])
                                 : 0;
                ok = weight == 0 ||
                     (weight == 1 ? VEC_PUSH(&lane->units, at->arc)
                                  : VEC_PUSH(&lane->terms, (MatrixTerm){at->arc, (float)weight}));
                crosses |= at->other < begin;
            }
        crosses |= node < begin || node >= end;
        ok = ok && (i >= cut->counted || add_supply_term(lane, node, (double)cut->excess));
    }
    budget_spend(&lane->budget, 4 * (int64_t)cut->size);
    return ok && end_row(lane, row, crosses);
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
        lane->too_large =
            lane->units.count + lane->terms.count > lp->size_limit / MAX(1, lp->lanes / 2);
    }
    free(marks);
}

static bool add_limit_row(MatrixLane *lane) {
    const CutLp *lp = lane->lp;
    MatrixRow row = begin_row(lane, -1, -1, lp->price * lp->spare);
    for (int node = 0; node < lp->network->node_count; node++)
        if (lp->network->charge[node] > 0 && !add_supply_term(lane, node, -lp->spare))
            return false;
    return end_row(lane, row, true);
}

void matrix_collect_work(Matrix *matrix, Budget *budget) {
    for (int i = 0; i < MOST_LANES; i++) {
        budget_spend(budget, matrix->lanes[i].budget.work);
        matrix->lanes[i].budget.work = 0;
    }
}

bool matrix_build(Matrix *matrix, CutLp *lp, Budget *budget) {
    *matrix = (Matrix){.column_count = lp->core.count + lp->network->node_count};
    if (budget->exhausted)
        return true;
    for (int i = 0; i < lp->lanes; i++)
        matrix->lanes[i] = (MatrixLane){.lp = lp,
                                        .first_idle = matrix->column_count + IDLE_COLUMNS * i,
                                        .budget = budget_slice(budget, WORK_UNLIMITED)};
    parallel_for(lp->lanes, lp->threads, add_cut_rows, matrix->lanes);
    bool ok = true, in_time = true;
    for (int i = 0; i < lp->lanes; i++) {
        ok &= matrix->lanes[i].ok;
        in_time &= !matrix->lanes[i].budget.exhausted;
        lp->too_large |= matrix->lanes[i].too_large;
    }
    matrix->complete = in_time && !lp->too_large;
    matrix_collect_work(matrix, budget);
    return ok && (lp->spare == 0 || add_limit_row(&matrix->lanes[lp->lanes - 1]));
}

void matrix_free(Matrix *matrix) {
    for (MatrixLane *lane = matrix->lanes; lane < matrix->lanes + MOST_LANES; lane++) {
        VEC_FREE(&lane->inner);
        VEC_FREE(&lane->crossing);
        VEC_FREE(&lane->units);
        VEC_FREE(&lane->terms);
    }
}
