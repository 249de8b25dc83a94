/* The instance as the exact search sees it: every link that may matter, listed, and shrinking as
 * reductions drop, buy and merge links. It keeps this promise: if the problem has a layout below
 * the cutoff, then the bought links and some layout of the kernel make an optimal one.
 *
 * Costs, cutoffs and bounds here leave out the bought links. */
#ifndef GP2P_EXACT_KERNEL_H
#define GP2P_EXACT_KERNEL_H

#include "core/graph.h"
#include "core/run.h"
#include "graph/tree_dp.h"

typedef struct {
    int first, second;
} Chain;

typedef struct {
    Run *run;
    int site_count;
    int64_t *charge;
    int64_t surplus; /* the total charge */
    /* After kernel_tidy: cheapest first, each pair once, with u < v. */
    LinkList links;
    /* What each link stands for: an index in `given`, or given.count plus an index in `chains`. */
    IntVec origin;
    LinkList given;
    VEC(Chain) chains;
    IntVec bought; /* origins */
    double bought_cost;
    int *merged;   /* a union-find of the sites that bought links have joined since the tidying */
    bool stranded; /* some demand cannot be served: nothing lies below the cutoff */
    TreeDp *dp;
    Arena arena;
} Kernel;

/* How many links the kernel of a problem starts with. */
int64_t kernel_size(const Problem *problem);

/* Functions that return bool return false without memory. The run must hold a layout. Free the
 * kernel either way. */
bool kernel_init(Kernel *kernel, Run *run);
void kernel_free(Kernel *kernel);

/* The number of sites whose charge has this sign. */
int count_sites(const Kernel *kernel, int sign);

double total_demand(const Kernel *kernel);

/* Whether every layout uses the site. */
static inline bool kernel_needs(const Kernel *kernel, int site) {
    return kernel->charge[site] < 0 || kernel->charge[site] > kernel->surplus;
}

/* These changes leave the numbers of sites and links alone until kernel_tidy. */
static inline void kernel_drop(Kernel *kernel, int link) {
    kernel->links.at[link].cost = INFINITY;
}
static inline bool kernel_has(const Kernel *kernel, int link) {
    return kernel->links.at[link].cost < INFINITY;
}
bool kernel_buy(Kernel *kernel, int link);
/* Adds a link from u to v that stands for two others. */
bool kernel_chain(Kernel *kernel, int u, int v, int first, int second);
bool kernel_tidy(Kernel *kernel);

/* Adjacency lists in which arcs carry the kernel's link numbers. graph->links stays empty. */
bool kernel_graph(const Kernel *kernel, Graph *graph);

/* Only layouts that cost less than this are of interest, given the run's best and its epsilon. */
double kernel_cutoff(const Kernel *kernel);
/* Tells the run that no layout of the kernel costs less than this. */
void kernel_raise_bound(const Kernel *kernel, double bound);

/* Offers the run the best layout within these links and the bought ones, if they are feasible. */
bool kernel_offer(Kernel *kernel, const int *links, int count);

/* The two directions of link i are arcs 2i, from u to v, and 2i + 1. */
static inline int arc_tail(const Kernel *kernel, int arc) {
    return arc & 1 ? kernel->links.at[arc / 2].v : kernel->links.at[arc / 2].u;
}

static inline int arc_head(const Kernel *kernel, int arc) {
    return arc_tail(kernel, arc ^ 1);
}

/* The arc that runs against one in a site's list. */
static inline int arc_into(const Arc *arc, int site) {
    return 2 * arc->link + (site < arc->to);
}

#endif
