#include "search/paths/reductions.h"

#include <math.h>

enum {
    DETOUR_ARCS = 12 /* the cheapest of a site's arcs, which detours may use */
};

typedef struct {
    const PathNetwork *network;
    const Graph *graph;
    int *fate;
    Link *links;
    int *degree;
    int64_t *charge; /* with that of the leaves that a site has taken in */
    int *stack, height;
} Reducer;

static const Arc *detour_end(const Graph *graph, int site) {
    return graph_begin(graph, site) + MIN(graph_degree(graph, site), DETOUR_ARCS);
}

/* In a Steiner tree a detour through a terminal counts as its longer link only: when the direct
 * link is cut, the terminal is on one side, and one link of the detour joins it to the other. */
static int64_t drop_long_links(Reducer *reducer, int site, double *detour) {
    const Graph *graph = reducer->graph;
    const Arc *begin = graph_begin(graph, site), *end = graph_end(graph, site);
    int64_t work = 1 + end - begin;
    for (const Arc *arc = begin; arc < end; arc++)
        detour[arc->to] = INFINITY;
    for (const Arc *out = begin; out < detour_end(graph, site) && out->cost < end[-1].cost; out++) {
        bool terminal = reducer->network->single_supply && reducer->charge[out->to] != 0;
        const Arc *on = graph_begin(graph, out->to), *last = detour_end(graph, out->to);
        for (work += (last - on) / 2; on < last; on++) {
            double cost = terminal ? MAX(out->cost, on->cost) : out->cost + on->cost;
            detour[on->to] = MIN(detour[on->to], cost);
        }
    }
    for (const Arc *arc = begin; arc < end; arc++)
        if (detour[arc->to] < arc->cost)
            reducer->fate[arc->link] = FATE_DROPPED;
    return work;
}

/* The link that stands for this one, or its fate if it is gone. */
static int standing_link(Reducer *reducer, int link) {
    int *fate = reducer->fate;
    while (fate[link] >= 0 && fate[link] != link)
        link = fate[fate[link]] >= 0 ? (fate[link] = fate[fate[link]]) : fate[link];
    return fate[link];
}

/* Fills in the links of a site that has one or two. */
static void find_links(Reducer *reducer, int site, int links[2]) {
    const Arc *arc = graph_begin(reducer->graph, site);
    for (int count = 0; count < reducer->degree[site]; arc++) {
        int link = standing_link(reducer, arc->link);
        if (link >= 0)
            links[count++] = link;
    }
}

static int other_end(const Reducer *reducer, int link, int site) {
    return reducer->links[link].u ^ reducer->links[link].v ^ site;
}

static void lose_links(Reducer *reducer, int site, int count) {
    reducer->degree[site] -= count;
    if (reducer->degree[site] <= 2)
        reducer->stack[reducer->height++] = site;
}

static void reduce_leaf(Reducer *reducer, int site, int link) {
    int64_t charge = reducer->charge[site];
    if (charge > 0 && !reducer->network->balanced)
        return;
    int neighbour = other_end(reducer, link, site);
    reducer->fate[link] = charge == 0 ? FATE_DROPPED : FATE_BOUGHT;
    reducer->charge[neighbour] += charge;
    reducer->degree[site] = 0;
    lose_links(reducer, neighbour, 1);
}

static void bypass(Reducer *reducer, int site, const int links[2]) {
    int u = other_end(reducer, links[0], site), v = other_end(reducer, links[1], site);
    reducer->degree[site] = 0;
    if (u == v) {
        reducer->fate[links[0]] = reducer->fate[links[1]] = FATE_DROPPED;
        lose_links(reducer, u, 2);
        return;
    }
    double cost = reducer->links[links[0]].cost + reducer->links[links[1]].cost;
    reducer->links[links[0]] = (Link){u, v, cost};
    reducer->fate[links[1]] = links[0];
}

static void reduce_low_degrees(Reducer *reducer) {
    for (int i = 0; i < reducer->graph->links.count; i++)
        if (reducer->fate[i] == i) {
            reducer->degree[reducer->links[i].u]++;
            reducer->degree[reducer->links[i].v]++;
        }
    for (int start = 0; start < reducer->graph->site_count; start++)
        for (lose_links(reducer, start, 0); reducer->height > 0;) {
            int site = reducer->stack[--reducer->height], links[2] = {0};
            find_links(reducer, site, links);
            if (reducer->degree[site] == 1)
                reduce_leaf(reducer, site, links[0]);
            else if (reducer->degree[site] == 2 && reducer->charge[site] == 0)
                bypass(reducer, site, links);
        }
}

/* A step of Boruvka's algorithm. Ties go by index, so the links form no cycle. */
static void buy_nearest_terminals(Reducer *reducer) {
    const Graph *graph = reducer->graph;
    for (int site = 0; site < graph->site_count; site++) {
        if (reducer->charge[site] == 0 || reducer->degree[site] == 0)
            continue;
        int best = -1;
        for (const Arc *arc = graph_begin(graph, site); arc < graph_end(graph, site); arc++) {
            int link = standing_link(reducer, arc->link);
            if (link >= 0 &&
                (best < 0 || reducer->links[link].cost < reducer->links[best].cost ||
                 (reducer->links[link].cost == reducer->links[best].cost && link < best)))
                best = link;
        }
        if (reducer->charge[other_end(reducer, best, site)] != 0)
            reducer->stack[reducer->height++] = best;
    }
    while (reducer->height > 0)
        reducer->fate[reducer->stack[--reducer->height]] = FATE_BOUGHT;
}

bool reduction_find(Reduction *reduction, const PathNetwork *network, Budget *budget) {
    const Graph *graph = network->graph;
    *reduction = (Reduction){0};
    Arena *arena = &reduction->arena;
    Reducer reducer = {.network = network, .graph = graph};
    reducer.fate = reduction->fate = ARENA_NEW(arena, int, graph->links.count);
    reducer.links = reduction->links = ARENA_NEW(arena, Link, graph->links.count);
    reducer.degree = ARENA_NEW(arena, int, graph->site_count);
    reducer.charge = ARENA_NEW(arena, int64_t, graph->site_count);
    reducer.stack = ARENA_NEW(arena, int, graph->site_count);
    double *detour = ARENA_NEW(arena, double, graph->site_count);
    if (arena->failed)
        return false;
    for (int i = 0; i < graph->links.count; i++) {
        reducer.fate[i] = i;
        reducer.links[i] = graph->links.at[i];
    }
    for (int site = 0; site < graph->site_count; site++)
        reducer.charge[site] = network->charge[site];
    for (int site = 0; site < graph->site_count; site++)
        if (!budget_spend(budget, drop_long_links(&reducer, site, detour)))
            return true;
    reduce_low_degrees(&reducer);
    if (network->single_supply)
        buy_nearest_terminals(&reducer);
    for (int i = 0; i < graph->links.count; i++) {
        reducer.fate[i] = standing_link(&reducer, i);
        reduction->removed += reducer.fate[i] != i;
    }
    budget_spend(budget, 2 * network_size(network));
    return true;
}

void reduction_free(Reduction *reduction) {
    arena_free(&reduction->arena);
}
