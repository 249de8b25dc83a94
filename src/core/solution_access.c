/* Looking into a solution. */
#include <math.h>

#include "core/solution_data.h"

gp2p_outcome gp2p_solution_outcome(const gp2p_solution *solution) {
    return solution->outcome;
}

const char *gp2p_solution_algorithm(const gp2p_solution *solution) {
    return solution->algorithm;
}

double gp2p_solution_cost(const gp2p_solution *solution) {
    return solution->cost;
}

double gp2p_solution_lower_bound(const gp2p_solution *solution) {
    return solution->lower_bound;
}

double gp2p_solution_gap(const gp2p_solution *solution) {
    return solution->cost > 0 ? (solution->cost - solution->lower_bound) / solution->cost : 0;
}

double gp2p_solution_guarantee(const gp2p_solution *solution) {
    return solution->guarantee;
}

int gp2p_solution_link_count(const gp2p_solution *solution) {
    return solution->links.count;
}

int gp2p_solution_link_from(const gp2p_solution *solution, int link) {
    return solution->links.at[link].from;
}

int gp2p_solution_link_to(const gp2p_solution *solution, int link) {
    return solution->links.at[link].to;
}

double gp2p_solution_link_cost(const gp2p_solution *solution, int link) {
    return solution->links.at[link].cost;
}

int64_t gp2p_solution_link_flow(const gp2p_solution *solution, int link) {
    return solution->links.at[link].flow;
}

bool gp2p_solution_link_is_existing(const gp2p_solution *solution, int link) {
    return solution->links.at[link].existing;
}

int gp2p_solution_component_count(const gp2p_solution *solution) {
    return solution->components.count;
}

int gp2p_solution_site_component(const gp2p_solution *solution, int site) {
    return site < solution->component_of.count ? solution->component_of.at[site] : -1;
}

int gp2p_solution_component_size(const gp2p_solution *solution, int component) {
    return solution->components.at[component].size;
}

int64_t gp2p_solution_component_supply(const gp2p_solution *solution, int component) {
    return solution->components.at[component].supply;
}

int64_t gp2p_solution_component_demand(const gp2p_solution *solution, int component) {
    return solution->components.at[component].demand;
}

double gp2p_solution_component_cost(const gp2p_solution *solution, int component) {
    return solution->components.at[component].cost;
}

int gp2p_solution_stat_count(const gp2p_solution *solution) {
    return solution->report.stats.count;
}

const char *gp2p_solution_stat_name(const gp2p_solution *solution, int stat) {
    return solution->report.stats.at[stat].name;
}

double gp2p_solution_stat_value(const gp2p_solution *solution, int stat) {
    return solution->report.stats.at[stat].value;
}

int gp2p_solution_note_count(const gp2p_solution *solution) {
    return solution->report.notes.count;
}

const char *gp2p_solution_note(const gp2p_solution *solution, int note) {
    return solution->report.notes.at[note].text;
}

bool gp2p_solution_note_is_warning(const gp2p_solution *solution, int note) {
    return solution->report.notes.at[note].warning;
}

double gp2p_solution_stat(const gp2p_solution *solution, const char *name) {
    const Stat *stat = report_find(&solution->report, name);
    return stat ? stat->value : NAN;
}

Course course_of(const gp2p_instance *instance, const SolutionLink *link) {
    const ListedLink *listed = link->listed >= 0 ? instance_link(instance, link->listed) : NULL;
    return (Course){instance, link, listed, 2 + (listed ? listed->bend_count : 0)};
}

const double *course_vertex(const Course *course, int index, int *dimension) {
    const gp2p_instance *instance = course->instance;
    bool is_end = index == 0 || index == course->count - 1 || !course->listed;
    *dimension = is_end ? instance->dimension : 2;
    if (is_end)
        return gp2p_instance_site_coordinates(instance,
                                              index ? course->link->to : course->link->from);
    int vertex = course->listed->from == course->link->from ? index : course->count - 1 - index;
    return instance_link_vertex(instance, course->listed, vertex);
}
