#include "ptas/portal/portals.h"

#include "base/sort.h"
#include "core/graph.h"

/* The portal of a link, in the cell that parts its ends. Each leaf pays half of its cost. */
static Portal portal_of_link(const Dissection *dissection, const int *leaf_of, Link link) {
    int cell = 0, child = 0;
    while ((child = dissection_child_of_site(dissection, cell, link.u)) ==
           dissection_child_of_site(dissection, cell, link.v))
        cell = child;
    return (Portal){.cell = cell,
                    .leaf = {leaf_of[link.u], leaf_of[link.v]},
                    .to_site = {link.cost / 2, link.cost / 2},
                    .guide = {STRAND_NONE, STRAND_NONE},
                    .place = -1};
}

static void limit_crossings(PortalMap *map, int crossings) {
    Portal *portals = map->portals.at;
    for (int first = 0, end = 0; first < map->portals.count; first = end) {
        int guided = 0;
        for (; end < map->portals.count && portals[end].cell == portals[first].cell; end++)
            guided += portal_is_guided(&portals[end]);
        for (int i = first; i < end; i++)
            portals[i].most = MAX(crossings, guided);
    }
}

static bool place_edge_portals(PortalMap *map, const PortalPass *pass, const Graph *graph) {
    const Dissection *dissection = map->dissection;
    int count = graph->links.count;
    Arena arena = {0};
    int *leaf_of = ARENA_NEW(&arena, int, graph->site_count),
        *order = ARENA_NEW(&arena, int, count);
    Portal *by_link = ARENA_NEW(&arena, Portal, count);
    double *cells = ARENA_NEW(&arena, double, count);
    bool ok = !arena.failed && VEC_RESERVE(&map->portals, count);
    for (int cell = 0; ok && cell < dissection->cells.count; cell++)
        if (dissection->cells.at[cell].kind == CELL_LEAF)
            leaf_of[dissection_site(dissection, cell)] = cell;
    for (int i = 0; ok && i < count; i++) {
        by_link[i] = portal_of_link(dissection, leaf_of, graph->links.at[i]);
        cells[i] = by_link[i].cell;
    }
    for (int i = 0; ok && pass->guide && i < pass->guide->links.count; i++) {
        Link link = pass->guide->links.at[i];
        Portal *portal = &by_link[graph_find_link(graph, link.u, link.v)];
        portal->guide[0] = portal->guide[1] = STRAND_TO_SITE;
    }
    ok = ok && sort_order(cells, count, order);
    for (int i = 0; ok && i < count; i++)
        map->portals.at[map->portals.count++] = by_link[order[i]];
    limit_crossings(map, pass->crossings);
    arena_free(&arena);
    return ok;
}

static bool index_by_leaf(PortalMap *map) {
    int cells = map->dissection->cells.count;
    map->first = ARENA_NEW(&map->arena, int, cells + 1);
    map->at_leaf = ARENA_NEW(&map->arena, int, 2 * (size_t)map->portals.count);
    if (map->arena.failed)
        return false;
    for (int i = 0; i < map->portals.count; i++)
        for (int side = 0; side < 2; side++)
            map->first[map->portals.at[i].leaf[side]]++;
    for (int cell = 0; cell < cells; cell++)
        map->first[cell + 1] += map->first[cell];
    for (int i = map->portals.count - 1; i >= 0; i--)
        for (int side = 0; side < 2; side++)
            map->at_leaf[--map->first[map->portals.at[i].leaf[side]]] = i;
    return true;
}

bool portal_map_build(PortalMap *map, const Dissection *dissection, const PortalPass *pass) {
    *map = (PortalMap){.dissection = dissection, .rule = pass->rule};
    if (pass->rule == PORTALS_GRID)
        return place_grid_portals(map, pass) && index_by_leaf(map);
    Graph graph;
    bool ok = graph_build(&graph, dissection->space->site_count, pass->links) &&
              place_edge_portals(map, pass, &graph) && index_by_leaf(map);
    graph_free(&graph);
    return ok;
}

void portal_map_free(PortalMap *map) {
    VEC_FREE(&map->portals);
    VEC_FREE(&map->places);
    arena_free(&map->arena);
}

static bool push_position(DoubleVec *positions, const PortalMap *map, const Portal *portal) {
    const Dissection *dissection = map->dissection;
    const Cell *cell = &dissection->cells.at[portal->cell];
    int dimension = dissection->space->dimension, normal = cell->halvings % dimension;
    const double *ends[2];
    for (int side = 0; side < 2; side++)
        ends[side] = map->rule == PORTALS_GRID
                         ? portal_place(map, portal->place)
                         : problem_position(dissection->space,
                                            dissection_site(dissection, portal->leaf[side]));
    double span = ends[1][normal] - ends[0][normal];
    double share = span == 0 ? 0 : (cell->cut - ends[0][normal]) / span;
    for (int axis = 0; axis < dimension; axis++)
        if (!VEC_PUSH(positions, ends[0][axis] + share * (ends[1][axis] - ends[0][axis])))
            return false;
    return true;
}

bool portal_map_draw(const PortalMap *map, const bool *used, Trace *pictures) {
    const Dissection *dissection = map->dissection;
    int dimension = dissection->space->dimension;
    TraceStep *step = trace_add_step(pictures, STEP_TREE, -1);
    bool ok = step != NULL;
    for (int cell = 0; ok && cell < dissection->cells.count; cell++) {
        int halvings = dissection->cells.at[cell].halvings;
        ok = VEC_PUSH(&step->box_depths, cell ? (halvings + dimension - 1) / dimension : 0);
        for (int i = 0; ok && i < 2 * dimension; i++)
            ok = VEC_PUSH(&step->box_corners, dissection_box(dissection, cell)[i]);
    }
    for (int i = 0; ok && i < map->portals.count; i++) {
        const Portal *portal = &map->portals.at[i];
        bool twin = i > 0 && portal->place >= 0 && portal->place == portal[-1].place;
        ok = twin || (push_position(&step->markers, map, portal) &&
                      (!used[i] || push_position(&step->used_markers, map, portal)));
    }
    return ok;
}
