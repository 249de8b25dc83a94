/* Theorem 4: the generalized point-to-point problem with few demands, by an oracle for weighted
 * k-MST with required sites. docs/scheme.md has the proofs. */
#ifndef GP2P_PTAS_LOOP_OUTER_LOOP_H
#define GP2P_PTAS_LOOP_OUTER_LOOP_H

#include "core/graph.h"
#include "core/kmst_oracle.h"
#include "core/run.h"
#include "ptas/scheme_options.h"

enum {
    MOST_DEMANDS = 16
};

typedef struct {
    const char *name;
    bool euclidean;    /* Section 2.2, on points, rather than Algorithm 1 */
    OracleKind oracle; /* unless the options name one */
    bool bounds_whole; /* where the groups' bounds fall short, it also bounds the whole instance */
} Variant;

/* As Algorithm.solve. Every tree that it offers is an answer of the oracle. */
gp2p_status outer_loop(Run *run, const Variant *variant);

#endif
