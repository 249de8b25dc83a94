/* gp2p check */
#include "cli/command.h"
#include "gp2p/choices.h"
#include "gp2p/read.h"
#include "gp2p/write.h"

static void print_verdict(const char *path, const gp2p_instance *instance,
                          const gp2p_solution *solution) {
    printf("%s is valid: its links form a forest that meets every %sdemand.\n", path,
           gp2p_instance_has_choices(instance) ? "served " : "");
    print_layout(solution);
    print_cost(instance, solution);
    if (gp2p_solution_lower_bound(solution) > 0)
        printf("%-13s%s, as stated: only a solve can prove it\n", "Lower bound",
               figure(gp2p_solution_lower_bound(solution)).text);
    print_bill(instance, solution);
}

static int run_check(const Arguments *arguments) {
    const char *sites = arguments->operand_count == 2 ? arguments->operands[0] : NULL;
    const char *path = arguments->operands[arguments->operand_count - 1];
    if (!sites && !names_inputs(arguments))
        return refuse_usage(arguments->command);
    gp2p_instance *instance = NULL;
    gp2p_solution *solution = NULL;
    gp2p_error error;
    int status = load_instance(sites, arguments->options[0], &instance);
    if (!status)
        status = exit_status_of(gp2p_solution_read(instance, path, &solution, &error), &error);
    if (!status)
        print_solution_warnings(solution);
    if (!status && !flag_value(arguments, "quiet"))
        print_verdict(path, instance, solution);
    gp2p_solution_free(solution);
    gp2p_instance_free(instance);
    return status;
}

static const Flag flags[] = {{"quiet", NULL, "print nothing if the solution is valid", 'q'}, {0}};

const Command command_check = {
    .name = "check",
    .summary = "verify a solution, with none of the solvers' code",
    .usage = "SITES SOLUTION",
    .description =
        "Verifies that the links exist and form a forest, that no component is short of supply, "
        "and that every stated cost, flow and total is right. Exits with 2 and the first fault if "
        "not. Give the same input options as for the solve.\n"
        "SOLUTION is a .json, .geojson or links .csv file, or - for JSON on standard input. Only "
        "from and to are needed, so this also prices a layout of your own. Where a file does not "
        "say what is opened and left unserved, its flows or else the cheapest choices decide.",
    .examples = "gp2p check sites.csv layout.json\n"
                "gp2p check nodes.csv --links edges.csv my-layout.csv",
    .least_operands = 1,
    .most_operands = 2,
    .flags = flags,
    .groups = {{"Input", gp2p_read_options_new, NULL}},
    .run = run_check};
