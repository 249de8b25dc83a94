/* Local search with weights on the rows, after Gao, Yao, Weise and Li, "An efficient local search
 * heuristic with row weighting for the unicost set covering problem" (2015). The rows are demands,
 * and a junction covers those next to it. */
#include "search/paths/cover.h"

#include <math.h>

#include "base/union_find.h"

enum {
    LEAST_ROWS_A_JUNCTION = 4, /* on average over the rows' arcs */
    SAMPLE = 40,               /* of the chosen junctions, from which one is dropped */
    PATIENCE = 300,            /* steps without a cover, after which it may grow again */
    DISFAVOUR = 4              /* the factor on the links of the other junctions */
};

typedef struct {
    const Graph *graph;
    Random *random;
    /* For each site: */
    int *weight;  /* 0 unless it is a row; it rises while the row is not covered */
    int *covered; /* by how many of the chosen junctions */
    int *place;   /* of an open row, in that list */
    int *changed; /* the step at which a junction last came or went */
    int *sets;    /* scratch */
    bool *is_chosen;
    int *open, open_count;
    int *chosen, chosen_count;
    int step;
    int64_t work;
    Arena arena;
} Cover;

static bool is_row(const PathNetwork *network, int site) {
    const Graph *graph = network->graph;
    for (const Arc *arc = graph_begin(graph, site); arc < graph_end(graph, site); arc++)
        if (network->charge[arc->to] != 0)
            return false;
    return network->charge[site] < 0 && graph_degree(graph, site) > 0;
}

bool cover_may_help(const PathNetwork *network) {
    const Graph *graph = network->graph;
    int64_t rows = 0, arcs = 0, pairs = 0;
    for (int i = 0; i < network->charged.count; i++)
        rows += is_row(network, network->charged.at[i]);
    for (int site = 0; site < graph->site_count; site++) {
        int64_t demands = 0;
        for (const Arc *arc = graph_begin(graph, site); arc < graph_end(graph, site); arc++)
            demands += network->charge[site] == 0 && network->charge[arc->to] < 0;
        arcs += demands;
        pairs += demands * demands;
    }
    return 2 * rows > network->charged.count && arcs >= 2 * rows &&
           pairs >= LEAST_ROWS_A_JUNCTION * arcs;
}

static void open_row(Cover *cover, int row) {
    cover->open[cover->place[row] = cover->open_count++] = row;
}

static void toggle(Cover *cover, int junction) {
    const Graph *graph = cover->graph;
    bool comes = cover->is_chosen[junction] ^= true;
    cover->changed[junction] = cover->step;
    for (const Arc *arc = graph_begin(graph, junction); arc < graph_end(graph, junction); arc++) {
        int row = arc->to;
        if (cover->weight[row] == 0)
            continue;
        cover->covered[row] += comes ? 1 : -1;
        if (cover->covered[row] == 0) {
            open_row(cover, row);
        } else if (comes && cover->covered[row] == 1) {
            int last = cover->open[--cover->open_count];
            cover->open[cover->place[last] = cover->place[row]] = last;
        }
    }
}

/* What toggling a junction gains in weight. Ties go to the one that has rested longest, and one
 * that has just changed comes last. */
static double merit(Cover *cover, int junction) {
    const Graph *graph = cover->graph;
    int chosen = cover->is_chosen[junction], rest = cover->step - cover->changed[junction];
    int64_t sum = 0;
    for (const Arc *arc = graph_begin(graph, junction); arc < graph_end(graph, junction); arc++)
        sum += cover->covered[arc->to] == chosen ? cover->weight[arc->to] : 0;
    cover->work += 2 + graph_degree(graph, junction) / 3;
    return rest < 2 ? -DBL_MAX : (double)(chosen ? -sum : sum) - 1.0 / rest;
}

static void drop_junction(Cover *cover) {
    int best = 0, count = cover->chosen_count;
    double most = -INFINITY;
    for (int i = 0; i < MIN(count, SAMPLE); i++) {
        int place = count <= SAMPLE ? i : random_below(cover->random, count);
        double value = merit(cover, cover->chosen[place]);
        best = value > most ? place : best;
        most = MAX(most, value);
    }
    toggle(cover, cover->chosen[best]);
    cover->chosen[best] = cover->chosen[--cover->chosen_count];
}

static void cover_open_row(Cover *cover) {
    const Graph *graph = cover->graph;
    int row = cover->open[random_below(cover->random, cover->open_count)], best = 0;
    double most = -INFINITY;
    for (const Arc *arc = graph_begin(graph, row); arc < graph_end(graph, row); arc++) {
        double value = merit(cover, arc->to);
        best = value > most ? arc->to : best;
        most = MAX(most, value);
    }
    toggle(cover, cover->chosen[cover->chosen_count++] = best);
}

/* Of the chosen junctions, as their neighbours connect them. */
static int count_pieces(Cover *cover) {
    const Graph *graph = cover->graph;
    int pieces = 0;
    sets_reset(cover->sets, graph->site_count);
    for (const int *at = cover->chosen; at < cover->chosen + cover->chosen_count; at++)
        for (const Arc *arc = graph_begin(graph, *at); arc < graph_end(graph, *at);
             arc++, cover->work++)
            if (cover->weight[arc->to] > 0 || cover->is_chosen[arc->to])
                sets_join(cover->sets, *at, arc->to);
    for (int site = 0; site < graph->site_count; site++)
        pieces += cover->sets[site] < -1;
    cover->work += graph->site_count / 4;
    return pieces;
}

/* Each row takes its cheapest link to a chosen junction. Each of those, and each of their pieces,
 * adds about one such link. */
static double estimate_cost(Cover *cover, const IntVec *charged) {
    double sum = 0;
    int rows = 0;
    for (int i = 0; i < charged->count; i++) {
        if (cover->weight[charged->at[i]] == 0)
            continue;
        const Arc *arc = graph_begin(cover->graph, charged->at[i]);
        for (; !cover->is_chosen[arc->to]; arc++)
            cover->work++;
        sum += arc->cost;
        rows++;
    }
    cover->work += charged->count;
    return sum * (1 + (double)(cover->chosen_count + count_pieces(cover)) / MAX(rows, 1));
}

/* After each cover it tries for one with a junction less. `best` gets the cheapest. */
static bool seek_covers(Cover *cover, Searcher *searcher, int64_t work, IntVec *best) {
    Budget *budget = searcher->budget;
    int64_t end = budget->work + work;
    double least = INFINITY;
    bool ok = true;
    for (int size = INT32_MAX, idle = 0;
         ok && budget->work < end && budget_spend(budget, cover->work); cover->step++) {
        cover->work = 10;
        if (cover->open_count == 0) {
            double cost = estimate_cost(cover, &searcher->network->charged);
            IntVec chosen = {cover->chosen, cover->chosen_count, 0};
            ok = cost >= least || VEC_COPY(best, &chosen);
            least = MIN(least, cost);
            size = MAX(1, cover->chosen_count - (idle < PATIENCE));
            idle = 0;
        }
        while (cover->chosen_count > 0 && (cover->chosen_count >= size || cover->open_count == 0))
            drop_junction(cover);
        cover_open_row(cover);
        for (int i = 0; size < INT32_MAX && i < cover->open_count; i++)
            cover->weight[cover->open[i]]++;
        size += size < INT32_MAX && ++idle % PATIENCE == 0;
    }
    return ok;
}

bool cover_set_costs(Searcher *searcher, int64_t work) {
    const PathNetwork *network = searcher->network;
    const Graph *graph = network->graph;
    int count = graph->site_count;
    Cover cover = {.graph = graph, .random = searcher->random, .step = 2};
    int **arrays[] = {&cover.weight, &cover.covered, &cover.place, &cover.changed,
                      &cover.open,   &cover.chosen,  &cover.sets};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        *arrays[i] = ARENA_NEW(&cover.arena, int, count);
    cover.is_chosen = ARENA_NEW(&cover.arena, bool, count);
    IntVec best = {0};
    bool ok = !cover.arena.failed;
    for (int site = 0; ok && site < count; site++)
        if ((cover.weight[site] = is_row(network, site)))
            open_row(&cover, site);
    ok = ok && (cover.open_count == 0 || seek_covers(&cover, searcher, work, &best));
    for (int site = 0; site < count; site++)
        searcher->factors[site] = network->charge[site] == 0 ? DISFAVOUR : 1;
    for (int i = 0; i < best.count; i++)
        searcher->factors[best.at[i]] = 1;
    searcher_scale_costs(searcher);
    VEC_FREE(&best);
    arena_free(&cover.arena);
    return ok;
}
