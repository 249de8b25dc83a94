/* The summary of a solution, for people. */
#include <math.h>
#include <string.h>

#include "cli/command.h"

#define LABEL "%-13s"

Figure figure(double value) {
    Figure result = {{0}};
    char plain[32];
    if (value != 0 && !(value >= 1e-3 && value < 1e15)) {
        snprintf(result.text, sizeof result.text, "%.7g", value);
        return result;
    }
    int decimals = value == floor(value) || value >= 1e6 ? 0 : 6 - (int)floor(log10(value));
    int end = snprintf(plain, sizeof plain, "%.*f", decimals, value);
    int whole = (int)strcspn(plain, "."), length = 0;
    while (end > whole && (plain[end - 1] == '0' || plain[end - 1] == '.'))
        end--;
    for (int i = 0; i < end; i++) {
        if (i > 0 && i < whole && (whole - i) % 3 == 0)
            result.text[length++] = ',';
        result.text[length++] = plain[i];
    }
    return result;
}

static const char *plural(int count, const char *one, const char *many) {
    return count == 1 ? one : many;
}

static void print_instance(const gp2p_instance *instance) {
    int count = gp2p_instance_site_count(instance), supplies = 0, demands = 0;
    int64_t supply = 0, demand = 0;
    bool unlimited = false;
    for (int site = 0; site < count; site++) {
        int64_t gives = gp2p_instance_site_supply(instance, site);
        int64_t needs = gp2p_instance_site_demand(instance, site);
        supply += gives;
        demand += needs;
        supplies += gives > needs;
        demands += needs > gives;
        unlimited |= gp2p_instance_site_is_unlimited(instance, site);
    }
    int junctions = count - supplies - demands, links = gp2p_instance_link_count(instance);
    printf(LABEL "%s: %s %s, %s %s, %s %s", "Sites", figure(count).text, figure(supplies).text,
           plural(supplies, "supply", "supplies"), figure(demands).text,
           plural(demands, "demand", "demands"), figure(junctions).text,
           plural(junctions, "junction", "junctions"));
    if (gp2p_instance_metric(instance) == GP2P_METRIC_GRAPH)
        printf("; %s possible %s", figure(links).text, plural(links, "link", "links"));
    char supply_text[340], demand_text[340];
    gp2p_instance_format_amount(instance, supply, supply_text, sizeof supply_text);
    gp2p_instance_format_amount(instance, demand, demand_text, sizeof demand_text);
    printf("\n" LABEL "supply %s, demand %s\n", "Amounts", unlimited ? "unlimited" : supply_text,
           demand_text);
}

static void print_note(const char *label, const char *text) {
    printf(LABEL, label);
    print_clean(stdout, text);
    putchar('\n');
}

void print_layout(const gp2p_solution *solution) {
    int links = gp2p_solution_link_count(solution), existing = 0;
    int components = gp2p_solution_component_count(solution), alone = 0;
    for (int component = 0; component < components; component++)
        alone += gp2p_solution_component_size(solution, component) == 1 &&
                 gp2p_solution_component_demand(solution, component) > 0;
    for (int link = 0; link < links; link++)
        existing += gp2p_solution_link_is_existing(solution, link);
    printf(LABEL "%s %s", "Layout", figure(links - existing).text,
           existing ? "new" : plural(links, "link", "links"));
    if (existing)
        printf(" and %s existing %s", figure(existing).text, plural(existing, "link", "links"));
    printf(" in %s %s", figure(components).text, plural(components, "component", "components"));
    if (alone)
        printf(" (%s %s)", figure(alone).text,
               plural(alone, "is a site that supplies itself", "are sites that supply themselves"));
    putchar('\n');
}

static void print_costs(const gp2p_instance *instance, const gp2p_solution *solution) {
    const char *unit = gp2p_instance_cost_unit(instance), *space = *unit ? " " : "";
    double gap = 100 * gp2p_solution_gap(solution), guarantee = gp2p_solution_guarantee(solution);
    printf(LABEL "%s%s%s\n", "Cost", figure(gp2p_solution_cost(solution)).text, space, unit);
    printf(LABEL "%s%s%s\n", "Lower bound", figure(gp2p_solution_lower_bound(solution)).text, space,
           unit);
    /* Both figures are claims, so they are rounded up. */
    if (gp2p_solution_outcome(solution) == GP2P_OUTCOME_OPTIMAL)
        printf(LABEL "0%%, proved optimal\n", "Gap");
    else if (isfinite(guarantee))
        printf(LABEL "%.2f%%, proved within %.4f times the optimum\n", "Gap", ceil(100 * gap) / 100,
               ceil(1e4 * guarantee) / 1e4);
    else
        printf(LABEL "not known: this run proved no bound\n", "Gap");
}

void print_summary(const gp2p_instance *instance, const gp2p_solution *solution) {
    for (int i = 0; i < gp2p_instance_note_count(instance); i++)
        if (!gp2p_instance_note_is_warning(instance, i))
            print_note("Input", gp2p_instance_note(instance, i));
    print_instance(instance);
    print_layout(solution);
    print_costs(instance, solution);
    printf(LABEL "%.2f s (%s)\n", "Time", seconds_running(), gp2p_solution_algorithm(solution));
    for (int i = 0; i < gp2p_solution_note_count(solution); i++)
        print_note("Note", gp2p_solution_note(solution, i));
}
