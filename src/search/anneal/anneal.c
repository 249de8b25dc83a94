#include "search/anneal/anneal.h"

#include <math.h>
#include <string.h>

#include "base/random.h"

/* The last stages are this much colder than the first, and so take only gains. */
#define FROZEN 1e-9

enum {
    LONGEST_PATH = 4, /* in links that a move buys */
    NEAR_ARCS = 10,
    STAGES = 64,
    REROOT_IN_256 = 80 /* of the moves that pick the link to the parent */
};

/* The most that a tree's surplus is credited, in first temperatures. */
#define CREDIT_CAP 4

/* The state of one episode. */
typedef struct {
    Annealer *annealer;
    const Episode *episode;
    const HungSite *sites;
    const int64_t *charge;
    double temperature, price, credit;
    uint64_t skew; /* a pick with any of these bits favours the cheap arcs */
    uint64_t draws;
    int64_t work;
} Walk;

/* What a move buys: a path from `from`, over idle sites, to its last arc's end. */
typedef struct {
    int from, length;
    const Arc *arcs[LONGEST_PATH];
    double cost;
    int64_t charge; /* of the sites inside it */
} Purchase;

/* What a move gives up: `length` links upwards from `site`. The sites inside become idle. */
typedef struct {
    int site, length;
    double cost;
    int64_t charge; /* of the sites inside it */
} Sale;

bool annealer_init(Annealer *annealer, const int64_t *charge, int site_count) {
    *annealer = (Annealer){0};
    annealer->mark = ARENA_NEW(&annealer->arena, unsigned, site_count);
    for (int i = 0; i < NOISE_LEVELS; i++)
        annealer->noise[i] = (float)-log((i + 0.5) / NOISE_LEVELS);
    return hung_init(&annealer->forest, charge, site_count) && annealer->mark;
}

void annealer_free(Annealer *annealer) {
    hung_free(&annealer->forest);
    arena_free(&annealer->arena);
}

static inline uint64_t draw(Walk *walk) {
    return random_mix(walk->draws++, walk->episode->seed);
}

/* What a feasible tree adds to the energy, besides its links: minus the credit for its surplus. */
static inline double toll(const Walk *walk, int64_t charge, int demands) {
    double credit = walk->price * (double)charge;
    return demands > 0 ? -MIN(credit, walk->credit) : 0;
}

/* One of the arcs of a site that has some, from 20 random bits: mostly a cheap one. */
static inline const Arc *pick_arc(const Walk *walk, int site, uint64_t bits) {
    const Graph *graph = walk->episode->graph;
    uint64_t degree = (uint64_t)graph_degree(graph, site), share = bits & 0xFFFF;
    if ((bits & walk->skew) != 0) {
        if (walk->episode->proposals)
            return graph_begin(graph, site) + walk->episode->proposals[site][bits % PROPOSALS];
        degree = MIN(degree, NEAR_ARCS);
        share = share * share >> 16;
    }
    return graph_begin(graph, site) + (degree * share >> 16);
}

static inline const HungSite *find_root(Walk *walk, int site) {
    for (; walk->sites[site].parent >= 0; walk->work++)
        site = walk->sites[site].parent;
    return &walk->sites[site];
}

/* Climbs from two sites in turn. Returns their lowest common ancestor, or -1 and their roots. */
static inline int climb(Walk *walk, int u, int v, int roots[2]) {
    Annealer *annealer = walk->annealer;
    unsigned *mark = annealer->mark, stamp = ++annealer->stamp;
    if (stamp == 0) {
        memset(mark, 0, sizeof *mark * (size_t)annealer->forest.site_count);
        stamp = annealer->stamp = 1;
    }
    mark[u] = mark[v] = stamp;
    for (;; walk->work++) {
        int above_u = walk->sites[u].parent, above_v = walk->sites[v].parent;
        if ((above_u & above_v) < 0)
            break;
        if (above_u >= 0) {
            if (mark[u = above_u] == stamp)
                return u;
            mark[u] = stamp;
        }
        if (above_v >= 0) {
            if (mark[v = above_v] == stamp)
                return v;
            mark[v] = stamp;
        }
    }
    roots[0] = u;
    roots[1] = v;
    return -1;
}

/* Lengthens a sale that ends at `top` by one link, if `top` could stand alone. */
static inline bool extend_sale(const Walk *walk, Sale *sale, int *top, int stop) {
    const HungSite *site = &walk->sites[*top];
    if ((*top == stop) | (site->degree != 2) | (walk->charge[*top] < 0) ||
        (sale->length >= LONGEST_PATH && walk->charge[*top] > 0))
        return false;
    sale->length++;
    sale->cost += site->cost;
    sale->charge += walk->charge[*top];
    *top = site->parent;
    return true;
}

static int64_t waived_by(const Walk *walk, int u, int v) {
    return MAX(u, v) >= walk->episode->first_waiver ? walk->charge[MAX(u, v)] : 0;
}

/* Books the waivers that a trade buys and sells, unless it has no room for them. */
static bool book_waivers(const Walk *walk, const Sale *sale, const Purchase *purchase) {
    int64_t more = 0, *room = walk->episode->waiver_room;
    for (int i = 0, site = sale->site; i < sale->length; i++, site = walk->sites[site].parent)
        more -= waived_by(walk, site, walk->sites[site].parent);
    for (int i = 0, site = purchase->from; i < purchase->length; site = purchase->arcs[i++]->to)
        more += waived_by(walk, site, purchase->arcs[i]->to);
    if (more > MAX(*room, 0))
        return false;
    *room -= more;
    return true;
}

static void trade(Walk *walk, const Sale *sale, const Purchase *purchase) {
    if (walk->episode->waiver_room && !book_waivers(walk, sale, purchase))
        return;
    HungForest *forest = &walk->annealer->forest;
    for (int i = 0, site = sale->site; i < sale->length; i++) {
        int parent = walk->sites[site].parent;
        hung_cut(forest, site);
        site = parent;
    }
    if (purchase->length > 0)
        hung_reroot(forest, purchase->from);
    for (int i = 0, site = purchase->from; i < purchase->length; site = purchase->arcs[i++]->to)
        hung_attach(forest, site, purchase->arcs[i]->to, purchase->arcs[i]->cost);
    walk->work += 30;
}

static void try_split(Walk *walk, int site, double allowance) {
    const HungSite *branch = &walk->sites[site];
    if (branch->below < 0)
        return;
    const HungSite *root = find_root(walk, site);
    int top = branch->parent;
    Sale sale = {site, 1, branch->cost, 0}, best = {0};
    allowance +=
        toll(walk, root->below, root->demands) - toll(walk, branch->below, branch->demands);
    do {
        int64_t rest = root->below - branch->below - sale.charge;
        double change = toll(walk, rest, root->demands - branch->demands) - sale.cost;
        if (rest >= 0 && change < allowance) {
            allowance = change;
            best = sale;
        }
    } while (extend_sale(walk, &sale, &top, (int)(root - walk->sites)));
    if (best.length > 0)
        trade(walk, &best, &(Purchase){0});
}

/* The purchase closes a cycle: gives up a part of it on the buyer's side of `meeting`. */
static void try_reroute(Walk *walk, const Purchase *purchase, int meeting, double allowance) {
    const HungSite *root = NULL;
    Sale best = {0};
    allowance -= purchase->cost;
    for (int site = purchase->from; site != meeting; site = walk->sites[site].parent) {
        Sale sale = {site, 1, walk->sites[site].cost, 0};
        int top = walk->sites[site].parent;
        do {
            double change = -sale.cost;
            int64_t gained = purchase->charge - sale.charge;
            walk->work++;
            if (change - (gained > 0 ? walk->credit : 0) >= allowance)
                continue;
            if (gained != 0) {
                root = root ? root : find_root(walk, meeting);
                if (root->below + gained < 0)
                    break;
                change += toll(walk, root->below + gained, root->demands) -
                          toll(walk, root->below, root->demands);
            }
            if (change < allowance) {
                allowance = change;
                best = sale;
            }
        } while (extend_sale(walk, &sale, &top, meeting));
    }
    if (best.length > 0)
        trade(walk, &best, purchase);
}

/* The purchase leads to another tree: moves a branch there, or the whole tree. */
static void try_transfer(Walk *walk, const Purchase *purchase, const int roots[2],
                         double allowance) {
    const HungSite *own = &walk->sites[roots[0]], *other = &walk->sites[roots[1]];
    int64_t joined = other->below + purchase->charge;
    allowance += toll(walk, own->below, own->demands) + toll(walk, other->below, other->demands) -
                 purchase->cost;
    Sale best = {.site = -1};
    double merged = toll(walk, own->below + joined, own->demands + other->demands);
    if (merged < allowance) {
        allowance = merged;
        best.site = roots[0];
    }
    for (int site = purchase->from; site != roots[0]; site = walk->sites[site].parent) {
        const HungSite *branch = &walk->sites[site];
        walk->work++;
        if ((joined + branch->below < 0) | (own->below < branch->below))
            continue;
        Sale sale = {site, 1, branch->cost, 0};
        int top = branch->parent;
        double arrival = toll(walk, joined + branch->below, other->demands + branch->demands);
        do {
            int64_t rest = own->below - branch->below - sale.charge;
            double change = arrival + toll(walk, rest, own->demands - branch->demands) - sale.cost;
            if (rest >= 0 && change < allowance) {
                allowance = change;
                best = sale;
            }
        } while (extend_sale(walk, &sale, &top, roots[0]));
    }
    if (best.site >= 0)
        trade(walk, &best, purchase);
}

/* Walks on over idle sites, or stops at one that has supply. Returns false in a loop. */
static bool extend_purchase(Walk *walk, Purchase *purchase) {
    for (int end = purchase->arcs[0]->to; hung_is_idle(&walk->annealer->forest, end);) {
        uint64_t bits = draw(walk);
        if (walk->charge[end] > 0 && (bits >> 63 || purchase->length == LONGEST_PATH))
            break;
        if (purchase->length == LONGEST_PATH)
            return false;
        const Arc *arc = pick_arc(walk, end, bits);
        walk->work += 3;
        for (int i = 0; i < purchase->length; i++)
            if (arc->to == purchase->arcs[i]->to || arc->to == purchase->from)
                return false;
        purchase->arcs[purchase->length++] = arc;
        purchase->cost += arc->cost;
        purchase->charge += walk->charge[end];
        end = arc->to;
    }
    return true;
}

static inline void try_move(Walk *walk) {
    const Episode *episode = walk->episode;
    uint64_t bits = draw(walk);
    int site = episode->window[(bits >> 40) * (uint64_t)episode->window_size >> 24];
    walk->work += 1;
    if (hung_is_idle(&walk->annealer->forest, site))
        return;
    walk->work += 6;
    double allowance = walk->temperature * episode->scale[site] *
                       walk->annealer->noise[(bits >> 20) % NOISE_LEVELS];
    const Arc *arc = pick_arc(walk, site, bits);
    if (walk->sites[site].parent == arc->to) {
        if ((bits >> 30 & 255) < REROOT_IN_256)
            hung_reroot(&walk->annealer->forest, site);
        else
            try_split(walk, site, allowance);
        return;
    }
    Purchase purchase = {site, 1, {arc}, arc->cost, 0};
    if (walk->sites[arc->to].parent == site || !extend_purchase(walk, &purchase))
        return;
    int roots[2] = {0}, meeting = climb(walk, site, purchase.arcs[purchase.length - 1]->to, roots);
    if (meeting >= 0)
        try_reroute(walk, &purchase, meeting, allowance);
    else
        try_transfer(walk, &purchase, roots, allowance);
}

void anneal(Annealer *annealer, const Episode *episode, Budget *budget) {
    bool dense = episode->graph->links.count >= 3 * (int64_t)episode->graph->site_count;
    Walk walk = {.annealer = annealer,
                 .episode = episode,
                 .sites = annealer->forest.sites,
                 .charge = annealer->forest.charge,
                 .skew = dense ? 0xF0000 : 0};
    int64_t stage_work = episode->work / STAGES + 1;
    for (int stage = 0; stage < STAGES; stage++) {
        double progress = stage / (STAGES - 1.0);
        double cooling = stage < STAGES - 2 ? pow(episode->cold / episode->hot, progress) : FROZEN;
        walk.temperature = episode->hot * cooling;
        walk.price = episode->price * (1 - progress);
        walk.credit = CREDIT_CAP * episode->hot * (1 - progress);
        for (int64_t left = stage_work; left > 0; left -= walk.work) {
            for (walk.work = 0; walk.work < MIN(left, 100000);)
                try_move(&walk);
            if (!budget_spend(budget, walk.work))
                return;
        }
    }
}
