#include "solver/solve_options.h"

#include "gp2p/kmst.h"
#include "gp2p/solve.h"

#define FIELD(name) offsetof(SolveOptions, name)

enum {
    SOLVE_ONLY = 4 /* the first options, which a k-MST call lacks */
};

static const OptionSpec specs[] = {
    {"algorithm", OPTION_TEXT, FIELD(algorithm), "NAME", "auto", 0, 0, "the method to run"},
    {"polish", OPTION_SWITCH, FIELD(polish), NULL, NULL, 0, 0,
     "run the local search on the algorithm's result"},
    {"enumerate", OPTION_CHOICE, FIELD(scheme.enumerate), "lazy|all", "lazy", 0, 0,
     "fpt, nets: branch on conflicts, or try every net tuple (tiny inputs)"},
    {"certify", OPTION_SWITCH, FIELD(certify), NULL, NULL, 0, 0,
     "keep a certificate of the bound with the solution, and verify it"},
    {"record-trace", OPTION_SWITCH, FIELD(record_trace), NULL, NULL, 0, 0,
     "keep the decomposition and the improvements with the solution"},
    {"epsilon", OPTION_REAL, FIELD(run.epsilon), "E", NULL, 0, 1000,
     "stop once the cost is proved within 1 + E of the optimum"},
    {"time-limit", OPTION_REAL, FIELD(run.time_limit), "SECONDS", NULL, 0, 1e9,
     "improve until this time or the proof; without it, results are repeatable"},
    {"effort", OPTION_REAL, FIELD(run.effort), "FACTOR", "1", 0, 1e6,
     "scale the work done without a time limit; 0 gives the first layout"},
    {"memory-limit", OPTION_BYTES, FIELD(run.memory_limit), "SIZE", "2G", 0, 0,
     "the most memory for DP tables and search trees"},
    {"threads", OPTION_INTEGER, FIELD(run.threads), "N", NULL, 1, 1024,
     "the number of threads, one for each core that it may use if not given"},
    {"seed", OPTION_INTEGER, FIELD(run.seed), "N", "1", 0, 1e15, "the seed of all random choices"},
    {"oracle", OPTION_CHOICE, FIELD(scheme.oracle), "portal|exact|primal-dual", NULL, 0, 0,
     "the k-MST method; portal in fpt, primal-dual in nets and on graphs if not given"},
    {"portals", OPTION_CHOICE, FIELD(scheme.portals), "edge|grid", "edge", 0, 0,
     "portal DP: portals where links leave a cell, or on Arora's grid"},
    {"facet-portals", OPTION_INTEGER, FIELD(scheme.facet_portals), "M", "4", 1, 256,
     "portal DP: Arora's m, the grid portals on a facet"},
    {"crossings", OPTION_INTEGER, FIELD(scheme.crossings), "R", NULL, 1, 64,
     "portal DP: Arora's r, the most crossings of a facet; 2 on the grid if not given"},
    {"states", OPTION_INTEGER, FIELD(scheme.states), "N", NULL, 0, 1e7,
     "portal DP: states kept a cell, 0 for all; grows if not given"},
    {"shifts", OPTION_INTEGER, FIELD(scheme.shifts), "N", NULL, 1, 1e9,
     "portal DP: the most randomly shifted passes in one oracle call"},
};

const OptionTable solve_option_table = {"solving", specs, COUNT_OF(specs), sizeof(SolveOptions)};
const OptionTable kmst_option_table = {"k-MST", specs + SOLVE_ONLY, COUNT_OF(specs) - SOLVE_ONLY,
                                       sizeof(SolveOptions)};

gp2p_options *gp2p_solve_options_new(void) {
    return options_new(&solve_option_table);
}

gp2p_options *gp2p_kmst_options_new(void) {
    return options_new(&kmst_option_table);
}
