#include "search/paths/minor.h"

#include "base/union_find.h"
#include "search/paths/reductions.h"

enum {
    MOST_ROUNDS = 8,
    WORTHWHILE_PERCENT = 3 /* of the links: a round that removes fewer is the last */
};

/* Numbers the groups of sites that have a kept link, and lists those links between the numbers. */
static int renumber(const PathNetwork *parent, const int *fate, const Link *links, int *sets,
                    int *number, LinkList *kept) {
    const LinkList *original = &parent->graph->links;
    for (int i = 0; i < original->count; i++)
        if (fate[i] == FATE_BOUGHT)
            sets_join(sets, original->at[i].u, original->at[i].v);
    int count = 0;
    for (int i = 0; i < original->count; i++) {
        if (fate[i] != i)
            continue;
        int u = sets_find(sets, links[i].u), v = sets_find(sets, links[i].v);
        number[u] = number[u] ? number[u] : ++count; /* plus one */
        number[v] = number[v] ? number[v] : ++count;
        kept->at[kept->count++] = (Link){number[u] - 1, number[v] - 1, links[i].cost};
    }
    return count;
}

/* Where each kept link went in the graph. Of parallel links, the first cheapest stays. */
static bool locate_links(const Graph *graph, const LinkList *kept, int *place) {
    Arena arena = {0};
    int *first = sets_new(&arena, graph->site_count),
        *link_to = sets_new(&arena, graph->site_count);
    int *next = ARENA_NEW(&arena, int, kept->count);
    bool ok = !arena.failed;
    for (int i = kept->count - 1; ok && i >= 0; i--) {
        next[i] = first[kept->at[i].u];
        first[kept->at[i].u] = i;
    }
    bool *taken = ARENA_NEW(&arena, bool, graph->links.count);
    ok = ok && taken;
    for (int site = 0; ok && site < graph->site_count; site++) {
        for (const Arc *arc = graph_begin(graph, site); arc < graph_end(graph, site); arc++)
            link_to[arc->to] = arc->link;
        for (int i = first[site]; i >= 0; i = next[i]) {
            int link = kept->at[i].v == site ? -1 : link_to[kept->at[i].v];
            bool stays =
                link >= 0 && !taken[link] && graph->links.at[link].cost == kept->at[i].cost;
            place[i] = stays ? link : FATE_DROPPED;
            if (stays)
                taken[link] = true;
        }
    }
    arena_free(&arena);
    return ok;
}

/* Turns fates that name the parent's links into ones that name the minor's. */
static bool translate_fates(int *fate, int count, const Graph *graph, const LinkList *kept) {
    Arena arena = {0};
    int *place = ARENA_NEW(&arena, int, kept->count), *moved = ARENA_NEW(&arena, int, count);
    bool ok = !arena.failed && locate_links(graph, kept, place);
    for (int i = 0, k = 0; ok && i < count; i++)
        if (fate[i] == i)
            moved[i] = place[k++];
    for (int i = 0; ok && i < count; i++)
        if (fate[i] >= 0)
            fate[i] = moved[fate[i]];
    arena_free(&arena);
    return ok;
}

/* Carries out the fates. `links` gives the ends and costs of those that stand for several. */
static bool contract(Minor *minor, const PathNetwork *parent, int *fate, const Link *links) {
    Arena arena = {0};
    int site_count = parent->graph->site_count, link_count = parent->graph->links.count;
    int *sets = sets_new(&arena, site_count), *number = ARENA_NEW(&arena, int, site_count);
    int kept_count = 0;
    for (int i = 0; i < link_count; i++)
        kept_count += fate[i] == i;
    LinkList kept = {.at = ARENA_NEW(&arena, Link, kept_count), .capacity = kept_count};
    bool ok = !arena.failed;
    int count = ok ? renumber(parent, fate, links, sets, number, &kept) : 0;
    int64_t *charge = ARENA_NEW(&minor->arena, int64_t, count);
    ok = ok && charge;
    for (int i = 0; ok && i < parent->charged.count; i++) {
        int site = parent->charged.at[i], group = number[sets_find(sets, site)];
        if (group)
            charge[group - 1] += parent->charge[site];
    }
    ok = ok && graph_build(&minor->graph, count, &kept) &&
         path_network_init(&minor->network, &minor->graph, charge) &&
         translate_fates(fate, link_count, &minor->graph, &kept);
    arena_free(&arena);
    return ok;
}

/* One round of reductions. Lowers *rounds, to zero if another would not pay. */
static bool reduce(Minor *minor, int *rounds, Budget *budget) {
    Reduction reduction;
    Minor next = {.fate = minor->fate, .parent_link_count = minor->parent_link_count};
    int before = minor->graph.links.count;
    bool ok = reduction_find(&reduction, &minor->network, budget);
    if (ok && reduction.removed > 0 && !budget_exhausted(budget)) {
        ok = contract(&next, &minor->network, reduction.fate, reduction.links);
        for (int i = 0; ok && i < next.parent_link_count; i++)
            if (next.fate[i] >= 0)
                next.fate[i] = reduction.fate[next.fate[i]];
        SWAP(Minor, *minor, next);
        minor->network.graph = &minor->graph;
        budget_spend(budget, 6 * network_size(&minor->network) + next.parent_link_count / 2);
    }
    bool paid =
        100 * (int64_t)(before - minor->graph.links.count) > WORTHWHILE_PERCENT * (int64_t)before;
    *rounds = paid ? *rounds - 1 : 0;
    reduction_free(&reduction);
    minor_free(&next);
    return ok;
}

bool minor_build(Minor *minor, const PathNetwork *parent, int *fate, Budget *budget) {
    *minor = (Minor){.fate = fate, .parent_link_count = parent->graph->links.count};
    bool ok = contract(minor, parent, fate, parent->graph->links.at);
    if (ok)
        budget_spend(budget, network_size(parent) + 6 * network_size(&minor->network));
    for (int rounds = MOST_ROUNDS; ok && rounds > 0 && !budget_exhausted(budget);)
        ok = reduce(minor, &rounds, budget);
    return ok;
}

void minor_free(Minor *minor) {
    path_network_free(&minor->network);
    graph_free(&minor->graph);
    arena_free(&minor->arena);
}

bool minor_lift(const Minor *minor, const PathLayout *layout, PathLayout *lifted) {
    bool *chosen = calloc((size_t)minor->graph.links.count + 1, sizeof *chosen), ok = chosen;
    for (int i = 0; ok && i < layout->links.count; i++)
        chosen[layout->links.at[i]] = true;
    lifted->links.count = 0;
    for (int i = 0; ok && i < minor->parent_link_count; i++)
        if (minor->fate[i] == FATE_BOUGHT || (minor->fate[i] >= 0 && chosen[minor->fate[i]]))
            ok = VEC_PUSH(&lifted->links, i);
    free(chosen);
    return ok;
}

bool minor_restrict(const Minor *minor, const PathLayout *layout, PathLayout *restricted) {
    restricted->links.count = 0;
    for (int i = 0; i < layout->links.count; i++) {
        int fate = minor->fate[layout->links.at[i]];
        if (fate >= 0 && !VEC_PUSH(&restricted->links, fate))
            return false;
    }
    return true;
}
