#include "bound/kmst_bound.h"

#include "bound/combinatorial.h"
#include "bound/quota.h"
#include "geom/candidates.h"

enum {
    NEIGHBOURS = 10
};

/* Makes the weights supplies, in units so large that the charges of `required` sites fit. Rounding
 * them up and the quota down only lets in more trees. Returns the quota, and sets the total. */
static int64_t set_supplies(const KmstQuery *query, int required, int64_t *charge, int64_t *total) {
    int64_t quota = MAX(query->quota, 0);
    for (int64_t unit = 1;; unit *= 2) {
        *total = 0;
        for (int site = 0; site < query->space->site_count; site++) {
            int64_t weight = MIN(query->weight[site], quota);
            charge[site] = weight / unit + (weight % unit > 0);
            *total += charge[site];
        }
        if (*total < INT64_MAX / (required + 2))
            return quota / unit;
    }
}

/* The first required site demands the quota, and also the supply of each other one, which is more
 * than all the rest can spare. */
static void set_required(const KmstQuery *query, int64_t quota, int64_t spare, int64_t *charge) {
    int root = -1;
    for (int site = 0; site < query->space->site_count; site++) {
        if (!query->required[site])
            continue;
        if (root < 0) {
            root = site;
            charge[root] = -quota;
        } else {
            charge[site] = spare + 1;
            charge[root] -= spare + 1;
        }
    }
}

static bool bound_unrooted(Run *run, const Graph *graph, int64_t quota, Budget *budget) {
    Network network;
    bool ok = network_build(&network, run->problem, graph, budget);
    if (network.complete) {
        network_set_demand(&network, quota);
        double price, bound;
        ok = price_quota(run, &network, &price, &bound, budget);
    }
    network_free(&network);
    return ok;
}

bool bound_kmst_query(const KmstQuery *query, Budget *budget, double *bound) {
    Problem problem = *query->space;
    int required = 0;
    for (int site = 0; site < problem.site_count; site++)
        required += query->required[site];
    problem.charge = calloc((size_t)problem.site_count + 1, sizeof *problem.charge);
    if (!problem.charge)
        return false;
    int64_t total, quota = set_supplies(query, required, problem.charge, &total);
    *bound = total < quota ? INFINITY : 0;
    bool ok = true;
    if (total >= quota && (quota > 0 || required > 1)) {
        set_required(query, quota, total - quota, problem.charge);
        RunOptions options = {.threads = 1, .seed = (int64_t)query->seed};
        Run run;
        Graph graph;
        run_init(&run, &problem, &options, budget_slice(budget, WORK_UNLIMITED));
        run.cost = query->cutoff;
        ok = candidate_graph(&graph, &problem, NEIGHBOURS, 1) &&
             (required ? bound_without_layouts(&run, &graph, &run.budget)
                       : bound_unrooted(&run, &graph, quota, &run.budget));
        *bound = run_bound(&run);
        budget_settle(budget, &run.budget);
        graph_free(&graph);
        run_free(&run);
    }
    free(problem.charge);
    return ok;
}
