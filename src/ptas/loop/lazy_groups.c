#include "base/parallel.h"
#include "base/sum.h"
#include "ptas/loop/lazy.h"

#include <float.h>

enum {
    MOST_DOUBLINGS = 24,
    /* From this many calls on, the grid DP keeps the threads busy by itself. */
    CALLS_FOR_GRID_WORKERS = 3
};

/* The share by which a group's value may be too high before its first call. */
#define FIRST_HOPE 0.15
/* What a call that found no better tree takes off the doubling of the next one's work. */
#define FRUITLESS_DISCOUNT 0.6

/* A group without a call: a tree is no cheaper than the distance of two of its demands, nor than
 * half of their spanning tree. */
static Group bound_group(const Scheme *scheme, DemandSet demands, double price) {
    Group group = group_new(demands);
    double nearest[MOST_DEMANDS], span = 0;
    for (int i = 0; i < MOST_DEMANDS; i++)
        nearest[i] = INFINITY;
    for (DemandSet rest = demands, next = demands & -demands; rest &= ~next;) {
        const double *distances = distances_from(scheme, __builtin_ctz(next));
        next = rest & -rest;
        for (DemandSet others = rest; others; others &= others - 1) {
            int other = __builtin_ctz(others);
            group.lower_bound = fmax(group.lower_bound, distances[scheme->demands[other]]);
            nearest[other] = fmin(nearest[other], distances[scheme->demands[other]]);
            next = nearest[other] < nearest[__builtin_ctz(next)] ? 1U << other : next;
        }
        span += nearest[__builtin_ctz(next)];
    }
    double gathering = price * (double)group_quota(scheme, demands);
    group.lower_bound = plain_sum_lower(fmax(group.lower_bound, span / 2),
                                        scheme->problem->site_count + MOST_DEMANDS);
    group.value = fmax(gathering, span) + 0.3 * fmin(gathering, span);
    return group;
}

bool lazy_start(Lazy *lazy, Scheme *scheme) {
    int sets = (int)all_demands(scheme) + 1, count = 0;
    Group first[MOST_DEMANDS];
    *lazy = (Lazy){.scheme = scheme};
    lazy->best_of = ARENA_NEW(&lazy->arena, Outlook, sets);
    lazy->marks = ARENA_NEW(&lazy->arena, int, scheme->problem->site_count);
    lazy->toll_free = ARENA_NEW(&lazy->arena, bool, scheme->problem->site_count);
    for (int site = 0; lazy->toll_free && site < scheme->problem->site_count; site++)
        lazy->toll_free[site] =
            scheme->problem->charge[site] < 0 || (graph_degree(&scheme->graph, site) > 0 &&
                                                  graph_begin(&scheme->graph, site)->cost == 0);
    bool ok = !lazy->arena.failed && VEC_RESERVE(&lazy->groups, sets) &&
              scheme_guess(scheme, links_cost(&scheme->bracket)) &&
              groups_start(scheme, first, &count);
    double price = run_cost(scheme->run) / (double)group_quota(scheme, all_demands(scheme));
    for (; ok && lazy->groups.count < sets; lazy->groups.count++)
        lazy->groups.at[lazy->groups.count] =
            lazy->groups.count ? bound_group(scheme, (DemandSet)lazy->groups.count, price)
                               : group_new(0);
    for (int i = 0; i < count; i++) {
        if (!ok) {
            group_free(&first[i]);
            continue;
        }
        Group *group = &lazy->groups.at[first[i].demands];
        first[i].lower_bound = fmax(first[i].lower_bound, group->lower_bound);
        *group = first[i];
        lazy->tree_bytes += group_bytes(group);
        price_memory_fork(&group->memory, &group->memory);
        lazy->incumbent[lazy->incumbent_count++] = (int)group->demands;
    }
    return ok;
}

void lazy_free(Lazy *lazy) {
    for (int i = 0; i < lazy->groups.count; i++)
        group_free(&lazy->groups.at[i]);
    for (int i = 0; i < lazy->tolled.count; i++)
        tolled_partition_free(&lazy->tolled.at[i]);
    VEC_FREE(&lazy->tolled);
    VEC_FREE(&lazy->groups);
    VEC_FREE(&lazy->tuples);
    VEC_FREE(&lazy->waiting);
    VEC_FREE(&lazy->batch);
    heap_free(&lazy->open);
    arena_free(&lazy->arena);
}

void lazy_forget_cells(Lazy *lazy) {
    for (int i = 0; i < lazy->incumbent_count; i++)
        lazy->incumbent[i] = (int)lazy->groups.at[lazy->incumbent[i]].demands;
    while (lazy->groups.count > (int)all_demands(lazy->scheme) + 1)
        group_free(&lazy->groups.at[--lazy->groups.count]);
    for (int i = 0; i < lazy->groups.count; i++)
        lazy->groups.at[i].child = -1;
}

bool lazy_deny(Lazy *lazy, int index, int cell, int *child) {
    const Scheme *scheme = lazy->scheme;
    const Group *parent = &lazy->groups.at[index];
    *child = -1;
    for (DemandSet rest = parent->demands; rest; rest &= rest - 1)
        if (scheme->net.cell_of.at[first_demand(scheme, rest)] == cell)
            return true;
    for (*child = parent->child; *child >= 0; *child = lazy->groups.at[*child].sibling)
        if (lazy->groups.at[*child].denied == cell)
            return true;
    Group group = group_new(parent->demands);
    group.parent = index;
    group.denied = cell;
    group.sibling = parent->child;
    group.value = parent->value;
    group.lower_bound = parent->lower_bound;
    if (!VEC_PUSH(&lazy->groups, group))
        return false;
    *child = lazy->groups.at[index].child = lazy->groups.count - 1;
    return true;
}

/* The share by which more calls may yet lower a group's value. */
static double hope(const Group *group) {
    return group->settled ? 0 : FIRST_HOPE * exp2(-0.5 * group->calls);
}

Outlook lazy_outlook(const Lazy *lazy, int index) {
    const Group *group = &lazy->groups.at[index];
    const Group *origin = &lazy->groups.at[group->demands];
    double lower_bound = fmax(group->lower_bound, origin->lower_bound);
    double estimate = group->value * (1 - fmin(hope(group), 2 * hope(origin)));
    return (Outlook){lower_bound, group->settled ? fmax(lower_bound, group->value) : lower_bound,
                     fmax(lower_bound, estimate)};
}

void lazy_rank_partitions(Lazy *lazy) {
    Outlook *best_of = lazy->best_of;
    int64_t work = 0;
    for (DemandSet set = 1; set <= all_demands(lazy->scheme); set++) {
        Outlook best = lazy_outlook(lazy, (int)set);
        DemandSet others = set & (set - 1);
        for (DemandSet part = others; part; part = (part - 1) & others, work++) {
            const Outlook *a = &best_of[part], *b = &best_of[set ^ part];
            best.lower_bound = MIN(best.lower_bound, a->lower_bound + b->lower_bound);
            best.attainable = MIN(best.attainable, a->attainable + b->attainable);
            best.estimate = MIN(best.estimate, a->estimate + b->estimate);
        }
        best_of[set] = best;
    }
    lazy->scheme->run->budget.work += work / 2 + 10 * (int64_t)all_demands(lazy->scheme);
}

int64_t lazy_next_work(const Lazy *lazy, int index) {
    const Group *group = &lazy->groups.at[index];
    int64_t first = group_work(lazy->scheme, group->demands);
    double doublings = group->calls - FRUITLESS_DISCOUNT * group->fruitless;
    return (int64_t)fmin((double)first * exp2(fmin(doublings, MOST_DOUBLINGS)), 1e15);
}

bool lazy_has_room(const Lazy *lazy) {
    size_t growing = sizeof(Tuple) * lazy->tuples.count + sizeof(HeapEntry) * lazy->open.count +
                     sizeof(Group) * (lazy->groups.count - all_demands(lazy->scheme) - 1);
    return 3 * growing + lazy->tree_bytes <= lazy->scheme->run->budget.memory_limit / 2 &&
           lazy->tuples.count < INT32_MAX / 2;
}

bool lazy_request(Lazy *lazy, int index) {
    for (int i = 0; i < lazy->batch.count; i++)
        if (lazy->batch.at[i] == index)
            return true;
    lazy->batch_work += lazy_next_work(lazy, index);
    return VEC_PUSH(&lazy->batch, index);
}

double lazy_cutoff(const Lazy *lazy, DemandSet demands) {
    double others = lazy->best_of[all_demands(lazy->scheme) & ~demands].lower_bound;
    return fmax(run_cost(lazy->scheme->run) - others, DBL_MIN);
}

/* The tree of the nearest group that this one was made from, unless it is about to change. */
static const LinkList *ancestor_tree(const Lazy *lazy, int index) {
    do
        index = lazy->groups.at[index].parent;
    while (index >= 0 && !lazy->groups.at[index].tree.found);
    for (int i = 0; i < lazy->batch.count; i++)
        if (lazy->batch.at[i] == index)
            return NULL;
    return index < 0 ? NULL : &lazy->groups.at[index].tree.links;
}

/* A group starts from the prices of the nearest one that it was made from. */
static bool inherit_prices(Lazy *lazy, int index) {
    Group *groups = lazy->groups.at;
    int ancestor = index;
    while (ancestor >= 0 && groups[ancestor].memory.level == 0)
        ancestor = groups[ancestor].parent;
    return ancestor < 0 || ancestor == index ||
           price_memory_fork(&groups[index].memory, &groups[ancestor].memory);
}

/* A group's tree matters only if it leaves the other demands enough of the best cost. It then lies
 * in a ball of that radius, which is at most nu (Lemma 14). */
static bool prepare_question(Lazy *lazy, int index, const LinkList *layout, Question *question) {
    const Scheme *scheme = lazy->scheme;
    Group *groups = lazy->groups.at, *group = &groups[index];
    double cutoff = lazy_cutoff(lazy, group->demands);
    *question =
        (Question){.group = group,
                   .valid_to = cutoff,
                   .cutoff = cutoff,
                   .hints = {&group->tree.links, layout, ancestor_tree(lazy, index)},
                   .seed = random_mix((uint64_t)index, (uint64_t)group->calls),
                   .budget = budget_slice(&scheme->run->budget, lazy_next_work(lazy, index))};
    if (!group_ball(scheme, group->demands, cutoff, &question->sites) ||
        !inherit_prices(lazy, index))
        return false;
    for (int i = index; groups[i].parent >= 0; i = groups[i].parent)
        lazy->marks[groups[i].denied] = 1;
    int kept = 0;
    for (int i = 0; i < question->sites.count; i++)
        if (!lazy->marks[scheme->net.cell_of.at[question->sites.at[i]]])
            question->sites.at[kept++] = question->sites.at[i];
    question->sites.count = kept;
    for (int i = index; groups[i].parent >= 0; i = groups[i].parent)
        lazy->marks[groups[i].denied] = 0;
    return true;
}

typedef struct {
    const Scheme *scheme;
    Question *questions;
    atomic_bool failed;
} Asking;

static void ask_one(void *context, int index) {
    Asking *asking = context;
    Question *question = &asking->questions[index];
    if (!budget_exhausted(&question->budget) && !group_ask(asking->scheme, question))
        asking->failed = true;
}

/* Runs `side_by_side` questions at once, which share the memory and the work that are left. */
static bool ask_all(Lazy *lazy, Question *questions, int side_by_side) {
    const Scheme *scheme = lazy->scheme;
    int count = lazy->batch.count, threads = (int)scheme->run->options->threads;
    double left = (double)(scheme->run->budget.work_limit - scheme->run->budget.work);
    for (int i = 0; i < count; i++) {
        Budget *budget = &questions[i].budget;
        budget->work_limit = MIN(budget->work_limit, (int64_t)(left / count));
        budget->memory_limit /= (size_t)side_by_side;
        questions[i].threads = side_by_side > 1 ? 1 : threads;
    }
    Asking asking = {scheme, questions, false};
    parallel_for(count, MIN(side_by_side, threads), ask_one, &asking);
    return !asking.failed;
}

bool lazy_ask_batch(Lazy *lazy) {
    Scheme *scheme = lazy->scheme;
    int count = lazy->batch.count, side_by_side = count;
    LinkList layout = {0};
    Question *questions = calloc((size_t)count, sizeof *questions);
    bool ok = questions && run_copy_best(scheme->run, &layout);
    int prepared = 0;
    for (; ok && prepared < count; prepared++) {
        const Group *group = &lazy->groups.at[lazy->batch.at[prepared]];
        lazy->tree_bytes -= group_bytes(group);
        ok = prepare_question(lazy, lazy->batch.at[prepared], &layout, &questions[prepared]);
        if (scheme->run->options->scheme->portals == PORTALS_GRID &&
            group->calls >= CALLS_FOR_GRID_WORKERS)
            side_by_side = 1;
    }
    ok = ok && ask_all(lazy, questions, side_by_side);
    for (int i = 0; i < prepared; i++) {
        lazy->tree_bytes += group_bytes(questions[i].group);
        question_close(scheme, &questions[i]);
    }
    lazy->batch.count = 0;
    lazy->batch_work = 0;
    lazy->asked = true;
    free(questions);
    VEC_FREE(&layout);
    return ok;
}
