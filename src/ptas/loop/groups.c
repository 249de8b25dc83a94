/* Asking the oracle for a group's tree, and making layouts of such trees. */
#include "base/tolerance.h"
#include "ptas/loop/scheme.h"
#include "ptas/oracles.h"

/* Enough for a few passes of the portal DP. */
#define WORK_PER_SITE 6000
/* Groups keep their pictures for the trace up to this size in all. */
#define PICTURE_BYTES ((size_t)128 << 20)

/* A question as the oracle sees it. */
typedef struct {
    Problem space;
    int *number; /* of each site in the space, plus one */
    LinkList hints[3];
    Trace picture;
    Arena arena;
} Posed;

Group group_new(DemandSet demands) {
    return (Group){.demands = demands, .parent = -1, .denied = -1, .child = -1, .sibling = -1};
}

void group_free(Group *group) {
    VEC_FREE(&group->tree.links);
    trace_free(&group->picture);
}

int64_t group_quota(const Scheme *scheme, DemandSet demands) {
    int64_t quota = 0;
    for (; demands; demands &= demands - 1)
        quota -= scheme->problem->charge[first_demand(scheme, demands)];
    return quota;
}

int64_t group_work(const Scheme *scheme, DemandSet demands) {
    double share =
        (double)group_quota(scheme, demands) / (double)group_quota(scheme, all_demands(scheme));
    double size = scheme->oracle == ORACLE_PRIMAL_DUAL
                      ? scheme->graph.links.count + scheme->problem->site_count
                      : scheme->problem->site_count;
    return (int64_t)(WORK_PER_SITE * (0.3 + share) * (size + 20));
}

bool group_ball(const Scheme *scheme, DemandSet demands, double radius, IntVec *sites) {
    sites->count = 0;
    if (!VEC_RESERVE(sites, scheme->problem->site_count))
        return false;
    for (DemandSet rest = demands; rest; rest &= rest - 1)
        sites->at[sites->count++] = first_demand(scheme, rest);
    for (int site = 0; site < scheme->problem->site_count; site++) {
        bool inside = scheme->problem->charge[site] >= 0;
        for (DemandSet rest = demands; inside && rest; rest &= rest - 1)
            inside =
                distances_from(scheme, __builtin_ctz(rest))[site] <= radius * (1 + BORDER_SLACK);
        if (inside)
            sites->at[sites->count++] = site;
    }
    return true;
}

static bool pose_hints(Posed *posed, const Question *question, KmstQuery *query) {
    for (int i = 0; i < COUNT_OF(question->hints); i++) {
        const LinkList *given = question->hints[i];
        LinkList *hint = &posed->hints[query->hint_count];
        for (int j = 0; given && j < given->count; j++) {
            Link link = {posed->number[given->at[j].u] - 1, posed->number[given->at[j].v] - 1,
                         given->at[j].cost};
            if (link.u >= 0 && link.v >= 0 && !VEC_PUSH(hint, link))
                return false;
        }
        query->hint_count += hint->count > 0;
    }
    return true;
}

/* Line 9 of Algorithm 1: the group's demands are required, and their sum is the quota. */
static bool pose(Posed *posed, const Scheme *scheme, const Question *question, KmstQuery *query) {
    const IntVec *sites = &question->sites;
    bool *required = ARENA_NEW(&posed->arena, bool, sites->count);
    int64_t *weight = ARENA_NEW(&posed->arena, int64_t, sites->count);
    posed->number = ARENA_NEW(&posed->arena, int, scheme->problem->site_count);
    if (posed->arena.failed ||
        !problem_subset(&posed->space, scheme->problem, sites->at, sites->count))
        return false;
    for (int i = 0; i < sites->count; i++) {
        posed->number[sites->at[i]] = i + 1;
        required[i] = posed->space.charge[i] < 0;
        weight[i] = MAX(posed->space.charge[i], 0);
    }
    /* Half of epsilon is for a tree, since the nets take a quarter. */
    bool halved = scheme->oracle != ORACLE_PRIMAL_DUAL;
    bool drawn = scheme->run->trace && scheme->picture_bytes < PICTURE_BYTES;
    *query = (KmstQuery){.space = &posed->space,
                         .required = required,
                         .weight = weight,
                         .quota = group_quota(scheme, question->group->demands),
                         .cutoff = question->cutoff,
                         .epsilon = halved ? scheme->epsilon / 2 : scheme->epsilon,
                         .seed = random_mix((uint64_t)scheme->run->options->seed, question->seed),
                         .threads = question->threads,
                         .options = scheme->run->options->scheme,
                         .hints = posed->hints,
                         .lower_bound = question->group->lower_bound,
                         .pictures = drawn ? &posed->picture : NULL};
    return pose_hints(posed, question, query);
}

static void keep_tree(Question *question, KmstAnswer *answer, Trace *picture) {
    Group *group = question->group;
    double cost = links_cost(&answer->tree);
    bool better = answer->found && (!group->tree.found || is_cheaper(cost, group->tree.cost));
    for (int i = 0; i < PASS_COSTS; i++) {
        const Stat *stat = report_find(&answer->report, pass_cost_names[i]);
        group->pass_costs[i] = stat && better ? stat->value : group->pass_costs[i];
        if (stat)
            report_set_cost(&answer->report, pass_cost_names[i], 0);
    }
    group->fruitless += !better;
    if (!better)
        return;
    for (int i = 0; i < answer->tree.count; i++) {
        Link *link = &answer->tree.at[i];
        *link = (Link){question->sites.at[link->u], question->sites.at[link->v], link->cost};
    }
    SWAP(LinkList, group->tree.links, answer->tree);
    SWAP(Trace, group->picture, *picture);
    group->tree = (CostedTree){true, group->tree.links, question->sites.at[answer->site], cost};
}

static void raise_bound(const Question *question, double bound) {
    question->group->lower_bound =
        fmax(question->group->lower_bound, fmin(bound, question->valid_to));
}

/* From a group's second call on, a share of the work goes to its bound, until that is done. */
static bool bound_query(const Scheme *scheme, Question *question, KmstQuery *query) {
    Group *group = question->group;
    if (!scheme->variant->query_bound || scheme->oracle != ORACLE_PORTAL || group->bounded ||
        group->calls == 0 || question->valid_to == 0)
        return true;
    Budget part = budget_share(&question->budget, 0.25);
    KmstQuery bounding = *query;
    double bound = 0;
    bounding.cutoff = group->value / (1 + query->epsilon);
    bool ok = scheme->variant->query_bound(&bounding, &part, &bound);
    group->bounded = !budget_exhausted(&part);
    budget_settle(&question->budget, &part);
    raise_bound(question, bound);
    query->lower_bound = group->lower_bound;
    return ok;
}

bool group_ask(const Scheme *scheme, Question *question) {
    Group *group = question->group;
    Posed posed = {0};
    KmstQuery query;
    KmstAnswer answer = {0};
    bool ok = pose(&posed, scheme, question, &query) && bound_query(scheme, question, &query) &&
              oracle_of(scheme->oracle)(&query, &question->budget, &answer);
    if (ok) {
        keep_tree(question, &answer, &posed.picture);
        raise_bound(question, answer.lower_bound);
        group->value = fmin(group->tree.found ? group->tree.cost : INFINITY, question->cutoff);
        group->calls++;
        group->settled = question->valid_to > 0 && (!budget_exhausted(&question->budget) ||
                                                    group->lower_bound >= group->value);
        question->budget.work += 20 * (int64_t)scheme->problem->site_count + 1000;
    }
    report_add(&answer.report, "oracle_calls", 1);
    question->report = answer.report;
    VEC_FREE(&answer.tree);
    for (int i = 0; i < COUNT_OF(posed.hints); i++)
        VEC_FREE(&posed.hints[i]);
    trace_free(&posed.picture);
    problem_free(&posed.space);
    arena_free(&posed.arena);
    return ok;
}

void question_close(Scheme *scheme, Question *question) {
    report_merge(&scheme->report, &question->report);
    budget_settle(&scheme->run->budget, &question->budget);
    if (question->group->calls == 1)
        scheme->picture_bytes += trace_bytes(&question->group->picture);
    report_free(&question->report);
    VEC_FREE(&question->sites);
}

bool groups_offer(Scheme *scheme, const Group *const *groups, int count) {
    LinkList layout = {0};
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = links_append(&layout, &groups[i]->tree.links);
    if (ok && links_cost(&layout) < run_cost(scheme->run)) {
        for (int j = 0; scheme->oracle == ORACLE_PORTAL && j < PASS_COSTS; j++) {
            double sum = 0;
            for (int i = 0; i < count; i++)
                sum += groups[i]->pass_costs[j];
            report_set_cost(&scheme->report, pass_cost_names[j], sum);
        }
        ok = trace_groups(scheme, groups, count, -1) && run_offer(scheme->run, &layout);
    }
    VEC_FREE(&layout);
    return ok;
}
