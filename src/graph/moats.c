#include "graph/moats.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/heap.h"
#include "base/meld_heap.h"
#include "base/sum.h"

enum {
    WORK_PER_EVENT = 12
};

typedef struct {
    double since; /* when it began to grow, or when its heap's clock stopped */
    double due;   /* the key of its one valid entry among the events */
    union {
        int64_t charge;
        double prize; /* what was left at `since` */
    };
    int shares; /* a heap of link shares, keyed by when they are used up */
    bool active, rooted;
} Cluster;

/* A compressed path to the cluster's outermost ancestor. */
typedef struct {
    double load; /* the dual variables of the moats from this cluster up to, and without, `to` */
    int to;
} Shortcut;

typedef struct MoatGrowth {
    MoatRule rule;
    double now;
    Cluster *clusters;
    Shortcut *shortcuts;
    int *next_arc; /* each site's first arc whose share is not in a heap yet */
    int *splits;   /* how often each link was split anew; older shares are stale */
    MeldPool pool; /* an item is 2 * link at the link's u, and one more at its v */
    Heap events;
} MoatGrowth;

bool moats_init(Moats *moats, const Graph *graph) {
    *moats = (Moats){.graph = graph};
    size_t clusters = 2 * (size_t)graph->site_count;
    MoatGrowth *growth = moats->growth = ARENA_NEW(&moats->arena, MoatGrowth, 1);
    if (!growth)
        return false;
    moats->parent = ARENA_NEW(&moats->arena, int, clusters);
    moats->duals = ARENA_NEW(&moats->arena, double, clusters);
    growth->clusters = ARENA_NEW(&moats->arena, Cluster, clusters);
    growth->shortcuts = ARENA_NEW(&moats->arena, Shortcut, clusters);
    growth->next_arc = ARENA_NEW(&moats->arena, int, graph->site_count);
    growth->splits = ARENA_NEW(&moats->arena, int, graph->links.count);
    return !moats->arena.failed && VEC_RESERVE(&moats->forest, graph->site_count);
}

void moats_free(Moats *moats) {
    if (moats->growth) {
        VEC_FREE(&moats->growth->pool.nodes);
        heap_free(&moats->growth->events);
    }
    VEC_FREE(&moats->forest);
    arena_free(&moats->arena);
    moats->growth = NULL;
}

/* The outermost cluster of a site, and the dual variables of all moats around the site. */
static inline int locate(const Moats *moats, int site, double *load) {
    const MoatGrowth *growth = moats->growth;
    Shortcut *shortcuts = growth->shortcuts;
    double sum = 0;
    int at = site;
    for (; shortcuts[at].to != at; at = shortcuts[at].to) {
        Shortcut next = shortcuts[shortcuts[at].to];
        shortcuts[at] = (Shortcut){shortcuts[at].load + next.load, next.to};
        sum += shortcuts[at].load;
    }
    const Cluster *cluster = &growth->clusters[at];
    *load = sum + (cluster->active ? growth->now - cluster->since : moats->duals[at]);
    return at;
}

/* Watches a share that is used up when the cluster has grown by this much more. */
static void watch(MoatGrowth *growth, int id, double amount, int item, int stamp) {
    Cluster *cluster = &growth->clusters[id];
    if (!cluster->rooted)
        cluster->shares =
            meld_push(&growth->pool, cluster->shares,
                      (cluster->active ? growth->now : cluster->since) + amount, item, stamp);
}

/* A link's first shares are its halves. A site's arcs are sorted, so one at a time will do. */
static void watch_next_arc(Moats *moats, int site, int id, double load) {
    MoatGrowth *growth = moats->growth;
    while (growth->next_arc[site] < moats->graph->first[site + 1]) {
        const Arc *arc = &moats->graph->arcs[growth->next_arc[site]++];
        double unused = 0;
        if ((growth->rule.excluded && growth->rule.excluded[arc->to]) ||
            locate(moats, arc->to, &unused) == id || growth->splits[arc->link] > 0)
            continue;
        watch(growth, id, arc->cost / 2 - load, 2 * arc->link + (site > arc->to), 0);
        return;
    }
}

static double end_of_prize(const MoatGrowth *growth, const Cluster *cluster) {
    return growth->rule.prize ? cluster->since + cluster->prize : INFINITY;
}

static double next_event(const MoatGrowth *growth, const Cluster *cluster) {
    double end = end_of_prize(growth, cluster);
    return cluster->shares < 0 ? end : MIN(end, growth->pool.nodes.at[cluster->shares].key);
}

static void schedule(MoatGrowth *growth, int id) {
    Cluster *cluster = &growth->clusters[id];
    double due = next_event(growth, cluster);
    if (cluster->active && due != cluster->due)
        heap_push(&growth->events, due, id);
    cluster->due = due;
}

static void stop(Moats *moats, int id) {
    MoatGrowth *growth = moats->growth;
    Cluster *cluster = &growth->clusters[id];
    if (cluster->active) {
        moats->duals[id] = growth->now - cluster->since;
        if (growth->rule.prize)
            cluster->prize = fmax(0, cluster->prize - moats->duals[id]);
    } else if (cluster->shares >= 0) {
        growth->pool.nodes.at[cluster->shares].key += growth->now - cluster->since;
    }
    cluster->active = false;
    cluster->since = growth->now;
}

static void open_cluster(Moats *moats, int id, Cluster cluster) {
    MoatGrowth *growth = moats->growth;
    cluster.since = growth->now;
    cluster.due = NAN;
    cluster.active = growth->rule.prize ? cluster.prize > 0 && !cluster.rooted : cluster.charge;
    growth->clusters[id] = cluster;
    growth->shortcuts[id] = (Shortcut){0, id};
    moats->parent[id] = -1;
    moats->duals[id] = 0;
}

static int merge(Moats *moats, int a, int b, Link link) {
    MoatGrowth *growth = moats->growth;
    const Cluster *first = &growth->clusters[a], *second = &growth->clusters[b];
    int id = moats->graph->site_count + moats->forest.count;
    moats->forest.at[moats->forest.count++] = link;
    stop(moats, a);
    stop(moats, b);
    Cluster merged = {.shares = meld_join(&growth->pool, first->shares, second->shares),
                      .rooted = first->rooted || second->rooted};
    if (growth->rule.prize)
        merged.prize = first->prize + second->prize;
    else
        merged.charge = first->charge + second->charge;
    open_cluster(moats, id, merged);
    moats->parent[a] = moats->parent[b] = id;
    growth->shortcuts[a] = (Shortcut){moats->duals[a], id};
    growth->shortcuts[b] = (Shortcut){moats->duals[b], id};
    return id;
}

/* A cluster has used up its share of a link: buy the link, or split its slack anew. Returns the
 * cluster that it is part of afterwards. */
static int use_share(Moats *moats, int id) {
    MoatGrowth *growth = moats->growth;
    MeldNode share = growth->pool.nodes.at[growth->clusters[id].shares];
    growth->clusters[id].shares = meld_pop(&growth->pool, growth->clusters[id].shares);
    Link link = moats->graph->links.at[share.item / 2];
    int site = share.item % 2 ? link.v : link.u, *splits = &growth->splits[share.item / 2];
    double load = 0, other_load = 0;
    locate(moats, site, &load);
    if (share.stamp == 0)
        watch_next_arc(moats, site, id, load);
    int other = share.stamp == *splits ? locate(moats, link.u ^ link.v ^ site, &other_load) : id;
    if (other == id)
        return id;
    double slack = link.cost - load - other_load;
    /* A slack that is too small to halve is none either. */
    if (slack <= MOAT_TIGHTNESS * (link.cost + growth->now) + DBL_TRUE_MIN)
        return merge(moats, id, other, link);
    double theirs = growth->clusters[other].active ? slack / 2 : 0;
    ++*splits;
    watch(growth, id, slack - theirs, share.item, *splits);
    watch(growth, other, theirs, share.item ^ 1, *splits);
    schedule(growth, other);
    return id;
}

static void start(Moats *moats, const MoatRule *rule) {
    MoatGrowth *growth = moats->growth;
    const Graph *graph = moats->graph;
    growth->rule = *rule;
    growth->now = 0;
    growth->events.count = moats->forest.count = 0;
    moats->root = -1;
    meld_reset(&growth->pool);
    memset(growth->splits, 0, sizeof(int) * (size_t)graph->links.count);
    for (int site = 0; site < graph->site_count; site++) {
        Cluster cluster = {.shares = -1};
        bool excluded = rule->excluded && rule->excluded[site];
        if (rule->prize) {
            cluster.prize = excluded ? 0 : rule->prize[site];
            cluster.rooted = moats->root < 0 && isinf(cluster.prize);
            moats->root = cluster.rooted ? site : moats->root;
        } else {
            cluster.charge = excluded ? 0 : rule->charge[site];
        }
        open_cluster(moats, site, cluster);
        growth->next_arc[site] = graph->first[site + excluded];
    }
    for (int site = 0; site < graph->site_count; site++) {
        watch_next_arc(moats, site, site, 0);
        schedule(growth, site);
    }
}

/* A tree pays for each moat that it crosses, and the missed prizes pay for those it stays out of.
 * Without a root, that leaves the moats around the whole tree: the dual omits the heaviest such
 * nest. Uses up the shortcuts. */
static double dual_value(Moats *moats) {
    const MoatGrowth *growth = moats->growth;
    Sum sum = {0};
    double nest = 0;
    for (int id = moats->graph->site_count + moats->forest.count - 1; id >= 0; id--) {
        int parent = moats->parent[id];
        sum_add(&sum, moats->duals[id]);
        growth->shortcuts[id].load =
            add_up(moats->duals[id], parent < 0 ? 0 : growth->shortcuts[parent].load);
        nest = MAX(nest, growth->shortcuts[id].load);
    }
    /* Among the least doubles, the shares of each link of a tree may be rounded up. */
    sum.doubt += moats->graph->site_count * DBL_TRUE_MIN;
    /* Each cluster's prize runs out at a rounded time. */
    if (growth->rule.prize)
        sum.doubt += moats->graph->site_count * FORMULA_ERROR * growth->now;
    if (growth->rule.prize && moats->root < 0)
        sum_add(&sum, -nest);
    return fmax(0, sum_lower(sum));
}

bool moats_grow(Moats *moats, const MoatRule *rule, Budget *budget) {
    MoatGrowth *growth = moats->growth;
    bool stranded = false;
    start(moats, rule);
    moats->finished = budget_spend(budget, 4 * (int64_t)moats->graph->site_count);
    while (growth->events.count > 0 && moats->finished && !stranded) {
        HeapEntry event = heap_pop(&growth->events);
        Cluster *cluster = &growth->clusters[event.item];
        if (!cluster->active || event.key != cluster->due)
            continue;
        stranded = isinf(event.key);
        growth->now = stranded ? growth->now : MAX(growth->now, event.key);
        cluster->due = NAN;
        if (event.key >= end_of_prize(growth, cluster))
            stop(moats, event.item);
        else
            schedule(growth, use_share(moats, event.item));
        moats->finished = budget_spend(budget, WORK_PER_EVENT);
    }
    for (int id = 0; id < moats->graph->site_count + moats->forest.count; id++)
        if (growth->clusters[id].active)
            stop(moats, id);
    moats->dual = stranded ? INFINITY : dual_value(moats);
    return !growth->pool.failed && !growth->events.failed;
}
