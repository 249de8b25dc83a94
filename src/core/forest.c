#include "core/forest.h"

#include <string.h>

#include "base/sort.h"
#include "base/union_find.h"

double links_cost(const LinkList *links) {
    long double cost = 0;
    for (int i = 0; i < links->count; i++)
        cost += links->at[i].cost;
    return (double)cost;
}

bool links_append(LinkList *links, const LinkList *more) {
    return VEC_APPEND(links, more);
}

bool links_copy(LinkList *copy, const LinkList *links) {
    return VEC_COPY(copy, links);
}

bool links_sort(LinkList *links) {
    Arena arena = {0};
    double *costs = ARENA_NEW(&arena, double, links->count);
    int *order = ARENA_NEW(&arena, int, links->count);
    LinkList sorted = {0};
    bool ok = !arena.failed && VEC_RESERVE(&sorted, links->count);
    for (int i = 0; ok && i < links->count; i++)
        costs[i] = links->at[i].cost;
    ok = ok && sort_order(costs, links->count, order);
    if (ok) {
        for (; sorted.count < links->count; sorted.count++)
            sorted.at[sorted.count] = links->at[order[sorted.count]];
        SWAP(LinkList, *links, sorted);
    }
    VEC_FREE(&sorted);
    arena_free(&arena);
    return ok;
}

/* A link between two trees of Borůvka's algorithm. */
typedef struct {
    int ends[2], link;
} TreeLink;

/* Joins each tree along its cheapest link, the first among equals, and marks that as kept. */
static void join_trees(const LinkList *links, const TreeLink *crossings, int count, int *sets,
                       int *cheapest, bool *kept) {
    for (int i = 0; i < count; i++)
        cheapest[crossings[i].ends[0]] = cheapest[crossings[i].ends[1]] = crossings[i].link;
    for (int i = count - 1; i >= 0; i--)
        for (int end = 0; end < 2; end++) {
            int *best = &cheapest[crossings[i].ends[end]], link = crossings[i].link;
            *best = links->at[link].cost <= links->at[*best].cost ? link : *best;
        }
    for (int i = 0; i < count; i++) {
        TreeLink crossing = crossings[i];
        if (cheapest[crossing.ends[0]] == crossing.link ||
            cheapest[crossing.ends[1]] == crossing.link) {
            sets_join(sets, crossing.ends[0], crossing.ends[1]);
            kept[crossing.link] = true;
        }
    }
}

bool links_select_spanning_forest(LinkList *links, int site_count) {
    Arena arena = {0};
    int *sets = sets_new(&arena, site_count), *cheapest = ARENA_NEW(&arena, int, site_count);
    TreeLink *crossings = ARENA_NEW(&arena, TreeLink, links->count);
    bool *kept = ARENA_NEW(&arena, bool, links->count), ok = !arena.failed;
    int count = ok ? links->count : 0, left = 0;
    for (int i = 0; i < count; i++)
        crossings[i] = (TreeLink){{links->at[i].u, links->at[i].v}, i};
    for (; count > 0; count = left) {
        left = 0;
        for (int i = 0; i < count; i++) {
            TreeLink crossing = crossings[i];
            int u = sets_find(sets, crossing.ends[0]), v = sets_find(sets, crossing.ends[1]);
            crossings[left] = (TreeLink){{u, v}, crossing.link};
            left += u != v;
        }
        join_trees(links, crossings, left, sets, cheapest, kept);
    }
    for (int i = 0; ok && i < links->count; i++)
        if (kept[i])
            links->at[count++] = links->at[i];
    links->count = ok ? count : links->count;
    arena_free(&arena);
    return ok;
}

bool links_keep_spanning_forest(LinkList *links, int site_count) {
    return links_select_spanning_forest(links, site_count) && links_sort(links);
}

void links_rename(LinkList *links, const int *names) {
    for (int i = 0; i < links->count; i++) {
        Link *link = &links->at[i];
        *link = (Link){names[link->u], names[link->v], link->cost};
    }
}

double links_mean_cost(const LinkList *links) {
    int count = 0;
    for (int i = 0; i < links->count; i++)
        count += links->at[i].cost > 0;
    return links_cost(links) / MAX(count, 1);
}
