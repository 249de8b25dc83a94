#include "exact/kernel.h"

#include <string.h>

#include "base/sort.h"
#include "base/union_find.h"
#include "core/solution_data.h"

enum {
    PRUNING_LIST_LIMIT = 32
};

int64_t kernel_size(const Problem *problem) {
    int64_t sites = problem_is_graph(problem) ? 0 : problem->site_count;
    return problem->links.count + sites * (sites - 1) / 2;
}

static bool list_links(LinkList *links, const Problem *problem) {
    if (!VEC_RESERVE(links, kernel_size(problem)) || !links_append(links, &problem->links))
        return false;
    for (int u = 0; !problem_is_graph(problem) && u < problem->site_count; u++)
        for (int v = u + 1; v < problem->site_count; v++)
            links->at[links->count++] = (Link){u, v, problem_cost(problem, u, v)};
    return true;
}

bool kernel_init(Kernel *kernel, Run *run) {
    const Problem *problem = run->problem;
    *kernel = (Kernel){.run = run, .site_count = problem->site_count, .dp = tree_dp_new()};
    kernel->charge = ARENA_NEW(&kernel->arena, int64_t, problem->site_count);
    kernel->merged = sets_new(&kernel->arena, problem->site_count);
    if (!kernel->dp || kernel->arena.failed || !list_links(&kernel->given, problem) ||
        !links_copy(&kernel->links, &kernel->given) ||
        !VEC_RESERVE(&kernel->origin, kernel->given.count))
        return false;
    memcpy(kernel->charge, problem->charge, sizeof(int64_t) * (size_t)problem->site_count);
    for (; kernel->origin.count < kernel->given.count; kernel->origin.count++)
        kernel->origin.at[kernel->origin.count] = kernel->origin.count;
    return kernel_tidy(kernel);
}

void kernel_free(Kernel *kernel) {
    VEC_FREE(&kernel->links);
    VEC_FREE(&kernel->origin);
    VEC_FREE(&kernel->given);
    VEC_FREE(&kernel->chains);
    VEC_FREE(&kernel->bought);
    tree_dp_free(kernel->dp);
    arena_free(&kernel->arena);
}

int count_sites(const Kernel *kernel, int sign) {
    int count = 0;
    for (int site = 0; site < kernel->site_count; site++)
        count += (kernel->charge[site] > 0) - (kernel->charge[site] < 0) == sign;
    return count;
}

double total_demand(const Kernel *kernel) {
    int64_t total = 0;
    for (int site = 0; site < kernel->site_count; site++)
        total += MIN(kernel->charge[site], 0);
    return -(double)total;
}

bool kernel_buy(Kernel *kernel, int link) {
    Link bought = kernel->links.at[link];
    kernel_drop(kernel, link);
    if (sets_join(kernel->merged, bought.u, bought.v) < 0)
        return true;
    kernel->bought_cost += bought.cost;
    return VEC_PUSH(&kernel->bought, kernel->origin.at[link]);
}

bool kernel_chain(Kernel *kernel, int u, int v, int first, int second) {
    Link link = {u, v, kernel->links.at[first].cost + kernel->links.at[second].cost};
    Chain chain = {kernel->origin.at[first], kernel->origin.at[second]};
    return VEC_PUSH(&kernel->links, link) &&
           VEC_PUSH(&kernel->origin, kernel->given.count + kernel->chains.count) &&
           VEC_PUSH(&kernel->chains, chain);
}

/* Gives each group of merged sites a number, or -1 if its connected part has no demand. */
static void renumber_sites(Kernel *kernel, int *number, int *parts, int64_t *total) {
    int count = kernel->site_count, kept = 0;
    int64_t *charge = kernel->charge;
    memcpy(parts, kernel->merged, sizeof *parts * (size_t)count);
    for (int i = 0; i < kernel->links.count; i++)
        if (kernel_has(kernel, i))
            sets_join(parts, kernel->links.at[i].u, kernel->links.at[i].v);
    for (int site = 0; site < count; site++) {
        int leader = sets_find(kernel->merged, site);
        if (leader != site) {
            charge[leader] += charge[site];
            charge[site] = 0;
        }
    }
    bool *needy = (bool *)(total + count);
    for (int site = 0; site < count; site++) {
        total[sets_find(parts, site)] += charge[site];
        needy[sets_find(parts, site)] |= charge[site] < 0;
    }
    for (int site = 0; site < count; site++) {
        kernel->stranded |= total[site] < 0;
        number[site] = kernel->merged[site] < 0 && needy[sets_find(parts, site)] ? kept++ : -1;
        if (number[site] >= 0)
            charge[number[site]] = charge[site];
    }
    for (int site = 0; site < count; site++)
        number[site] = number[sets_find(kernel->merged, site)];
    sets_reset(kernel->merged, kept);
    kernel->site_count = kept;
    kernel->surplus = 0;
    for (int site = 0; site < kept; site++)
        kernel->surplus += charge[site];
}

/* Drops loops, and all but the cheapest of parallel links. */
static void drop_parallel_links(Kernel *kernel, int *next, int *first, int *kept) {
    Link *links = kernel->links.at;
    for (int site = 0; site < kernel->site_count; site++)
        first[site] = kept[site] = -1;
    for (int i = kernel->links.count - 1; i >= 0; i--) {
        if (links[i].u == links[i].v || links[i].u < 0)
            kernel_drop(kernel, i);
        if (kernel_has(kernel, i)) {
            next[i] = first[links[i].u];
            first[links[i].u] = i;
        }
    }
    for (int site = 0; site < kernel->site_count; site++)
        for (int i = first[site]; i >= 0; i = next[i]) {
            int twin = kept[links[i].v];
            bool parallel = twin >= 0 && links[twin].u == site;
            if (parallel && links[twin].cost <= links[i].cost) {
                kernel_drop(kernel, i);
                continue;
            }
            if (parallel)
                kernel_drop(kernel, twin);
            kept[links[i].v] = i;
        }
}

/* Sorts the links by cost, and forgets the dropped ones. */
static bool sort_links(Kernel *kernel, Arena *arena, int *order) {
    int count = 0;
    double *costs = ARENA_NEW(arena, double, kernel->links.count);
    Link *links = ARENA_NEW(arena, Link, kernel->links.count);
    int *origin = ARENA_NEW(arena, int, kernel->links.count);
    for (int i = 0; !arena->failed && i < kernel->links.count; i++)
        if (kernel_has(kernel, i)) {
            links[count] = kernel->links.at[i];
            origin[count] = kernel->origin.at[i];
            costs[count++] = kernel->links.at[i].cost;
        }
    if (arena->failed || !sort_order(costs, count, order))
        return false;
    for (int i = 0; i < count; i++) {
        kernel->links.at[i] = links[order[i]];
        kernel->origin.at[i] = origin[order[i]];
    }
    kernel->links.count = kernel->origin.count = count;
    return true;
}

bool kernel_tidy(Kernel *kernel) {
    Arena arena = {0};
    int *number = ARENA_NEW(&arena, int, kernel->site_count);
    int *spare = ARENA_NEW(&arena, int, kernel->site_count);
    int64_t *total = ARENA_NEW(&arena, int64_t, 2 * (size_t)kernel->site_count);
    int *order = ARENA_NEW(&arena, int, kernel->links.count);
    bool ok = !arena.failed;
    if (ok) {
        renumber_sites(kernel, number, spare, total);
        for (int i = 0; i < kernel->links.count; i++) {
            Link *link = &kernel->links.at[i];
            int u = number[link->u], v = number[link->v];
            *link = (Link){MIN(u, v), MAX(u, v), link->cost};
        }
        drop_parallel_links(kernel, order, number, spare);
        ok = sort_links(kernel, &arena, order);
    }
    arena_free(&arena);
    return ok;
}

bool kernel_graph(const Kernel *kernel, Graph *graph) {
    *graph = (Graph){.site_count = kernel->site_count};
    int *first = graph->first = ARENA_NEW(&graph->arena, int, kernel->site_count + 2);
    graph->arcs = ARENA_NEW(&graph->arena, Arc, 2 * (size_t)kernel->links.count);
    if (graph->arena.failed)
        return false;
    for (int arc = 0; arc < 2 * kernel->links.count; arc++)
        first[arc_tail(kernel, arc) + 2]++;
    for (int site = 0; site < kernel->site_count; site++)
        first[site + 2] += first[site + 1];
    for (int arc = 0; arc < 2 * kernel->links.count; arc++)
        graph->arcs[first[arc_tail(kernel, arc) + 1]++] =
            (Arc){arc_head(kernel, arc), arc / 2, kernel->links.at[arc / 2].cost};
    return true;
}

/* Whether sums of costs are whole numbers, small enough for rounding errors to stay far below 1. */
static bool counts_in_units(const Kernel *kernel, double cost) {
    return kernel->run->problem->whole_costs && cost < 0.01 / OPTIMALITY_TOLERANCE;
}

/* The bound that would end the run. */
static double goal(const Kernel *kernel) {
    double cost = run_cost(kernel->run), enough = cost / (1 + kernel->run->options->epsilon);
    return counts_in_units(kernel, cost) ? ceil(enough) : enough * (1 - OPTIMALITY_TOLERANCE / 2);
}

double kernel_cutoff(const Kernel *kernel) {
    double bound = goal(kernel);
    if (kernel->run->problem->whole_costs)
        bound = fmin(bound, ceil(bound) - 1 + fmax(0.02, bound * 2 * OPTIMALITY_TOLERANCE));
    return bound - kernel->bought_cost;
}

void kernel_raise_bound(const Kernel *kernel, double bound) {
    /* The run's cost may fall at any moment, so the goal is read last. */
    bool closed = bound >= kernel_cutoff(kernel);
    run_raise_bound(kernel->run,
                    fmin(goal(kernel), closed ? INFINITY : bound + kernel->bought_cost));
}

/* Appends the problem's links that these origins stand for, and empties the list. */
static bool expand(const Kernel *kernel, IntVec *origins, LinkList *layout) {
    bool ok = true;
    while (ok && origins->count > 0) {
        int origin = origins->at[--origins->count];
        if (origin < kernel->given.count) {
            ok = VEC_PUSH(layout, kernel->given.at[origin]);
        } else {
            Chain chain = kernel->chains.at[origin - kernel->given.count];
            ok = VEC_PUSH(origins, chain.first) && VEC_PUSH(origins, chain.second);
        }
    }
    return ok;
}

/* Offers the tree DP's choice from a forest of the problem's own links and charges. */
static bool offer_best_part(Kernel *kernel, LinkList *forest) {
    const Problem *problem = kernel->run->problem;
    TreeDpInput input = {problem->site_count, problem->charge,    forest->at,
                         forest->count,       PRUNING_LIST_LIMIT, INFINITY};
    TreeDpResult result;
    if (!tree_dp_solve(kernel->dp, &input, &result))
        return false;
    if (isinf(result.cost))
        return true;
    if (result.cost < links_cost(forest)) {
        forest->count = 0;
        for (int i = 0; i < input.link_count; i++)
            if (result.kept[i])
                forest->at[forest->count++] = forest->at[i];
    }
    return run_offer(kernel->run, forest);
}

bool kernel_offer(Kernel *kernel, const int *links, int count) {
    IntVec origins = {0};
    LinkList layout = {0};
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = VEC_PUSH(&origins, kernel->origin.at[links[i]]);
    for (int i = 0; ok && i < kernel->bought.count; i++)
        ok = VEC_PUSH(&origins, kernel->bought.at[i]);
    ok = ok && expand(kernel, &origins, &layout) &&
         links_keep_spanning_forest(&layout, kernel->run->problem->site_count) &&
         offer_best_part(kernel, &layout);
    VEC_FREE(&origins);
    VEC_FREE(&layout);
    return ok;
}
