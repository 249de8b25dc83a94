#include "approx/surplus.h"

#include <string.h>

#include "approx/primal_dual.h"
#include "base/sum.h"

static bool solve_with_hub(const Problem *problem, const Graph *graph, double guess, Budget *budget,
                           BalancedForest *forest) {
    int hub = problem->site_count;
    int64_t surplus = problem_total_charge(problem);
    int64_t *charge = calloc((size_t)hub + 1, sizeof *charge);
    LinkList links = {0};
    Graph joined = {0};
    bool ok = charge && links_copy(&links, &graph->links);
    for (int site = 0; ok && surplus > 0 && site < hub; site++)
        if (problem->charge[site] > 0)
            ok = VEC_PUSH(&links, (Link){site, hub, guess / (double)surplus});
    if (ok) {
        memcpy(charge, problem->charge, sizeof *charge * (size_t)hub);
        charge[hub] = -surplus;
    }
    ok = ok && graph_build(&joined, hub + 1, &links) &&
         balanced_forest(problem, &joined, charge, budget, forest);
    graph_free(&joined);
    VEC_FREE(&links);
    free(charge);
    return ok;
}

/* A guess that fails is below the optimum, so the one that holds is below twice the optimum. */
bool gather_surplus(const Problem *problem, const Graph *graph, Budget *budget, LinkList *links,
                    double *bound) {
    bool ok = true, done = false, balanced = problem_total_charge(problem) == 0;
    double guess = balanced ? 0 : *bound;
    while (ok && !done) {
        BalancedForest forest = {0};
        ok = solve_with_hub(problem, graph, guess, budget, &forest);
        done = balanced || links_cost(&forest.layout) <= 4 * guess || budget_exhausted(budget);
        *bound = fmax(*bound, add_down(forest.bound, -guess * (1 + FORMULA_ERROR)));
        guess = fmax(2 * guess, *bound);
        SWAP(LinkList, *links, forest.layout);
        VEC_FREE(&forest.layout);
    }
    int kept = 0;
    for (int i = 0; i < links->count; i++)
        if (MAX(links->at[i].u, links->at[i].v) < problem->site_count)
            links->at[kept++] = links->at[i];
    links->count = kept;
    return ok;
}
