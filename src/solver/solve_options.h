/* The options of a solve. */
#ifndef GP2P_SOLVER_SOLVE_OPTIONS_H
#define GP2P_SOLVER_SOLVE_OPTIONS_H

#include "base/option_table.h"
#include "core/run_options.h"
#include "ptas/scheme_options.h"

typedef struct {
    const char *algorithm;
    bool polish;
    bool certify;
    bool record_trace;
    RunOptions run;
    SchemeOptions scheme;
} SolveOptions;

extern const OptionTable solve_option_table;
/* The options of gp2p_kmst: those of the table above that bear on one oracle call. */
extern const OptionTable kmst_option_table;

#endif
