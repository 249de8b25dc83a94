/* The bound of the directed cut relaxation. */
#ifndef GP2P_BOUND_CUTS_CUTTING_PLANES_H
#define GP2P_BOUND_CUTS_CUTTING_PLANES_H

#include "bound/dual.h"
#include "core/run.h"

/* The ascent that the relaxation starts from. */
typedef struct {
    RaiseRule rule;
    double price;
} WarmStart;

/* Raises the run's bound round by round, until it stalls or the budget ends. Unless `graph` is
 * NULL, it also offers layouts. Returns false without memory. */
bool cutting_planes(Run *run, const Network *network, const Graph *graph, WarmStart start,
                    Budget *budget);

typedef struct {
    WarmStart start;
    int block_size;
    double ceiling; /* the bound also holds if no link costs more than this */
} BlockPlan;

/* The same for a large network, in blocks on all threads, which costs less memory and loses a
 * little at the borders. The bound is raised once, at the end. */
bool cutting_planes_in_blocks(Run *run, const Network *network, BlockPlan plan, Budget *budget);

#endif
