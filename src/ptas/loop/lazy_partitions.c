/* The optimum is at least the least bound of a partition, so the work goes to the partitions that
 * have it. Their groups are asked first. Where the trees then contest sites, those get tolls. */
#include "base/tolerance.h"
#include "ptas/loop/lazy.h"

/* After these, only branching helps a partition. */
#define MOST_TOLL_TURNS 4

enum {
    LEAST_PARTITIONS = 4, /* that get work side by side */
    MOST_TOLLED = 4096,
    MOST_LISTING_WORK = 5000000
};

/* A group is asked again if its own gap is this share of its partition's. */
#define OWN_GAP_SHARE 0.5

typedef struct {
    int count;
    DemandSet sets[MOST_DEMANDS];
    double lower_bound;
} Partition;

typedef struct {
    Lazy *lazy;
    Budget budget;
    Partition at_hand, least[LEAST_PARTITIONS]; /* the least first */
    int count;
    double goal;  /* partitions of this bound need no more work, */
    double floor; /* and this is the least bound of those that are not listed */
} Listing;

TolledPartition *lazy_find_tolled(const Lazy *lazy, const DemandSet *sets, int count) {
    for (int i = 0; i < lazy->tolled.count; i++) {
        TolledPartition *tolled = &lazy->tolled.at[i];
        int matches = 0;
        for (int j = 0; tolled->count == count && j < count && matches == j; j++)
            for (int k = 0; k < count; k++)
                matches += tolled->sets[k] == sets[j];
        if (matches == count)
            return tolled;
    }
    return NULL;
}

static bool is_listed(Listing *listing, double bound) {
    bool listed = bound < (listing->count < LEAST_PARTITIONS
                               ? listing->goal
                               : listing->least[LEAST_PARTITIONS - 1].lower_bound);
    listing->floor = listed ? listing->floor : fmin(listing->floor, bound);
    return listed;
}

static void list_partition(Listing *listing, double bound) {
    Partition partition = listing->at_hand;
    const TolledPartition *tolled =
        lazy_find_tolled(listing->lazy, partition.sets, partition.count);
    partition.lower_bound = tolled ? fmax(bound, tolled->lower_bound) : bound;
    budget_spend(&listing->budget, listing->lazy->tolled.count);
    if (!is_listed(listing, partition.lower_bound))
        return;
    int place = MIN(listing->count, LEAST_PARTITIONS - 1);
    listing->count = place + 1;
    for (; place > 0 && partition.lower_bound < listing->least[place - 1].lower_bound; place--)
        listing->least[place] = listing->least[place - 1];
    listing->least[place] = partition;
}

/* Splits the rest of the demands in each way. `bound` is that of the sets so far. */
static void list_partitions(Listing *listing, DemandSet rest, double bound) {
    const Lazy *lazy = listing->lazy;
    if (!is_listed(listing, bound + lazy->best_of[rest].lower_bound))
        return;
    if (!rest) {
        list_partition(listing, bound);
        return;
    }
    DemandSet others = rest & (rest - 1), part = 0;
    int place = listing->at_hand.count++;
    do {
        listing->at_hand.sets[place] = rest ^ part;
        list_partitions(listing, part, bound + lazy->groups.at[rest ^ part].lower_bound);
        part = (part - 1) & others;
    } while (part && budget_spend(&listing->budget, 4));
    listing->at_hand.count--;
}

/* Returns the least bound of all partitions, or 0 if there were too many to list. */
static double list_least(Listing *listing, Lazy *lazy) {
    Run *run = lazy->scheme->run;
    lazy_rank_partitions(lazy);
    *listing =
        (Listing){.lazy = lazy,
                  .budget = budget_unlimited(),
                  .goal = run_cost(run) / (1 + run->options->epsilon) * (1 - OPTIMALITY_TOLERANCE),
                  .floor = run_cost(run)};
    listing->budget.work_limit = MOST_LISTING_WORK;
    list_partitions(listing, all_demands(lazy->scheme), 0);
    budget_settle(&run->budget, &listing->budget);
    return listing->budget.exhausted ? 0
           : listing->count          ? fmin(listing->floor, listing->least[0].lower_bound)
                                     : listing->floor;
}

/* Requests the groups that hold a partition back, or else lists it for tolls if its trees meet. */
static bool plan_work(Lazy *lazy, const Partition *partition, double goal, IntVec *contested) {
    Choice choice = {.count = partition->count, .has_trees = true};
    double own_gaps = 0, sum = 0;
    for (int i = 0; i < choice.count; i++) {
        const Group *group = choice.groups[i] =
            &lazy->groups.at[choice.indices[i] = (int)partition->sets[i]];
        choice.has_trees &= group->tree.found;
        sum += group->lower_bound;
        own_gaps += group->settled ? 0
                    : group->calls ? group->value - group->lower_bound
                                   : INFINITY;
    }
    TolledPartition *tolled = lazy_find_tolled(lazy, partition->sets, partition->count);
    bool meet = choice.has_trees && tuple_conflict(lazy, &choice).site >= 0;
    if (choice.has_trees && !meet && !tuple_offer(lazy, &choice))
        return false;
    if (!meet || (!tolled && own_gaps > OWN_GAP_SHARE * (goal - sum))) {
        for (int i = 0; i < choice.count; i++) {
            const Group *group = choice.groups[i];
            bool widest = isinf(own_gaps)
                              ? group->calls == 0
                              : 2 * choice.count * (group->value - group->lower_bound) >= own_gaps;
            if (!group->settled && widest && !lazy_request(lazy, choice.indices[i]))
                return false;
        }
        return true;
    }
    if (!tolled && lazy->tolled.count < MOST_TOLLED && lazy_has_room(lazy)) {
        if (!VEC_PUSH(&lazy->tolled, (TolledPartition){.count = choice.count, .lower_bound = sum}))
            return false;
        tolled = &lazy->tolled.at[lazy->tolled.count - 1];
        memcpy(tolled->sets, partition->sets, sizeof tolled->sets);
    }
    return !tolled || tolled->turns >= MOST_TOLL_TURNS ||
           VEC_PUSH(contested, (int)(tolled - lazy->tolled.at));
}

bool lazy_lift_partitions(Lazy *lazy, double work, double *bound) {
    Budget *budget = &lazy->scheme->run->budget;
    double end = (double)budget->work + work;
    IntVec contested = {0};
    Listing listing;
    bool ok = true;
    for (bool busy = true; ok && busy;) {
        *bound = fmax(*bound, list_least(&listing, lazy));
        contested.count = 0;
        for (int i = 0;
             ok && i < listing.count && (double)budget->work < end && !budget_exhausted(budget);
             i++)
            ok = plan_work(lazy, &listing.least[i], listing.goal, &contested);
        busy = lazy->batch.count + contested.count > 0;
        ok = ok && (lazy->batch.count == 0 || lazy_ask_batch(lazy)) &&
             (contested.count == 0 || lazy_turn_tolls(lazy, &contested));
    }
    VEC_FREE(&contested);
    return ok;
}
