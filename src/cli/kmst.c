/* gp2p kmst */
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "gp2p/kmst.h"
#include "gp2p/read.h"

enum {
    SOLVING,
    READING
};

typedef struct {
    int *required, required_count;
    int64_t *weights; /* NULL for the supplies */
    int64_t quota;
} Request;

/* Reads a number such as 12.5 in units of 10^-decimals, from its digits, rounding up. A 16th and
 * 17th digit are the noise of a printed double. */
static bool read_amount(const char *text, int decimals, int64_t *amount) {
    static const char digits[] = "0123456789";
    size_t whole = strspn(text, digits), point = text[whole] == '.';
    size_t fraction = point ? strspn(text + whole + 1, digits) : 0;
    if (whole + fraction == 0 || text[whole + point + fraction] || whole + fraction > 1000)
        return false;
    bool inexact = false;
    int kept = (int)whole + decimals, given = (int)(whole + fraction);
    int first = (int)strspn(text, "0.");
    first -= first > (int)whole;
    int trusted = given - first <= 17 ? first + 15 : given;
    *amount = 0;
    for (int i = 0; i < kept || i < given; i++) {
        int digit = i < given ? text[i + (i >= (int)whole)] - '0' : 0;
        if (i >= kept)
            inexact |= digit > 0 && i < trusted;
        else if (*amount > (INT64_MAX - 1 - digit) / 10)
            return false;
        else
            *amount = 10 * *amount + digit;
    }
    *amount += inexact;
    return true;
}

static int64_t shortfall(const gp2p_instance *instance, int site) {
    int64_t net =
        gp2p_instance_site_demand(instance, site) - gp2p_instance_site_supply(instance, site);
    return net > 0 ? net : 0;
}

static int choose_required(const Arguments *arguments, const gp2p_instance *instance,
                           Request *request) {
    int count = gp2p_instance_site_count(instance), cursor = 0;
    request->required = calloc((size_t)count + (size_t)arguments->given_count, sizeof(int));
    if (!request->required)
        return complain(EXIT_FAILURE, "out of memory");
    for (const char *id; (id = flag_next(arguments, "require", &cursor));) {
        int site = request->required[request->required_count++] =
            gp2p_instance_find_site(instance, id);
        if (site < 0)
            return complain(EXIT_USAGE, "--require: no site has the id '%s'", id);
    }
    bool named = request->required_count > 0, anywhere = flag_value(arguments, "anywhere");
    if (named && anywhere)
        return complain(EXIT_USAGE, "give --require or --anywhere, not both");
    for (int site = 0; !named && !anywhere && site < count; site++)
        if (shortfall(instance, site) > 0)
            request->required[request->required_count++] = site;
    return 0;
}

/* Unit weights are 1 in the unit of the amounts, or that unit itself where it is coarser. */
static int choose_weights(const Arguments *arguments, const gp2p_instance *instance,
                          Request *request, int *decimals) {
    const char *rule = flag_value(arguments, "weights");
    int count = gp2p_instance_site_count(instance);
    *decimals = gp2p_instance_decimals(instance);
    if (!rule || strcmp(rule, "supply") == 0)
        return 0;
    if (strcmp(rule, "unit") != 0)
        return complain(EXIT_USAGE, "--weights takes one of supply|unit, not '%s'", rule);
    int64_t unit = 1;
    if (*decimals < 0 || !read_amount("1", *decimals, &unit) || unit > INT64_MAX / (count + 1)) {
        *decimals = 0;
        unit = 1;
    }
    request->weights = calloc((size_t)count + 1, sizeof *request->weights);
    for (int site = 0; request->weights && site < count; site++)
        request->weights[site] = unit;
    return request->weights ? 0 : complain(EXIT_FAILURE, "out of memory");
}

static int choose_quota(const Arguments *arguments, const gp2p_instance *instance, int decimals,
                        Request *request) {
    const char *text = flag_value(arguments, "quota");
    if (text)
        return read_amount(text, decimals, &request->quota)
                   ? 0
                   : complain(EXIT_USAGE,
                              "--quota takes an amount such as 25 or 12.5 that fits in 64 bits, "
                              "not '%s'",
                              text);
    for (int site = 0; site < gp2p_instance_site_count(instance); site++)
        request->quota += shortfall(instance, site);
    if (request->quota == 0 || request->weights)
        return complain(EXIT_USAGE, "give --quota: %s",
                        request->weights ? "with --weights unit it is the number of sites to gather"
                                         : "the sites have no demand that could stand for it");
    return 0;
}

static int solve_and_deliver(const Arguments *arguments, const gp2p_instance *instance,
                             const Request *request) {
    gp2p_monitor *monitor = watch_start(arguments);
    if (!monitor)
        return complain(EXIT_FAILURE, "out of memory");
    gp2p_solution *solution = NULL;
    gp2p_error error;
    gp2p_status solved =
        gp2p_kmst(instance, request->required, request->required_count, request->weights,
                  request->quota, arguments->options[SOLVING], monitor, &solution, &error);
    watch_finish();
    int status =
        solved ? exit_status_of(solved, &error) : deliver_results(arguments, instance, solution);
    gp2p_solution_free(solution);
    return status;
}

static int run_kmst(const Arguments *arguments) {
    gp2p_instance *instance = NULL;
    Request request = {0};
    int status = load_for_results(arguments, arguments->options[SOLVING],
                                  arguments->options[READING], &instance),
        decimals = 0;
    if (!status)
        status = choose_required(arguments, instance, &request);
    if (!status)
        status = choose_weights(arguments, instance, &request, &decimals);
    if (!status)
        status = choose_quota(arguments, instance, decimals, &request);
    if (!status)
        status = solve_and_deliver(arguments, instance, &request);
    free(request.required);
    free(request.weights);
    gp2p_instance_free(instance);
    return status;
}

static const Flag flags[] = {
    {"quota", "AMOUNT", "the weight to gather; the total demand if not given", 'k'},
    {"require", "ID", "a site that the tree must hold; may be repeated; the demands if not given",
     0},
    {"anywhere", NULL, "require no site", 0},
    {"weights", "supply|unit",
     "what a site weighs: its supply less its own demand (the default), or 1", 0},
    RESULT_FLAGS,
    TRACE_FLAG,
    {0}};

const Command command_kmst = {
    .name = "kmst",
    .summary = "find a cheap tree that holds some sites and gathers a quota",
    .usage = "SITES",
    .description =
        "Solves weighted k-MST with required sites: one tree that holds every required site, and "
        "other sites whose weights add up to the quota. The weights of required sites do not "
        "count. A site with both supply and demand weighs what it has to spare, or 0, and an "
        "unlimited supply meets any quota. SITES is read as by 'gp2p solve'.\n"
        "The oracle is the portal DP on points, and the (2 + E) primal-dual method on graphs. The "
        "flows carry the quota to the first required site.",
    .examples = "# one tree through all demands that gathers enough supply for them\n"
                "gp2p kmst sites.csv -o tree.svg\n"
                "# the classic k-MST: any 25 sites\n"
                "gp2p kmst sites.csv --anywhere --weights unit --quota 25\n"
                "# on a graph, from two depots\n"
                "gp2p kmst nodes.csv --links edges.csv --require north --require south --quota 80",
    .most_operands = 1,
    .flags = flags,
    .groups = {{"Solving", gp2p_kmst_options_new, "record-trace"},
               {"Input", gp2p_read_options_new, NULL}},
    .run = run_kmst};
