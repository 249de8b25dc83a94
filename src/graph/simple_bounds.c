#include "graph/simple_bounds.h"

#include <float.h>

#include "base/sort.h"
#include "base/sum.h"
#include "base/union_find.h"

bool bottleneck_cost(const LinkList *links, const int64_t *charge, int site_count, double *nu) {
    Arena arena = {0};
    LinkList sorted = {0};
    int *sets = sets_new(&arena, site_count), short_count = 0;
    int64_t *total = ARENA_NEW(&arena, int64_t, site_count);
    bool ok = !arena.failed && links_copy(&sorted, links) && links_sort(&sorted);
    for (int site = 0; ok && site < site_count; site++) {
        total[site] = charge[site];
        short_count += charge[site] < 0;
    }
    *nu = 0;
    for (int i = 0; short_count > 0 && i < sorted.count; i++) {
        int a = sets_find(sets, sorted.at[i].u), b = sets_find(sets, sorted.at[i].v);
        if (a == b)
            continue;
        int64_t sum = total[a] + total[b];
        short_count += (sum < 0) - (total[a] < 0) - (total[b] < 0);
        total[sets_join(sets, a, b)] = sum;
        *nu = sorted.at[i].cost;
    }
    *nu = short_count > 0 ? INFINITY : *nu;
    VEC_FREE(&sorted);
    arena_free(&arena);
    return ok;
}

double cheapest_link(const Graph *graph, int site) {
    if (graph_degree(graph, site) == 0)
        return INFINITY;
    return fmin(graph_begin(graph, site)->cost, graph->reach ? graph->reach[site] : INFINITY);
}

double entry_bound(const Problem *problem, const Graph *graph) {
    Sum bound = {0};
    for (int site = 0; site < problem->site_count; site++)
        if (problem->charge[site] < 0)
            sum_add(&bound, cheapest_link(graph, site));
    return sum_lower(bound);
}

/* A fractional knapsack cover: the supplies with the cheapest links for their size go first. */
static bool raise_to_exit_bound(const Problem *problem, const Graph *graph, double *bound) {
    Arena arena = {0};
    double *rate = ARENA_NEW(&arena, double, problem->site_count);
    int *order = ARENA_NEW(&arena, int, problem->site_count);
    int64_t wanted = 0;
    Sum cost = {0};
    for (int site = 0; !arena.failed && site < problem->site_count; site++) {
        int64_t charge = problem->charge[site];
        wanted -= MIN(charge, 0);
        rate[site] = charge > 0 ? cheapest_link(graph, site) / (double)charge : INFINITY;
        rate[site] = rate[site] < DBL_MIN ? 0 : rate[site]; /* where rounding is coarse */
    }
    bool ok = !arena.failed && sort_order(rate, problem->site_count, order);
    for (int i = 0; ok && i < problem->site_count && isfinite(rate[order[i]]); i++) {
        int64_t taken = MIN(wanted, problem->charge[order[i]]);
        sum_add_rounded(&cost, rate[order[i]] * (double)taken);
        wanted -= taken;
    }
    *bound = fmax(*bound, sum_lower(cost));
    arena_free(&arena);
    return ok;
}

bool simple_bound(const Problem *problem, const Graph *graph, double *bound) {
    LinkList links = {0};
    bool ok = links_copy(&links, &graph->links);
    /* The candidates hold a spanning tree that is minimal by distance, not always by cost. */
    for (int i = 0; ok && graph->reach && i < links.count; i++) {
        double distance = problem_distance(problem, links.at[i].u, links.at[i].v);
        if (links.at[i].v < problem->first_pendant)
            links.at[i].cost = fmin(links.at[i].cost, problem_least_cost(problem, distance));
    }
    ok = ok && links_append(&links, &graph->blocked) &&
         bottleneck_cost(&links, problem->charge, problem->site_count, bound);
    if (ok)
        *bound = fmax(*bound, entry_bound(problem, graph));
    VEC_FREE(&links);
    return ok && raise_to_exit_bound(problem, graph, bound);
}
