/* Section 2.2 with the net tuples enumerated lazily. Each group of a partition is solved as if it
 * were alone. Only where two trees share a site does the search branch: the site's cell is denied
 * to one group or to the other. A layout whose trees share no cell, as Lemma 11's, survives in one
 * of the two. Rounds repeat the search, and each gives the oracle twice the work of the last. */
#include "ptas/loop/lazy.h"

enum {
    BATCH_GROUPS = 8,
    BATCH_WORK = 4000000 /* enough to be worth the threads */
};

/* Adds a group to the batch, unless it has had its calls for this round. */
static bool request(Lazy *lazy, int index, int calls, bool *waits) {
    const Group *group = &lazy->groups.at[index];
    if (group->settled || group->calls >= calls)
        return true;
    *waits = true;
    for (int i = 0; i < lazy->batch.count; i++)
        if (lazy->batch.at[i] == index)
            return true;
    lazy->batch_work += lazy_next_work(lazy, index);
    return VEC_PUSH(&lazy->batch, index);
}

/* A tuple that holds every demand: asks for better trees, or branches, or is done for the round. */
static bool examine(Lazy *lazy, int index, const Choice *choice) {
    Conflict conflict = choice->has_trees ? tuple_conflict(lazy, choice) : (Conflict){.site = -1};
    bool waits = false, settled = true;
    /* Its trees may have come from other tuples' calls since it was queued. */
    if (conflict.site < 0 && !tuple_offer(lazy, choice))
        return false;
    for (int i = 0; i < choice->count; i++) {
        bool hasty = choice->denied && conflict.site >= 0;
        if (!request(lazy, choice->indices[i],
                     hasty ? 1 : MAX(1, lazy->round + (conflict.site < 0)), &waits))
            return false;
        settled &= choice->groups[i]->settled;
    }
    if (waits)
        return VEC_PUSH(&lazy->waiting, index);
    report_add(&lazy->scheme->report, "tuples", 1);
    report_add(&lazy->scheme->report, "partitions", !choice->denied);
    lazy->unsettled |= !settled;
    if (conflict.site >= 0)
        return tuple_branch(lazy, choice, &conflict);
    lazy->floor = fmin(lazy->floor, choice->outlook.lower_bound);
    return true;
}

static bool serve_waiting(Lazy *lazy) {
    bool ok = lazy->batch.count == 0 || lazy_ask_batch(lazy);
    for (int i = 0; ok && i < lazy->waiting.count; i++)
        ok = tuple_queue(lazy, lazy->tuples.at[lazy->waiting.at[i]]);
    lazy->waiting.count = 0;
    return ok;
}

static bool has_room(const Lazy *lazy) {
    size_t growing = sizeof(Tuple) * lazy->tuples.count + sizeof(HeapEntry) * lazy->open.count +
                     sizeof(Group) * (lazy->groups.count - all_demands(lazy->scheme) - 1);
    return 3 * growing + lazy->tree_bytes <= lazy->scheme->run->budget.memory_limit / 2 &&
           lazy->tuples.count < INT32_MAX / 2;
}

/* Gives the best layout's groups their calls for this round, before any other. */
static bool refine_incumbent(Lazy *lazy) {
    int groups[MOST_DEMANDS], count = lazy->incumbent_count;
    bool ok = true, waits = false;
    for (int i = 0; ok && i < count; i++)
        ok = request(lazy, groups[i] = lazy->incumbent[i], lazy->round + 1, &waits);
    ok = ok && serve_waiting(lazy) && tuple_queue_groups(lazy, groups, count, 0);
    /* The search will come to this tuple by itself. */
    lazy->open.count = 0;
    lazy->floor = INFINITY;
    return ok;
}

/* What the search has proved: some tuple, open or not, holds Lemma 11's layout. */
static void raise_bound(Lazy *lazy) {
    Run *run = lazy->scheme->run;
    double floor = fmin(lazy->floor, run_cost(run));
    for (int i = 0; i < lazy->open.count; i++) {
        Tuple tuple = lazy->tuples.at[lazy->open.at[i].item];
        if (tuple.jumps == 0)
            floor = fmin(floor, tuple_read(lazy, tuple).outlook.lower_bound);
    }
    run_raise_bound(run, lazy->branched ? floor - joining_cost(lazy->scheme) : floor);
}

/* Takes the tuples best first, for about as long as the best layout's groups took a few times. */
static bool search_round(Lazy *lazy) {
    Scheme *scheme = lazy->scheme;
    Budget *budget = &scheme->run->budget;
    Tuple root = {-1, -1, all_demands(scheme), 0};
    lazy->tuples.count = 0;
    lazy->asked = lazy->branched = lazy->unsettled = false;
    lazy_rank_partitions(lazy);
    run_raise_bound(scheme->run, fmin(lazy->best_of[root.rest].lower_bound, run_cost(scheme->run)));
    double end =
        (double)budget->work +
        (1 + scheme->demand_count) * ldexp((double)group_work(scheme, root.rest), lazy->round);
    bool ok = VEC_PUSH(&lazy->tuples, root) &&
              (budget_exhausted(budget) || refine_incumbent(lazy)) && tuple_queue(lazy, root);
    while (ok && lazy->open.count > 0 && (double)budget->work < end && has_room(lazy) &&
           budget_spend(budget, 50)) {
        int index = heap_pop(&lazy->open).item;
        Choice choice = tuple_read(lazy, lazy->tuples.at[index]);
        if (!tuple_rule_out(lazy, &choice.outlook))
            ok = lazy->tuples.at[index].rest ? tuple_extend(lazy, index)
                                             : examine(lazy, index, &choice);
        if (lazy->open.count == 0 || lazy->batch_work >= BATCH_WORK ||
            lazy->batch.count >= BATCH_GROUPS || lazy->waiting.count >= 4 * BATCH_GROUPS)
            ok = ok && serve_waiting(lazy);
    }
    ok = ok && serve_waiting(lazy);
    if (ok)
        raise_bound(lazy);
    return ok;
}

/* The share of the run's budget that is spent, for a search that began at `start` on the clock. */
static double share_spent(const Budget *budget, double start) {
    return budget_is_timed(budget) ? (clock_seconds() - start) / (budget->deadline - start)
                                   : (double)budget->work / (double)budget->work_limit;
}

/* Runs the next bounds on the whole problem, each once the search has had its share or stalled. */
static bool bound_whole(Scheme *scheme, int *stage, double spent, int stalled_rounds) {
    static const struct {
        double after, share;
        int stalled_rounds;
    } stages[WHOLE_BOUNDS] = {{0.1, 0.1, 2}, {0.3, 0.4, 4}};
    Run *run = scheme->run;
    for (; *stage < WHOLE_BOUNDS && scheme->variant->whole_bounds[*stage] &&
           !budget_exhausted(&run->budget) &&
           (spent >= stages[*stage].after || stalled_rounds >= stages[*stage].stalled_rounds);
         ++*stage) {
        Budget part = budget_share(&run->budget, fmax(stages[*stage].share, fmin(spent, 0.5)));
        bool ok = scheme->variant->whole_bounds[*stage](run, &scheme->graph, &part);
        budget_settle(&run->budget, &part);
        if (!ok)
            return false;
    }
    return true;
}

bool enumerate_lazily(Scheme *scheme) {
    Run *run = scheme->run;
    double start = clock_seconds();
    Lazy lazy;
    int stage = 0;
    bool done = false;
    bool ok = lazy_start(&lazy, scheme) &&
              bound_whole(scheme, &stage, share_spent(&run->budget, start), 0);
    for (int stalled = 0; ok && !done; lazy.round++) {
        double best = run_cost(run);
        /* The nets take at most a quarter of epsilon while nu is at most twice the best cost. */
        if (scheme->nu > 2 * best) {
            lazy_forget_cells(&lazy);
            ok = scheme_guess(scheme, best);
        }
        ok = ok && search_round(&lazy);
        bool complete = lazy.open.count == 0 && !lazy.unsettled && scheme->nu <= 2 * run_cost(run);
        bool full = lazy.open.count > 0 && !has_room(&lazy) && !lazy.asked;
        stalled = complete || full ? INT32_MAX : run_cost(run) < best ? 0 : stalled + 1;
        ok = ok && bound_whole(scheme, &stage, share_spent(&run->budget, start), stalled);
        done = complete || full || budget_exhausted(&run->budget);
    }
    if (ok && !run_is_proved(run) && lazy.open.count > 0 && !has_room(&lazy))
        report_note(&scheme->report, "The search over partitions met --memory-limit.");
    lazy_free(&lazy);
    return ok;
}
