#include "exact/kernel_tests.h"

#include "graph/shortest_paths.h"

enum {
    ARCS_PER_DETOUR_SEARCH = 400,
    IDLE_ASCENTS = 2
};

int steiner_root(const Kernel *kernel) {
    int root = -1;
    for (int site = 0; site < kernel->site_count; site++)
        if (kernel->charge[site] > 0) {
            if (root >= 0)
                return -1;
            root = site;
        }
    return root;
}

/* With one supply, or one demand that needs every supply, amounts do not matter. The charged site
 * with the most links then supplies one unit to each other one. */
static void simplify_charges(Kernel *kernel, const Graph *graph) {
    int64_t *charge = kernel->charge;
    int supplies = 0, demands = 0, spare = 0, root = -1;
    for (int site = 0; site < kernel->site_count; site++) {
        supplies += charge[site] > 0;
        demands += charge[site] < 0;
        spare += charge[site] > 0 && !kernel_needs(kernel, site);
        if (charge[site] && (root < 0 || graph_degree(graph, site) > graph_degree(graph, root)))
            root = site;
    }
    if (demands == 0 || (supplies > 1 && (demands > 1 || spare > 0)))
        return;
    for (int site = 0; site < kernel->site_count; site++)
        charge[site] = site == root ? supplies + demands - 1 : -(charge[site] != 0);
    kernel->surplus = 0;
}

/* The graph as the degree tests change it. */
typedef struct {
    Kernel *kernel;
    Graph *graph;
    int64_t *charge;
    int *degree;
    IntVec pending;
} Peeling;

/* Bypasses a junction with two links. */
static bool bypass(Peeling *peeling, const Arc ends[2]) {
    Kernel *kernel = peeling->kernel;
    Graph *graph = peeling->graph;
    int chain = kernel->links.count, sites[] = {ends[0].to, ends[1].to};
    int links[] = {ends[0].link, ends[1].link};
    if (sites[0] == sites[1])
        return true; /* the tidying keeps one of the two */
    if (!kernel_chain(kernel, sites[0], sites[1], links[0], links[1]))
        return false;
    for (int i = 0; i < 2; i++) {
        kernel_drop(kernel, links[i]);
        Arc *arc = graph->arcs + graph->first[sites[i]];
        while (arc->link != links[i])
            arc++;
        *arc = (Arc){sites[!i], chain, kernel->links.at[chain].cost};
    }
    return true;
}

/* A leaf that must be used takes its link, and a leaf without charge loses it. */
static bool peel(Peeling *peeling, int site) {
    Arc ends[2] = {{0}};
    int64_t charge = peeling->charge[site];
    int degree = peeling->degree[site];
    bool needed = charge < 0 || charge > peeling->kernel->surplus;
    if (degree == 0 || degree > 2 || (charge != 0 && (degree == 2 || !needed)))
        return true;
    int found = 0;
    for (const Arc *arc = graph_begin(peeling->graph, site); found < degree; arc++)
        if (kernel_has(peeling->kernel, arc->link))
            ends[found++] = *arc;
    if (degree == 2) {
        peeling->degree[site] = ends[0].to == ends[1].to ? 2 : 0;
        return bypass(peeling, ends);
    }
    peeling->degree[site] = 0;
    peeling->degree[ends[0].to]--;
    peeling->charge[ends[0].to] += charge;
    if (!needed)
        kernel_drop(peeling->kernel, ends[0].link);
    return (!needed || kernel_buy(peeling->kernel, ends[0].link)) &&
           VEC_PUSH(&peeling->pending, ends[0].to);
}

static bool test_degrees(Kernel *kernel, Graph *graph) {
    Peeling peeling = {.kernel = kernel, .graph = graph};
    peeling.charge = ARENA_NEW(&graph->arena, int64_t, kernel->site_count);
    peeling.degree = ARENA_NEW(&graph->arena, int, kernel->site_count);
    bool ok = !graph->arena.failed;
    for (int site = 0; ok && site < kernel->site_count; site++) {
        peeling.charge[site] = kernel->charge[site];
        peeling.degree[site] = graph_degree(graph, site);
        ok = VEC_PUSH(&peeling.pending, site);
    }
    while (ok && peeling.pending.count > 0)
        ok = peel(&peeling, peeling.pending.at[--peeling.pending.count]);
    VEC_FREE(&peeling.pending);
    return ok;
}

/* Drops the links of a site that a path of cheaper links replaces at no greater cost. `direct`
 * holds, plus one, the link from the site to each neighbour. Returns the work. */
static int drop_detours_from(Kernel *kernel, Paths *paths, int site, const int *direct) {
    const Graph *graph = paths->graph;
    double radius = graph_end(graph, site)[-1].cost;
    int looked = 0, most = ARCS_PER_DETOUR_SEARCH + 20 * graph_degree(graph, site);
    paths_reset(paths);
    paths_add_source(paths, site, 0);
    for (int at = paths_next(paths); at >= 0 && looked < most; at = paths_next(paths)) {
        double distance = paths->distance[at];
        if (distance >= radius)
            break;
        for (const Arc *arc = graph_begin(graph, at); arc < graph_end(graph, at); arc++) {
            double cost = direct[arc->to] ? kernel->links.at[direct[arc->to] - 1].cost : -1;
            if (distance + arc->cost <= cost && distance < cost && arc->cost < cost)
                kernel_drop(kernel, direct[arc->to] - 1);
        }
        looked += graph_degree(graph, at);
        paths_expand(paths, at);
    }
    return 2 * looked;
}

static bool drop_detours(Kernel *kernel, Graph *graph, Budget *budget) {
    Paths paths;
    int *direct = ARENA_NEW(&graph->arena, int, kernel->site_count);
    bool ok = paths_init(&paths, graph) && direct;
    for (int site = 0; ok && site < kernel->site_count && !budget->exhausted; site++) {
        for (const Arc *arc = graph_begin(graph, site); arc < graph_end(graph, site); arc++)
            direct[arc->to] = arc->link + 1;
        if (graph_degree(graph, site) > 1)
            budget_spend(budget, drop_detours_from(kernel, &paths, site, direct));
        for (const Arc *arc = graph_begin(graph, site); arc < graph_end(graph, site); arc++)
            direct[arc->to] = 0;
        ok = !paths.heap.failed;
    }
    paths_free(&paths);
    return ok;
}

/* Buys the free links, and drops those that alone reach the cutoff. */
static bool test_costs(Kernel *kernel) {
    double cutoff = kernel_cutoff(kernel);
    bool ok = true;
    for (int i = 0; ok && i < kernel->links.count; i++)
        if (kernel->links.at[i].cost == 0)
            ok = kernel_buy(kernel, i);
        else if (kernel->links.at[i].cost >= cutoff)
            kernel_drop(kernel, i);
    return ok;
}

typedef enum {
    TEST_COSTS,
    TEST_DEGREES,
    TEST_DETOURS,
    TEST_BOTTLENECKS,
    TEST_NEAREST,
    TEST_ASCENT
} Test;

static bool run_test(Kernel *kernel, Graph *graph, Test test, int turn, Budget *budget) {
    simplify_charges(kernel, graph);
    switch (test) {
    case TEST_COSTS:
        return test_costs(kernel);
    case TEST_DEGREES:
        return test_degrees(kernel, graph);
    case TEST_DETOURS:
        return drop_detours(kernel, graph, budget);
    case TEST_BOTTLENECKS:
        return drop_by_bottlenecks(kernel, graph, budget);
    case TEST_NEAREST:
        return buy_nearest_links(kernel, graph, budget);
    default:
        return drop_by_ascent(kernel, graph, turn, budget);
    }
}

static bool apply(Kernel *kernel, Test test, int turn, Budget *budget) {
    if (kernel->stranded || kernel->site_count == 0 || budget_exhausted(budget) ||
        (test >= TEST_BOTTLENECKS && steiner_root(kernel) < 0))
        return true;
    Graph graph;
    int before = kernel->links.count;
    bool ok = kernel_graph(kernel, &graph) && run_test(kernel, &graph, test, turn, budget);
    bool changed = kernel->links.count != before;
    graph_free(&graph);
    for (int i = 0; !changed && i < before; i++)
        changed = !kernel_has(kernel, i);
    budget_spend(budget, (changed ? 10 : 2) * (int64_t)before + kernel->site_count);
    return ok && (!changed || kernel_tidy(kernel));
}

static bool shrank(const Kernel *kernel, int links_before) {
    return kernel->links.count < links_before - links_before / 100;
}

bool reduce_kernel(Kernel *kernel, Budget *budget) {
    static const Test cheap_tests[] = {TEST_BOTTLENECKS, TEST_DEGREES, TEST_NEAREST};
    bool ok = apply(kernel, TEST_COSTS, 0, budget);
    bool metric = problem_is_metric(kernel->run->problem);
    if (!problem_is_graph(kernel->run->problem) && steiner_root(kernel) < 0)
        return ok;
    for (int turn = 0, idle = 0; ok && idle < IDLE_ASCENTS; turn++) {
        int start = kernel->links.count, before = 0;
        do {
            before = kernel->links.count;
            for (int i = 0; ok && i < COUNT_OF(cheap_tests); i++)
                ok = apply(kernel, cheap_tests[i], turn, budget);
        } while (ok && shrank(kernel, before));
        if (idle == 0 && (!metric || turn > 0))
            ok = ok && apply(kernel, TEST_DETOURS, turn, budget);
        ok = ok && apply(kernel, TEST_ASCENT, turn, budget);
        idle = shrank(kernel, start) ? 0 : idle + 1;
    }
    return ok && apply(kernel, TEST_DEGREES, 0, budget);
}
