/* Theorem 4: the generalized point-to-point problem with few demands, by an oracle for weighted
 * k-MST with required sites. docs/scheme.md has the proofs. */
#ifndef GP2P_PTAS_LOOP_OUTER_LOOP_H
#define GP2P_PTAS_LOOP_OUTER_LOOP_H

#include "core/graph.h"
#include "core/kmst_oracle.h"
#include "core/run.h"
#include "ptas/scheme_options.h"

enum {
    MOST_DEMANDS = 16,
    WHOLE_BOUNDS = 2
};

/* Raises the run's lower bound, and offers no layout. Returns false without memory. */
typedef bool WholeBound(Run *run, const Graph *graph, Budget *budget);

typedef struct {
    const char *name;
    bool euclidean;    /* Section 2.2, on points, rather than Algorithm 1 */
    OracleKind oracle; /* unless the options name one */
    /* Each of these may be NULL. */
    KmstBound *query_bound;
    WholeBound *whole_bounds[WHOLE_BOUNDS]; /* the cheapest first */
} Variant;

/* As Algorithm.solve. Every tree that it offers is an answer of the oracle. */
gp2p_status outer_loop(Run *run, const Variant *variant);

#endif
