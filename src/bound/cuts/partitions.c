/* Cuts in parts, for networks with little surplus. The plain cuts let such a network get by with
 * fewer links than any layout has.
 *
 * Split a set into parts, and call some pairs of parts near. A group of parts that a layout's links
 * connect has as many links as parts, unless it is closed: no link leaves it. Its charge is then at
 * least 0, at most the surplus, and all unused. The parts are chosen so that no group which is
 * connected by near pairs has such a charge below some amount. So a closed group either has a link
 * between parts that are not near, which counts twice, or leaves that amount unused. */
#include "base/parallel.h"
#include "base/tolerance.h"
#include "bound/cuts/cut_lp.h"

enum {
    MOST_PARTS = 24,
    MOST_MEMBERS = 64,
    MOST_FRONTIER = 256,
    MOST_GROUPS = 600,
    STEPS_FROM_NODE = 26,
    STEPS_FROM_CUT = 7,
    OUTSIDE = -1,
    REFUSED = -2
};

/* The search's numbers are fitted to tight and balanced families of 150 to 800 sites. First, the
 * shares of the nodes and of the cuts that a set grows from, and of a cut's parts that it loses. */
#define SEED_SHARE 0.3
#define REGROWN_SHARE 0.6
#define LOST_SHARE 0.25
/* Values of a node's ties to a part. */
#define TIGHT_TIE 0.88
#define LOOSE_TIE 0.35
#define WEAK_TIE 0.6
/* The next node is the one that adds the least to the left side, with this noise and this much
 * credit for its ties. */
#define NODE_NOISE 0.9F
#define TIE_CREDIT 2.0F
#define STRONG_COST 0.2   /* in typical costs */
#define WIDEST_AMOUNT 1.6 /* in typical demands */
#define LEAST_VIOLATION_OF_PARTS 0.04
#define HOPELESS_SLACK 1.2

/* A near pair, from either end. */
typedef struct {
    int to;
    float reduced, value; /* the value is that of both arcs */
} NearTie;

typedef struct {
    const CutLp *lp;
    int *first;
    NearTie *ties;
    float *degree; /* the value of a node's arcs */
    double usual_demand;
} NearGraph;

typedef struct {
    const NearGraph *graph;
    Random random;
    CutPool found;
    Budget budget;
    bool ok;
    int8_t *part_at; /* for each node */
    float *attached; /* the value of its arcs to and from the set */
    /* The set at hand: */
    double strong;  /* the greatest reduced cost that makes two parts near */
    double weak;    /* the value below which a tie may count twice */
    int64_t amount; /* above the surplus if unused supply does not count */
    int members[MOST_MEMBERS], size;
    int frontier[MOST_FRONTIER], frontier_count;
    int near[MOST_PARTS], part_count;
    int64_t charges[MOST_PARTS];
    double left_side;
    int groups_left; /* to try */
} PartSearch;

static bool list_ties(NearGraph *graph, Arena *arena) {
    const CutLp *lp = graph->lp;
    const LinkList *pairs = &lp->near_pairs;
    int count = lp->network->node_count, *first = graph->first = ARENA_NEW(arena, int, count + 1);
    graph->ties = ARENA_NEW(arena, NearTie, 2 * (size_t)pairs->count);
    graph->degree = ARENA_NEW(arena, float, count);
    float *values = ARENA_NEW(arena, float, count);
    if (arena->failed)
        return false;
    for (int i = 0; i < pairs->count; i++) {
        first[pairs->at[i].u]++;
        first[pairs->at[i].v]++;
    }
    for (int node = 0; node < count; node++)
        first[node + 1] += first[node];
    for (int i = 0; i < pairs->count; i++) {
        Link pair = pairs->at[i];
        graph->ties[--first[pair.u]] = (NearTie){pair.v, (float)pair.cost, 0};
        graph->ties[--first[pair.v]] = (NearTie){pair.u, (float)pair.cost, 0};
    }
    for (int node = 0; node < count; node++) {
        for (int i = first[node]; i < first[node + 1]; i++)
            values[graph->ties[i].to] = 0;
        for (const CoreLists *arcs = lp->core_at; arcs < lp->core_at + SIDE_COUNT; arcs++)
            for (const CoreEnd *end = core_begin(arcs, node); end < core_end(arcs, node); end++) {
                values[end->other] += lp->core.at[end->arc].value;
                graph->degree[node] += lp->core.at[end->arc].value;
            }
        for (int i = first[node]; i < first[node + 1]; i++)
            graph->ties[i].value = values[graph->ties[i].to];
    }
    return true;
}

/* Whether some group could be closed: this one, or one that grows from it into `open` and beyond,
 * without the parts in `shut`. Each connected group is met once. Too many count as a yes. */
static bool may_close(PartSearch *search, int64_t charge, int open, int shut) {
    if ((uint64_t)charge < (uint64_t)search->amount || search->groups_left-- == 0)
        return true;
    while (open) {
        int part = __builtin_ctz((unsigned)open);
        shut |= 1 << part;
        open &= open - 1;
        if (may_close(search, charge + search->charges[part], (open | search->near[part]) & ~shut,
                      shut))
            return true;
    }
    return false;
}

/* Whether a node with these near parts may join a part, which may be the next new one. */
static bool may_join(PartSearch *search, int part, int node, int near) {
    int64_t charge = search->graph->lp->network->charge[node] + search->charges[part];
    search->groups_left = MOST_GROUPS;
    bool closes = may_close(search, charge, (near | search->near[part]) & ~(1 << part), 1 << part);
    budget_spend(&search->budget, (MOST_GROUPS - search->groups_left) / 2);
    return !closes;
}

static void join(PartSearch *search, int part, int node, int near, double tie) {
    const NearGraph *graph = search->graph;
    const CutLp *lp = graph->lp;
    int64_t charge = lp->network->charge[node];
    search->part_count = MAX(search->part_count, part + 1);
    search->charges[part] += charge;
    search->near[part] |= near;
    for (int other = 0; other < search->part_count; other++)
        search->near[other] |= (near >> other & 1) << part;
    search->left_side += graph->degree[node] - search->attached[node] - tie;
    if (search->amount <= lp->network->surplus && charge > 0)
        search->left_side += lp->unused[node] * (double)charge / (double)search->amount;
    search->part_at[node] = (int8_t)part;
    search->members[search->size++] = node;
    for (int i = graph->first[node]; i < graph->first[node + 1]; i++) {
        NearTie onward = graph->ties[i];
        if (onward.value <= FIRST_ORDER_ZERO || onward.to == lp->network->outside ||
            search->part_at[onward.to] != OUTSIDE)
            continue;
        if (search->attached[onward.to] == 0 && search->frontier_count == MOST_FRONTIER)
            continue;
        if (search->attached[onward.to] == 0)
            search->frontier[search->frontier_count++] = onward.to;
        search->attached[onward.to] += onward.value;
    }
}

/* The value of a node's arcs to and from each part, and the parts that are near it. */
typedef struct {
    float value[MOST_PARTS + 1];
    int near, best;
} PartTies;

static PartTies ties_of(PartSearch *search, int node) {
    const NearGraph *graph = search->graph;
    PartTies ties = {{0}, 0, 0};
    for (int i = graph->first[node]; i < graph->first[node + 1]; i++) {
        NearTie tie = graph->ties[i];
        int other = (int)search->part_at[tie.to];
        if (other >= 0 && (tie.value > FIRST_ORDER_ZERO || tie.reduced < search->strong)) {
            ties.value[other] += tie.value;
            ties.near |= 1 << other;
            ties.best = ties.value[other] > ties.value[ties.best] ? other : ties.best;
        }
    }
    budget_spend(&search->budget,
                 10 + graph->first[node + 1] - graph->first[node] + search->frontier_count / 2);
    return ties;
}

/* If a group could then close, it tries again without the weak ties, which so count twice. */
static bool try_join(PartSearch *search, int part, int node, const PartTies *ties) {
    int near = ties->near;
    double saved = ties->value[part];
    if (!may_join(search, part, node, near)) {
        for (int left = near & ~search->near[part] & ~(1 << part); left; left &= left - 1) {
            int other = __builtin_ctz((unsigned)left);
            near ^= (ties->value[other] < search->weak) << other;
            saved -= ties->value[other] < search->weak ? ties->value[other] : 0;
        }
        if (near == ties->near || !may_join(search, part, node, near))
            return false;
    }
    join(search, part, node, near, saved);
    return true;
}

/* Adds a node to the part that it is tied to, if tightly; else makes it a part of its own; else
 * adds it to a part that it is tied to loosely. */
static void take(PartSearch *search, int node) {
    PartTies ties = ties_of(search, node);
    bool tight = ties.value[ties.best] > TIGHT_TIE;
    search->part_at[node] = REFUSED;
    if ((tight && try_join(search, ties.best, node, &ties)) ||
        (search->part_count < MOST_PARTS && try_join(search, search->part_count, node, &ties)))
        return;
    if (!tight && ties.value[ties.best] > LOOSE_TIE)
        try_join(search, ties.best, node, &ties);
}

/* The neighbour that adds the least value of arcs, give or take some noise, or -1. */
static int next_node(PartSearch *search) {
    int best = -1;
    float least = INFINITY;
    uint64_t noise = random_bits(&search->random);
    for (int i = 0; i < search->frontier_count; i++, noise = noise << 7 | noise >> 57) {
        int node = search->frontier[i];
        float added = search->graph->degree[node] - TIE_CREDIT * search->attached[node] +
                      NODE_NOISE / 256 * (float)(noise & 255);
        if (search->part_at[node] == OUTSIDE && added < least) {
            best = node;
            least = added;
        }
    }
    return best;
}

/* The supplies come first, so that they can be counted. */
static bool add_cut(PartSearch *search, int size, const int *near, int parts) {
    const Network *network = search->graph->lp->network;
    int members[MOST_MEMBERS], part_of[MOST_MEMBERS], supplies = 0;
    for (int i = 0, last = size; i < size; i++) {
        int node = search->members[i], place = network->charge[node] > 0 ? supplies++ : --last;
        members[place] = node;
        part_of[place] = (int)search->part_at[node];
    }
    Cut *cut = cut_pool_add_parts(&search->found, members, part_of, size, near, parts);
    if (cut && search->amount <= network->surplus) {
        cut->counted = supplies;
        cut->excess = search->amount;
    }
    return cut != NULL;
}

static void restart(PartSearch *search) {
    const CutLp *lp = search->graph->lp;
    for (int i = 0; i < search->frontier_count; i++) {
        search->part_at[search->frontier[i]] = OUTSIDE;
        search->attached[search->frontier[i]] = 0;
    }
    memset(search->near, 0, sizeof search->near);
    memset(search->charges, 0, sizeof search->charges);
    search->left_side = search->size = search->part_count = search->frontier_count = 0;
    search->strong = lp->scale * STRONG_COST * (0.3 + 1.4 * random_real(&search->random));
    search->weak = WEAK_TIE * random_real(&search->random);
    double amount = 1 + WIDEST_AMOUNT * search->graph->usual_demand * random_real(&search->random);
    search->amount =
        amount < (double)lp->network->surplus ? (int64_t)amount : lp->network->surplus + 1;
}

static bool grow_from(PartSearch *search, int seed, int steps) {
    int best_size = 0, best_parts = 0, best_near[MOST_PARTS];
    double best = 0;
    for (int step = 0, node = seed; node >= 0 && step < steps && search->size < MOST_MEMBERS;
         step++, node = next_node(search)) {
        take(search, node);
        double violation = search->part_count - search->left_side;
        double score = (violation - LEAST_VIOLATION_OF_PARTS) / (40.0 + search->size);
        if (score > best && search->part_count > 1) {
            best = score;
            best_size = search->size;
            best_parts = search->part_count;
            memcpy(best_near, search->near, sizeof best_near);
        }
        if (violation < -HOPELESS_SLACK)
            break;
    }
    return best_size == 0 || add_cut(search, best_size, best_near, best_parts);
}

static bool grow_from_node(PartSearch *search, int node) {
    restart(search);
    search->frontier[search->frontier_count++] = node;
    return grow_from(search, node, STEPS_FROM_NODE);
}

/* Takes over a cut but for some of its parts. No group of the rest can close. */
static bool grow_from_cut(PartSearch *search, const Cut *cut) {
    const CutLp *lp = search->graph->lp;
    const int *members = cut_pool_members(&lp->pool, cut), *part_of = cut_part_of(&lp->pool, cut),
              *near = cut_near_parts(&lp->pool, cut);
    int number[MOST_PARTS], kept = 0;
    restart(search);
    search->amount = cut->excess > 0 ? cut->excess : lp->network->surplus + 1;
    for (int part = 0; part < cut->parts; part++)
        number[part] = random_real(&search->random) < LOST_SHARE ? OUTSIDE : kept++;
    for (int i = 0; i < cut->size; i++) {
        int part = number[part_of[i]], own = 0;
        if (part == OUTSIDE || search->frontier_count == MOST_FRONTIER)
            continue;
        PartTies ties = ties_of(search, members[i]);
        double saved = ties.value[part];
        for (int other = 0; other < cut->parts; other++)
            if (number[other] != OUTSIDE && number[other] != part) {
                own |= (near[part_of[i]] >> other & 1) << number[other];
                saved -= near[part_of[i]] >> other & 1 ? 0 : ties.value[number[other]];
            }
        if (search->attached[members[i]] == 0)
            search->frontier[search->frontier_count++] = members[i];
        join(search, part, members[i], own, saved);
    }
    return search->frontier_count == MOST_FRONTIER ||
           grow_from(search, next_node(search), STEPS_FROM_CUT);
}

static void search_lane(void *searches, int index) {
    PartSearch *search = (PartSearch *)searches + index;
    const CutLp *lp = search->graph->lp;
    int count = lp->network->node_count, end = cut_lp_lane_start(lp, count, index + 1);
    search->part_at = malloc((size_t)count);
    search->attached = calloc((size_t)count, sizeof *search->attached);
    search->ok =
        search->part_at && search->attached && memset(search->part_at, OUTSIDE, (size_t)count);
    for (int node = cut_lp_lane_start(lp, count, index);
         search->ok && node < end && !search->budget.exhausted; node++)
        if (lp->network->charge[node] != 0 && random_real(&search->random) < SEED_SHARE)
            search->ok = grow_from_node(search, node);
    for (int i = 0; search->ok && i < lp->pool.cuts.count && !search->budget.exhausted; i++) {
        const Cut *cut = &lp->pool.cuts.at[i];
        int first = cut_pool_members(&lp->pool, cut)[0];
        if (cut->parts > 2 && cut->dual > 0 && first >= cut_lp_lane_start(lp, count, index) &&
            first < end && random_real(&search->random) < REGROWN_SHARE)
            search->ok = grow_from_cut(search, cut);
    }
    free(search->part_at);
    free(search->attached);
}

bool cut_lp_separate_parts(CutLp *lp, Budget *budget) {
    Arena arena = {0};
    NearGraph graph = {.lp = lp};
    int demands = 0;
    for (int node = 0; node < lp->network->node_count; node++) {
        demands += lp->network->charge[node] < 0;
        graph.usual_demand -= (double)MIN(lp->network->charge[node], 0);
    }
    graph.usual_demand /= MAX(demands, 1);
    PartSearch *searches = ARENA_NEW(&arena, PartSearch, lp->lanes);
    bool ready = list_ties(&graph, &arena), ok = ready;
    budget_spend(budget, 4 * ((int64_t)lp->near_pairs.count + lp->core.count));
    for (int i = 0; ready && i < lp->lanes; i++)
        searches[i] = (PartSearch){.graph = &graph,
                                   .random = random_new(random_bits(&lp->random), 0),
                                   .budget = budget_slice(budget, WORK_UNLIMITED)};
    parallel_for(ready ? lp->lanes : 0, lp->threads, search_lane, searches);
    for (int i = 0; ready && i < lp->lanes; i++) {
        const CutPool *found = &searches[i].found;
        ok &= searches[i].ok;
        for (int j = 0; ok && j < found->cuts.count && lp->pool.members.count < lp->size_limit; j++)
            ok = cut_pool_copy(&lp->pool, found, &found->cuts.at[j]);
        budget_spend(budget, searches[i].budget.work);
        cut_pool_free(&searches[i].found);
    }
    arena_free(&arena);
    return ok;
}
