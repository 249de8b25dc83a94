#include "graph/pareto.h"

#include "base/invariant.h"

int pareto_find(const ParetoPoint *points, int count, int64_t charge) {
    int low = 0, high = count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (points[middle].charge < charge)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool pareto_is_valid(const ParetoList *list, const ParetoLimits *limits) {
    for (const ParetoPoint *at = list->at; list->count > 0 && at < list->at + list->count; at++)
        if (at->charge < limits->least || at->charge > limits->enough ||
            !(at->cost <= limits->cutoff) ||
            (at > list->at && (at->charge <= at[-1].charge || at->cost < at[-1].cost)))
            return false;
    return true;
}

/* Appends a point that costs no less than the last one, unless that one is as good. */
static inline int append(ParetoPoint *out, int count, ParetoPoint point) {
    if (count > 0) {
        if (point.charge <= out[count - 1].charge)
            return count;
        count -= point.cost <= out[count - 1].cost;
    }
    out[count] = point;
    return count + 1;
}

bool pareto_merge(ParetoList *list, ParetoList *spare, const ParetoPoint *points, int count,
                  ParetoPoint shift, const ParetoLimits *limits) {
    int next = 0;
    while (next < count && points[next].charge + shift.charge < limits->least)
        next++;
    if (next == count || points[next].cost + shift.cost > limits->cutoff)
        return true;
    if (!VEC_RESERVE(spare, (int64_t)list->count + count))
        return false;
    const ParetoPoint *old = list->at;
    ParetoPoint *out = spare->at;
    int kept = 0, seen = 0;
    for (; next < count; next++) {
        int64_t charge = points[next].charge + shift.charge;
        ParetoPoint moved = {points[next].cost + shift.cost, MIN(charge, limits->enough), next,
                             shift.right};
        if (moved.cost > limits->cutoff)
            break;
        while (seen < list->count && old[seen].cost <= moved.cost)
            kept = append(out, kept, old[seen++]);
        kept = append(out, kept, moved);
        if (charge >= limits->enough)
            break;
    }
    while (seen < list->count)
        kept = append(out, kept, old[seen++]);
    spare->count = kept;
    SWAP(ParetoList, *list, *spare);
    return true;
}

bool pareto_sum(ParetoList *sum, ParetoList *spare, const ParetoPoint *left, int left_count,
                const ParetoPoint *right, int right_count, const ParetoLimits *limits) {
    bool flipped = left_count < right_count;
    const ParetoPoint *longer = flipped ? right : left, *shorter = flipped ? left : right;
    sum->count = 0;
    for (int i = 0; i < MIN(left_count, right_count); i++) {
        ParetoPoint shift = {shorter[i].cost, shorter[i].charge, 0, i};
        if (!pareto_merge(sum, spare, longer, MAX(left_count, right_count), shift, limits))
            return false;
    }
    for (int i = 0; flipped && i < sum->count; i++)
        SWAP(int, sum->at[i].left, sum->at[i].right);
    ASSERT(pareto_is_valid(sum, limits));
    return true;
}

void pareto_thin(ParetoList *list, int list_limit) {
    ParetoPoint *at = list->at, from = at[0];
    int last = list->count - 1, kept = 1, feasible = pareto_find(at, list->count, 0);
    for (int64_t stretch = 0, end = 1; stretch < list_limit; stretch++) {
        int start = (int)end, best = start;
        end = 1 + (stretch + 1) * (last - 1) / list_limit;
        double slope =
            (at[end].cost - from.cost) / ((double)at[end].charge - (double)from.charge + 1);
        for (int i = start + 1; i < end; i++)
            if (at[i].cost - at[best].cost <
                slope * ((double)at[i].charge - (double)at[best].charge))
                best = i;
        if (start == end)
            continue;
        from = at[end - 1];
        at[kept++] = at[feasible >= start && feasible < end ? feasible : best];
    }
    at[kept++] = at[last];
    list->count = kept;
}
