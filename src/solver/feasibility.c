#include "solver/feasibility.h"

#include "base/text.h"
#include "base/union_find.h"
#include "core/formulation.h"
#include "core/problem.h"
#include "geom/candidates.h"
#include "geom/kdtree.h"
#include "solver/coverage.h"

enum {
    SITES_NAMED = 10,
    CLEAR_NEIGHBOURS = 6
};

typedef struct {
    char text[2000];
} Message;

#define SAY(message, ...) text_append((message)->text, sizeof(message)->text, __VA_ARGS__)

static void say_shortfall(Message *message, const gp2p_instance *instance, int64_t supply,
                          int64_t demand) {
    char amounts[3][340];
    int64_t values[] = {supply, demand, demand - supply};
    for (int i = 0; i < COUNT_OF(values); i++)
        gp2p_instance_format_amount(instance, values[i], amounts[i], sizeof amounts[i]);
    SAY(message, "supply %s and demand %s, a shortfall of %s", amounts[0], amounts[1], amounts[2]);
}

/* Most networks have few supplies and many demands, and are not short by much. */
static void hint_at_signs(Message *message, const gp2p_instance *instance) {
    int supplies = 0, demands = 0;
    for (int site = 0; site < instance->sites.count; site++) {
        supplies += instance_charge(instance, site) > 0;
        demands += instance_charge(instance, site) < 0;
    }
    if (supplies == 0)
        SAY(message, " No site has supply to spare. If amounts are signed, supply is positive.");
    else if (supplies > demands || instance->total_supply < instance->total_demand / 2)
        SAY(message,
            " The signs may be swapped, or the columns: supply is positive, demand negative.");
}

/* Names the part's demands first. */
static void name_sites(Message *message, const gp2p_instance *instance, const int *part_of,
                       int part, int size) {
    int named = 0;
    for (int demands = 1; demands >= 0; demands--)
        for (int site = 0; site < instance->sites.count && named < SITES_NAMED; site++)
            if (part_of[site] == part && (instance_charge(instance, site) < 0) == demands)
                SAY(message, "%s'%.60s'", named++ ? ", " : "",
                    gp2p_instance_site_id(instance, site));
    if (size > named)
        SAY(message, " and %d more", size - named);
}

/* Says which site of the part is closest to one of the rest of the network. */
static bool locate_gap(Message *message, const gp2p_instance *instance, const int *part_of,
                       int part) {
    int count = instance->sites.count, from = -1;
    gp2p_instance points = *instance; /* a view that borrows the instance's arrays */
    points.metric = instance->geographic ? GP2P_METRIC_GEODESIC : GP2P_METRIC_EUCLIDEAN;
    points.links.count = 0;
    points.obstacles = NULL;
    Problem space;
    KdTree *tree = problem_from_instance(&space, &points)
                       ? kdtree_build(space.positions, count, space.dimension)
                       : NULL;
    Neighbour gap = {-1, INFINITY};
    if (tree)
        kdtree_paint(tree, part_of);
    for (int site = 0; tree && site < count; site++) {
        if (part_of[site] != part)
            continue;
        Neighbour found = kdtree_nearest_foreign(tree, problem_position(&space, site), part,
                                                 gap.squared_distance);
        if (found.point >= 0) {
            gap = found;
            from = site;
        }
    }
    if (from >= 0) {
        const double *at = gp2p_instance_site_coordinates(instance, from);
        SAY(message, " The nearest site of another part is %.6g%s away, from '%.60s' at (%.10g",
            problem_cost(&space, from, gap.point), instance->geographic ? " m" : "",
            gp2p_instance_site_id(instance, from), at[0]);
        for (int axis = 1; axis < instance->dimension; axis++)
            SAY(message, ", %.10g", at[axis]);
        SAY(message, ") to '%.60s'.", gp2p_instance_site_id(instance, gap.point));
    }
    bool ok = tree != NULL;
    kdtree_free(tree);
    problem_free(&space);
    return ok;
}

/* Describes the connected part of a graph that is shortest of supply, if any is short. */
static bool describe_stranded_part(Message *message, const gp2p_instance *instance) {
    int count = instance->sites.count, stranded = 0, worst = 0;
    Arena arena = {0};
    int *sets = sets_new(&arena, count), *part_of = ARENA_NEW(&arena, int, count);
    int64_t *charge = ARENA_NEW(&arena, int64_t, count), supply = 0;
    bool ok = !arena.failed;
    for (int i = 0; ok && i < instance->links.count; i++)
        sets_join(sets, instance->links.at[i].from, instance->links.at[i].to);
    for (int site = 0; ok && site < count; site++) {
        part_of[site] = sets_find(sets, site);
        charge[part_of[site]] += instance_charge(instance, site);
    }
    for (int part = 0; ok && part < count; part++) {
        stranded += charge[part] < 0;
        worst = charge[part] < charge[worst] ? part : worst;
    }
    if (stranded > 0 && -sets[worst] < count) {
        for (int site = 0; site < count; site++)
            supply += part_of[site] == worst ? instance->sites.at[site].supply : 0;
        SAY(message, "%sThe links%s leave %d part%s stranded. %s ", message->text[0] ? " " : "",
            instance->obstacles ? " that avoid the obstacles" : "", stranded,
            stranded > 1 ? "s" : "", stranded > 1 ? "The worst has" : "It has");
        say_shortfall(message, instance, supply, supply - charge[worst]);
        SAY(message, ". Its sites: ");
        name_sites(message, instance, part_of, worst, -sets[worst]);
        SAY(message, ".");
        ok = instance->dimension == 0 || locate_gap(message, instance, part_of, worst);
    }
    arena_free(&arena);
    return ok;
}

static void explain_shortage(const gp2p_instance *instance, const char *start, Report *report) {
    Message message = {""};
    if (instance->total_supply < instance->total_demand) {
        SAY(&message, "Too little supply: the sites have ");
        say_shortfall(&message, instance, instance->total_supply, instance->total_demand);
        SAY(&message, ".");
        hint_at_signs(&message, instance);
    }
    if (instance->metric == GP2P_METRIC_GRAPH && !describe_stranded_part(&message, instance))
        report->failed = true;
    else if (message.text[0])
        report_note(report, "%s%s", start, message.text);
}

/* The demands that may be left out are no obstacle. */
static void explain_required(const gp2p_instance *instance, Report *report) {
    gp2p_instance required = *instance; /* a view that borrows all but the sites */
    Site *sites = required.sites.at = calloc((size_t)instance->sites.count + 1, sizeof *sites);
    report->failed = !sites;
    for (int site = 0; sites && site < instance->sites.count; site++) {
        sites[site] = instance->sites.at[site];
        if (isfinite(gp2p_instance_site_penalty(instance, site))) {
            required.total_demand -= sites[site].demand;
            sites[site].demand = 0;
        }
    }
    if (sites)
        explain_shortage(&required,
                         required.total_demand < instance->total_demand
                             ? "The demands that must be served cannot be. "
                             : "",
                         report);
    free(sites);
}

static gp2p_status explain_target(const gp2p_instance *instance, Report *report,
                                  gp2p_error *error) {
    int64_t target = gp2p_instance_serve_target(instance);
    gp2p_instance untargeted = *instance; /* so that every demand has its waiver */
    untargeted.serve = (ServeTarget){.given = true};
    Formulation formulation;
    Coverage coverage = {0};
    gp2p_status status = formulate(&formulation, &untargeted, false, error);
    if (!status && !find_coverage(&formulation.problem, instance->total_demand - target, &coverage))
        status = FAIL_MEMORY(error);
    int64_t most = instance->total_demand - coverage.waived;
    formulation_free(&formulation);
    VEC_FREE(&coverage.waivers);
    if (status || most >= target)
        return status;
    char wanted[340], reached[340];
    gp2p_instance_format_amount(instance, target + instance->serve.slack, wanted, sizeof wanted);
    gp2p_instance_format_amount(instance, most, reached, sizeof reached);
    if (instance->total_demand - coverage.least_waived >= target)
        return FAIL(error, GP2P_ERROR_INPUT,
                    "the target of %s needs nearly all supply, and whether whole demands add up to "
                    "it is too hard to tell; %s can be served",
                    wanted, reached);
    double percent = floor(1e4 * (double)most / (double)MAX(instance->total_demand, 1)) / 100;
    report_note(report,
                "The target is %s, and the most that %s be served is %s, %g%% of the demand.",
                wanted, coverage.least_waived == coverage.waived ? "can" : "was found to", reached,
                percent);
    return GP2P_OK;
}

/* Some links that connect all the sites with amounts that any links could. */
static bool list_clear_links(const gp2p_instance *instance, ListedLinks *links) {
    Problem problem;
    Graph graph = {0};
    bool ok = problem_from_instance(&problem, instance);
    for (int site = 0; ok && site < problem.site_count; site++)
        problem.charge[site] =
            MAX(instance->sites.at[site].supply, instance->sites.at[site].demand);
    ok = ok && candidate_graph(&graph, &problem, CLEAR_NEIGHBOURS, 1);
    for (int i = 0; ok && i < graph.links.count; i++)
        ok = VEC_PUSH(links, (ListedLink){.from = graph.links.at[i].u, .to = graph.links.at[i].v});
    graph_free(&graph);
    problem_free(&problem);
    return ok;
}

gp2p_status explain_infeasibility(const gp2p_instance *instance, Report *report,
                                  gp2p_error *error) {
    gp2p_status status = GP2P_OK;
    if (instance_is_obstructed(instance)) {
        gp2p_instance view = *instance; /* it borrows all but the links */
        view.metric = GP2P_METRIC_GRAPH;
        view.links = (ListedLinks){0};
        status = list_clear_links(instance, &view.links)
                     ? explain_infeasibility(&view, report, error)
                     : FAIL_MEMORY(error);
        VEC_FREE(&view.links);
        return status;
    }
    if (gp2p_instance_has_choices(instance))
        explain_required(instance, report);
    else
        explain_shortage(instance, "", report);
    if (instance->serve.given && !report->failed && report->notes.count == 0)
        status = explain_target(instance, report, error);
    return report->failed ? FAIL_MEMORY(error) : status;
}
