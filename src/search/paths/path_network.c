#include "search/paths/path_network.h"

#include <string.h>

#include "base/sort.h"

static bool list_charged_sites(PathNetwork *network) {
    Arena arena = {0};
    int site_count = network->graph->site_count, count = 0;
    int *sites = ARENA_NEW(&arena, int, site_count);
    double *keys = ARENA_NEW(&arena, double, site_count);
    for (int site = 0; !arena.failed && site < site_count; site++)
        if (network->charge[site] != 0) {
            sites[count] = site;
            keys[count++] = -(double)network->charge[site];
        }
    IntVec *charged = &network->charged;
    bool ok = !arena.failed && VEC_RESERVE(charged, count) && sort_order(keys, count, charged->at);
    for (; ok && charged->count < count; charged->count++)
        charged->at[charged->count] = sites[charged->at[charged->count]];
    arena_free(&arena);
    return ok;
}

bool path_network_init(PathNetwork *network, const Graph *graph, const int64_t *charge) {
    int64_t total = 0;
    int supplies = 0;
    for (int site = 0; site < graph->site_count; site++) {
        total += charge[site];
        supplies += charge[site] > 0;
    }
    *network = (PathNetwork){
        .graph = graph, .charge = charge, .balanced = total == 0, .single_supply = supplies == 1};
    return list_charged_sites(network);
}

void path_network_free(PathNetwork *network) {
    VEC_FREE(&network->charged);
}

bool layout_copy(PathLayout *copy, const PathLayout *layout) {
    if (!VEC_RESERVE(&copy->links, layout->links.count))
        return false;
    if (layout->links.count > 0)
        memcpy(copy->links.at, layout->links.at, sizeof(int) * (size_t)layout->links.count);
    copy->links.count = layout->links.count;
    copy->cost = layout->cost;
    return true;
}
