/* Asking the oracle for a group's tree, and making layouts of such trees. */
#include "base/tolerance.h"
#include "ptas/loop/scheme.h"
#include "ptas/oracles.h"

/* Enough for rough prices. */
#define PRICED_WORK_PER_SITE 15000

/* Enough for a few passes of the portal DP. */
#define WORK_PER_SITE 6000

Group group_new(DemandSet demands) {
    return (Group){.demands = demands, .parent = -1, .denied = -1, .child = -1, .sibling = -1};
}

void group_free(Group *group) {
    VEC_FREE(&group->tree.links);
    cut_pool_free(&group->memory.pool);
    trace_free(&group->picture);
}

size_t group_bytes(const Group *group) {
    return sizeof(Link) * group->tree.links.capacity + price_memory_bytes(&group->memory);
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
    if (scheme_is_priced(scheme))
        return (int64_t)(PRICED_WORK_PER_SITE * (size + 20));
    return (int64_t)(WORK_PER_SITE * (0.3 + share) * (size + 20));
}

static bool is_in_ball(const Scheme *scheme, DemandSet demands, double radius, int point) {
    for (; demands; demands &= demands - 1)
        if (distances_from(scheme, __builtin_ctz(demands))[point] > radius)
            return false;
    return true;
}

bool group_ball(const Scheme *scheme, DemandSet demands, double radius, IntVec *sites) {
    const IntLists *cells = &scheme->packing.cells;
    IntVec points = {0};
    radius = (radius + scheme->net.spread) * (1 + BORDER_SLACK);
    sites->count = 0;
    bool ok = VEC_RESERVE(sites, scheme->problem->site_count) &&
              packing_ball(&scheme->packing, first_demand(scheme, demands), radius, &points);
    for (DemandSet rest = demands; ok && rest; rest &= rest - 1)
        sites->at[sites->count++] = first_demand(scheme, rest);
    for (int i = 0; ok && i < points.count; i++) {
        int point = points.at[i];
        if (!is_in_ball(scheme, demands, radius, point))
            continue;
        for (int j = cells->first.at[point]; j < cells->first.at[point + 1]; j++)
            if (scheme->problem->charge[cells->items.at[j]] >= 0)
                sites->at[sites->count++] = cells->items.at[j];
    }
    VEC_FREE(&points);
    return ok;
}

/* The links are in the problem's numbers. It uses up the posed ones, as marks. */
static double cost_with_tolls(const Question *question, const Posed *posed, const LinkList *links) {
    double cost = links_cost(links);
    for (int i = 0; question->tolls && i < 2 * links->count; i++) {
        int site = i % 2 ? links->at[i / 2].u : links->at[i / 2].v;
        cost += posed->number[site] >= 0 ? question->tolls[site] : 0;
        posed->number[site] = -1;
    }
    return cost;
}

static void keep_tree(Question *question, KmstAnswer *answer, Posed *posed) {
    Group *group = question->group;
    links_rename(&answer->tree, question->sites.at);
    double cost = cost_with_tolls(question, posed, &answer->tree);
    bool better = answer->found && (!group->tree.found || is_cheaper(cost, group->tree.cost));
    bool proved = answer->origin.complete && !is_cheaper(group->tree.cost, cost);
    group->fruitless += !better;
    if (!better && !proved)
        return;
    trace_rename_sites(&posed->picture, question->sites.at);
    SWAP(LinkList, group->tree.links, answer->tree);
    SWAP(Trace, group->picture, posed->picture);
    group->tree = (CostedTree){true, group->tree.links, question->sites.at[answer->site], cost};
    group->origin = answer->origin;
}

static void raise_bound(const Question *question, double bound) {
    question->group->lower_bound =
        fmax(question->group->lower_bound, fmin(bound, question->valid_to));
}

bool group_ask(const Scheme *scheme, Question *question) {
    Group *group = question->group;
    Posed posed;
    KmstAnswer answer = {0};
    KmstOracle *oracle = oracle_of(scheme->oracle, scheme->run->options->scheme);
    bool ok =
        question_pose(scheme, question, &posed) && oracle(&posed.query, &question->budget, &answer);
    if (ok) {
        keep_tree(question, &answer, &posed);
        raise_bound(question, answer.lower_bound);
        group->value = fmin(group->tree.found ? group->tree.cost : INFINITY, question->cutoff);
        group->calls++;
        group->settled = question->valid_to > 0 && (!budget_exhausted(&question->budget) ||
                                                    group->lower_bound >= group->value);
        question->budget.work += 20 * (int64_t)scheme->problem->site_count + 1000;
    }
    report_add(&answer.report, "oracle_calls", 1);
    report_add(&answer.report, "oracle_sites", question->sites.count);
    question->report = answer.report;
    VEC_FREE(&answer.tree);
    question_unpose(question, &posed);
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

bool groups_report(Scheme *scheme, const Group *const *groups, int count) {
    TreeOrigin origins[MOST_DEMANDS];
    for (int i = 0; i < count; i++)
        origins[i] = groups[i]->origin;
    if (scheme->oracle == ORACLE_PORTAL)
        oracle_report_origins(&scheme->report, origins, count);
    return trace_groups(scheme, groups, count, -1);
}

bool groups_offer(Scheme *scheme, const Group *const *groups, int count) {
    LinkList layout = {0};
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = links_append(&layout, &groups[i]->tree.links);
    if (ok && links_cost(&layout) < run_cost(scheme->run))
        ok = groups_report(scheme, groups, count) && run_offer(scheme->run, &layout);
    VEC_FREE(&layout);
    return ok;
}
