/* Tolls on the sites that a partition's groups contest. The trees of a layout share no site, so it
 * costs at least the sum of the groups' optima with the tolls, less the sum of the tolls. The tolls
 * come from the groups' relaxations, solved together. The DP then closes each group's own gap. */
#include "base/parallel.h"
#include "base/sum.h"
#include "ptas/loop/lazy.h"
#include "ptas/prices/rivals.h"

/* Of the prices, when a partition's tolls start at 0; and their rounds in each turn. */
#define FIRST_LEVEL 8
#define TURN_ROUNDS 25

/* One partition's turn. It changes nothing that the others read. */
typedef struct {
    const Lazy *lazy;
    TolledPartition *partition;
    double best, goal,
        scale; /* of the best layout: its cost, the bound that proves it, its mean link */
    Question questions[MOST_DEMANDS];
    Group apart[MOST_DEMANDS]; /* trees that share no site */
    bool has_layout, ok;
    Budget budget;
    Report report;
} TollTurn;

void tolled_partition_free(TolledPartition *partition) {
    for (int i = 0; partition->groups && i < partition->count; i++)
        group_free(&partition->groups[i]);
    free(partition->groups);
    free(partition->tolls);
    partition->groups = NULL;
    partition->tolls = NULL;
}

static size_t tolled_bytes(const TolledPartition *partition, int sites) {
    size_t bytes = partition->tolls ? sizeof *partition->tolls * (size_t)sites : 0;
    for (int i = 0; partition->groups && i < partition->count; i++)
        bytes += sizeof(Group) + group_bytes(&partition->groups[i]);
    return bytes;
}

static bool start_partition(const Lazy *lazy, TolledPartition *partition) {
    partition->tolls = calloc((size_t)lazy->scheme->problem->site_count, sizeof *partition->tolls);
    partition->groups = calloc((size_t)partition->count, sizeof *partition->groups);
    bool ok = partition->tolls && partition->groups;
    for (int i = 0; ok && i < partition->count; i++) {
        partition->groups[i] = group_new(partition->sets[i]);
        ok = price_memory_fork(&partition->groups[i].memory,
                               &lazy->groups.at[partition->sets[i]].memory);
    }
    return ok;
}

/* A layout that beats the best has each tree in its group's ball. */
static bool prepare_questions(TollTurn *turn) {
    const Lazy *lazy = turn->lazy;
    TolledPartition *partition = turn->partition;
    bool ok = partition->tolls || start_partition(lazy, partition);
    for (int i = 0; ok && i < partition->count; i++) {
        Group *group = &partition->groups[i];
        turn->questions[i] =
            (Question){.group = group,
                       .valid_to = INFINITY,
                       .cutoff = INFINITY,
                       .tolls = partition->tolls,
                       .hints = {&group->tree.links, &lazy->groups.at[group->demands].tree.links},
                       .seed = random_mix(group->demands, (uint64_t)partition->turns),
                       .threads = 1};
        ok = group_ball(lazy->scheme, group->demands, lazy_cutoff(lazy, group->demands),
                        &turn->questions[i].sites);
    }
    return ok;
}

static bool move_tolls(TollTurn *turn) {
    const Scheme *scheme = turn->lazy->scheme;
    TolledPartition *partition = turn->partition;
    Posed posed[MOST_DEMANDS];
    Rival rivals[MOST_DEMANDS];
    int count = 0;
    bool ok = true;
    for (; ok && count < partition->count; count++) {
        ok = question_pose(scheme, &turn->questions[count], &posed[count]);
        rivals[count] = (Rival){&posed[count].query, turn->questions[count].sites.at,
                                turn->best / (double)group_quota(scheme, all_demands(scheme)), 0};
    }
    double first = partition->turns ? partition->groups[0].memory.level : FIRST_LEVEL;
    Rivalry rivalry = {rivals,
                       count,
                       scheme->problem->site_count,
                       partition->tolls,
                       turn->lazy->toll_free,
                       turn->scale,
                       first,
                       TURN_ROUNDS};
    ok = ok && price_rivals(&rivalry, &turn->budget);
    for (int i = 0; i < count; i++) {
        question_unpose(&turn->questions[i], &posed[i]);
        partition->groups[i].lower_bound = rivals[i].bound;
        partition->groups[i].tree.found = false;
    }
    return ok;
}

static double bound_with_tolls(const TollTurn *turn) {
    const TolledPartition *partition = turn->partition;
    Sum sum = {0};
    for (int i = 0; i < partition->count; i++)
        sum_add(&sum, partition->groups[i].lower_bound);
    for (int site = 0; site < turn->lazy->scheme->problem->site_count; site++)
        sum_add(&sum, -partition->tolls[site]);
    return sum_lower(sum);
}

static bool ask(TollTurn *turn, Question *question) {
    const Scheme *scheme = turn->lazy->scheme;
    double work =
        ldexp((double)group_work(scheme, question->group->demands), 2 * turn->partition->turns + 2);
    question->budget = budget_slice(&turn->budget, (int64_t)work);
    bool ok = budget_exhausted(&question->budget) || group_ask(scheme, question);
    budget_settle(&turn->budget, &question->budget);
    report_merge(&turn->report, &question->report);
    report_free(&question->report);
    return ok;
}

/* Each group need only make up what the partition still lacks. */
static bool ask_with_tolls(TollTurn *turn) {
    bool ok = true;
    for (int i = 0; ok && i < turn->partition->count && bound_with_tolls(turn) < turn->goal; i++) {
        Question *question = &turn->questions[i];
        question->cutoff = question->group->lower_bound + turn->best - bound_with_tolls(turn);
        ok = ask(turn, question);
    }
    return ok;
}

/* Asks for a group's tree without tolls, on the sites that the other trees leave. */
static bool ask_apart(TollTurn *turn, int index, const Group *const *others, bool *taken) {
    const Scheme *scheme = turn->lazy->scheme;
    const IntVec *ball = &turn->questions[index].sites;
    Group *group = &turn->apart[index];
    memset(taken, 0, (size_t)scheme->problem->site_count);
    for (int i = 0; i < turn->partition->count; i++)
        for (int j = 0; i != index && others[i] && j < others[i]->tree.links.count; j++)
            taken[others[i]->tree.links.at[j].u] = taken[others[i]->tree.links.at[j].v] = true;
    Question question = {.group = group,
                         .cutoff = INFINITY,
                         .hints = {&group->tree.links, &turn->partition->groups[index].tree.links},
                         .seed = turn->questions[index].seed + 1,
                         .threads = 1};
    bool ok = price_memory_fork(&group->memory, &turn->partition->groups[index].memory);
    for (int i = 0; ok && i < ball->count; i++)
        ok = taken[ball->at[i]] || VEC_PUSH(&question.sites, ball->at[i]);
    ok = ok && ask(turn, &question);
    VEC_FREE(&question.sites);
    return ok;
}

/* Each group in turn makes way for the others: for their new trees, or else for their tolled ones.
 */
static bool part_trees(TollTurn *turn) {
    const TolledPartition *partition = turn->partition;
    const Group *others[MOST_DEMANDS];
    bool *taken = malloc((size_t)turn->lazy->scheme->problem->site_count), ok = taken != NULL;
    for (int i = 0; i < partition->count; i++) {
        others[i] = &partition->groups[i];
        turn->apart[i] = group_new(partition->sets[i]);
    }
    turn->has_layout = true;
    for (int i = 0; ok && turn->has_layout && i < partition->count; i++) {
        int index = (i + partition->turns) % partition->count;
        ok = ask_apart(turn, index, others, taken);
        others[index] = &turn->apart[index];
        turn->has_layout = turn->apart[index].tree.found;
    }
    free(taken);
    return ok;
}

static double cost_with_tolls(const TollTurn *turn) {
    double cost = bound_with_tolls(turn);
    for (int i = 0; i < turn->partition->count; i++) {
        const Group *group = &turn->partition->groups[i];
        cost += group->tree.found ? group->tree.cost - group->lower_bound : INFINITY;
    }
    return cost;
}

static bool take_turn(TollTurn *turn) {
    TolledPartition *partition = turn->partition;
    if (!prepare_questions(turn) || !move_tolls(turn))
        return false;
    if (!ask_with_tolls(turn))
        return false;
    partition->lower_bound = fmax(partition->lower_bound, fmin(bound_with_tolls(turn), turn->best));
    return cost_with_tolls(turn) >= turn->best || part_trees(turn);
}

static void try_turn(void *turns, int index) {
    TollTurn *turn = (TollTurn *)turns + index;
    turn->ok = take_turn(turn);
}

static bool close_turn(Lazy *lazy, TollTurn *turn) {
    Scheme *scheme = lazy->scheme;
    TolledPartition *partition = turn->partition;
    Choice choice = {.count = partition->count, .has_trees = true};
    for (int i = 0; i < choice.count; i++) {
        choice.groups[i] = &turn->apart[i];
        choice.indices[i] = (int)partition->sets[i];
    }
    bool ok = turn->ok && (!turn->has_layout || tuple_offer(lazy, &choice));
    for (int i = 0; i < choice.count; i++) {
        group_free(&turn->apart[i]);
        VEC_FREE(&turn->questions[i].sites);
    }
    partition->turns++;
    if (partition->lower_bound >= turn->goal)
        tolled_partition_free(partition);
    lazy->tree_bytes += tolled_bytes(partition, scheme->problem->site_count);
    report_add(&turn->report, "toll_turns", 1);
    report_merge(&scheme->report, &turn->report);
    report_free(&turn->report);
    budget_settle(&scheme->run->budget, &turn->budget);
    return ok;
}

bool lazy_turn_tolls(Lazy *lazy, const IntVec *partitions) {
    Run *run = lazy->scheme->run;
    int count = partitions->count;
    LinkList layout = {0};
    TollTurn *turns = calloc((size_t)count, sizeof *turns);
    bool ready = turns && run_copy_best(run, &layout), ok = ready;
    double best = run_cost(run);
    for (int i = 0; ready && i < count; i++) {
        turns[i] =
            (TollTurn){.lazy = lazy,
                       .partition = &lazy->tolled.at[partitions->at[i]],
                       .best = best,
                       .goal = best / (1 + run->options->epsilon),
                       .scale = links_mean_cost(&layout),
                       .budget = budget_slice(&run->budget,
                                              (run->budget.work_limit - run->budget.work) / count)};
        turns[i].budget.memory_limit /= (size_t)count;
        lazy->tree_bytes -= tolled_bytes(turns[i].partition, run->problem->site_count);
    }
    parallel_for(ready ? count : 0, (int)run->options->threads, try_turn, turns);
    for (int i = 0; ready && i < count; i++)
        ok &= close_turn(lazy, &turns[i]);
    lazy->asked = true;
    free(turns);
    VEC_FREE(&layout);
    return ok;
}
