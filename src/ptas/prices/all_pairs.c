/* The picks of each node and the bound, over all pairs. An arc pays for the cuts around its head at
 * most, so a ball query of the kd-tree finds every missing pair that can matter. */
#include "base/union_find.h"
#include "bound/cuts/loads.h"
#include "ptas/prices/prices.h"

typedef struct {
    Prices *prices;
    Loads loads;
    double margin;
    double *witnessed; /* for each node, the duals of the cuts that its staying out hits */
    int *pick_from;    /* for each tail, its latest pick */
    Sum bound;
    double magnitude; /* of all the terms of the bound */
    bool failed;

    /* The node at hand: */
    int head, site;
    double base, least; /* what each of its arcs adds to its cost; its cheapest pick so far */
} PairPricing;

/* Whether an arc of this cost is within the margin, and then its cost less its cuts' duals. */
static bool is_near(PairPricing *pricing, int tail, double cost, double *load) {
    double loads[SIDE_COUNT], needed = cost + pricing->base - pricing->least - pricing->margin;
    bool near = loads_between(&pricing->loads, tail, needed, loads) && loads[SIDE_IN] >= needed;
    *load = loads[SIDE_IN];
    return near;
}

static void add_arc(PairPricing *pricing, int tail, Link link, double load, bool lasting) {
    PickList *picks = &pricing->prices->picks;
    Pick pick = {tail, pricing->head, link, link.cost + pricing->base - load, lasting};
    pricing->least = MIN(pricing->least, pick.reduced);
    if (pricing->pick_from[tail] < pricing->prices->first[pricing->head]) {
        pricing->failed |= !VEC_PUSH(picks, pick);
        pricing->pick_from[tail] = pricing->failed ? -1 : picks->count - 1;
        return;
    }
    Pick *known = &picks->at[pricing->pick_from[tail]];
    pick.lasting = known->lasting |= lasting;
    if (link.cost < known->link.cost)
        *known = pick;
}

static bool visit_site(void *context, Neighbour neighbour) {
    PairPricing *pricing = context;
    const RootedQuery *rooted = pricing->prices->rooted;
    const Problem *space = rooted->query->space;
    int tail = rooted->network.node_of[neighbour.point];
    double least = problem_least_cost(space, sqrt(neighbour.squared_distance)), load = 0;
    pricing->loads.work += 4;
    if (tail != pricing->head && is_near(pricing, tail, least, &load)) {
        add_arc(pricing, tail,
                (Link){neighbour.point, pricing->site,
                       problem_cost(space, neighbour.point, pricing->site)},
                load, false);
        pricing->loads.work += space->lon_lat ? 100 : 2;
    }
    return !pricing->failed;
}

static void add_candidates(PairPricing *pricing, int site) {
    const RootedQuery *rooted = pricing->prices->rooted;
    for (const Arc *arc = graph_begin(rooted->graph, site); arc < graph_end(rooted->graph, site);
         arc++) {
        int tail = rooted->network.node_of[arc->to];
        double load = 0;
        bool lasting = rooted->spans[arc->link];
        if (tail != pricing->head && is_near(pricing, tail, lasting ? -INFINITY : arc->cost, &load))
            add_arc(pricing, tail, (Link){arc->to, site, arc->cost}, load, lasting);
    }
}

static void add_missing(PairPricing *pricing, int site) {
    const RootedQuery *rooted = pricing->prices->rooted;
    const Problem *space = rooted->query->space;
    double radius = pricing->loads.depth[pricing->head][SIDE_IN] + pricing->least +
                    pricing->margin - pricing->base;
    if (radius < rooted->graph->reach[site])
        return;
    double distance = radius;
    while (problem_least_cost(space, distance) <= radius)
        distance = 1.01 * distance + DBL_MIN;
    pricing->site = site;
    pricing->loads.work += 50 * (int64_t)space->dimension;
    kdtree_ball(rooted->points, problem_position(space, site), distance, visit_site, pricing);
}

static void add_arcs(PairPricing *pricing) {
    const RootedQuery *rooted = pricing->prices->rooted;
    const Network *network = &rooted->network;
    const int *sites = network->sites + network->first_site[pricing->head];
    int count = network->first_site[pricing->head + 1] - network->first_site[pricing->head];
    for (int i = 0; i < count; i++)
        add_candidates(pricing, sites[i]);
    for (int i = 0, searched = -1; rooted->points && i < count; i++)
        if (searched < 0 || problem_distance(network->problem, searched, sites[i]) > 0)
            add_missing(pricing, searched = sites[i]);
}

static void price_node(PairPricing *pricing, int node) {
    Prices *prices = pricing->prices;
    const RootedQuery *rooted = prices->rooted;
    PickList *picks = &prices->picks;
    double prize = prices->price * (double)rooted->weight[node];
    loads_focus(&pricing->loads, node);
    pricing->head = node;
    pricing->base = rooted->toll[node] - prize;
    pricing->least = rooted->required[node] ? INFINITY : -pricing->witnessed[node];
    if (!rooted->required[node])
        pricing->failed |= !VEC_PUSH(picks, (Pick){STAYS_OUT, node, {0}, pricing->least, true});
    add_arcs(pricing);

    int kept = prices->first[node];
    for (int i = kept; i < picks->count; i++) {
        Pick pick = picks->at[i];
        if (pick.tail != STAYS_OUT)
            pricing->pick_from[pick.tail] = -1;
        pick.reduced -= pricing->least;
        if (pick.reduced <= pricing->margin || pick.lasting)
            picks->at[kept++] = pick;
    }
    picks->count = kept;
    sum_add(&pricing->bound, pricing->least);
    pricing->magnitude +=
        fabs(pricing->least) + prize + rooted->toll[node] + pricing->loads.depth[node][SIDE_IN];
}

static void add_duals(PairPricing *pricing) {
    const Prices *prices = pricing->prices;
    for (int i = 0; i < prices->pool.cuts.count; i++) {
        const Cut *cut = &prices->pool.cuts.at[i];
        sum_add(&pricing->bound, cut->dual);
        if (cut->counted)
            pricing->witnessed[cut_witness(&prices->pool, cut)] += cut->dual;
    }
    sum_add_rounded(&pricing->bound, prices->price * (double)prices->rooted->quota);
}

bool prices_list_picks(Prices *prices, double margin, Budget *budget) {
    const RootedQuery *rooted = prices->rooted;
    int count = rooted->node_count;
    PairPricing pricing = {.prices = prices, .margin = margin};
    cut_pool_align_duals(&prices->pool);
    bool ok = loads_init(&pricing.loads, &prices->pool, count);
    pricing.witnessed = ARENA_NEW(&pricing.loads.arena, double, count);
    pricing.pick_from = sets_new(&pricing.loads.arena, count);
    pricing.failed = !ok || pricing.loads.arena.failed;
    if (!pricing.failed)
        add_duals(&pricing);
    prices->picks.count = 0;
    for (int node = 0; node < count && !pricing.failed && !budget->exhausted; node++) {
        if (node != rooted->root)
            price_node(&pricing, node);
        prices->first[node + 1] = prices->picks.count;
        budget_spend(budget, pricing.loads.work + 20);
        pricing.loads.work = 0;
    }
    /* Loads are exact, and a pick's value is a short formula of numbers within the magnitude. */
    prices->noise = FORMULA_ERROR * (pricing.magnitude + (count + prices->pool.cuts.count) *
                                                             (fabs(pricing.bound.high) + margin));
    prices->bound = budget->exhausted ? -INFINITY : sum_lower(pricing.bound) - prices->noise;
    if (!pricing.failed)
        prices->best_bound = fmax(prices->best_bound, prices->bound);
    loads_free(&pricing.loads);
    return !pricing.failed;
}
