/* The steps of a run, for the viewer. Sites are the instance's. Boxes and markers are in the
 * space of the Problem's positions, which is 3-D for sites on the earth. */
#ifndef GP2P_CORE_TRACE_H
#define GP2P_CORE_TRACE_H

#include "core/decisions.h"
#include "core/forest.h"

typedef enum {
    STEP_GUESS,      /* a guess of nu, with its net and cells */
    STEP_PARTITION,  /* a partition of the demands, with its groups and balls */
    STEP_TREE,       /* one pass of the oracle, with its boxes, markers and tree */
    STEP_IMPROVEMENT /* a better layout */
} StepKind;

extern const char *const step_kind_names[STEP_IMPROVEMENT + 1];

typedef struct {
    int site, group;
    double radius;
} TraceBall;

typedef struct {
    int site, group;
} TraceMember;

typedef struct {
    StepKind kind;
    int parent; /* an earlier step whose layers show where this one has none, or -1 */
    char label[96];
    double nu, net_radius; /* 0 where they do not apply */
    double cost;           /* of `links` */
    double lower_bound;    /* on the tree, as a pass of the DP left it; else 0 */
    IntVec net;            /* the net's sites */
    IntVec cell_of;        /* empty, or each site's net point (the paper's tau) */
    VEC(TraceBall) balls;
    VEC(TraceMember) members;        /* the demands, by group */
    IntVec box_depths;               /* the 2^D-tree */
    DoubleVec box_corners;           /* for each box, its low corner and then its high corner */
    IntVec box_states;               /* empty, or the states of the DP in each box */
    IntVec arcs;                     /* tails and heads of those that the prices leave */
    DoubleVec markers, used_markers; /* positions of note on the borders of boxes */
    LinkList links;
    Decisions decisions; /* of an improvement */
} TraceStep;

/* A zeroed Trace is empty. */
typedef struct {
    int dimension;
    VEC(TraceStep) steps;
} Trace;

/* Appends an empty step, valid until the next is added. Returns NULL without memory. */
TraceStep *trace_add_step(Trace *trace, StepKind kind, int parent);
/* Removes the last step. */
void trace_drop_step(Trace *trace);
/* Gives the sites of the links and arcs other numbers. */
void trace_rename_sites(Trace *trace, const int *names);
void trace_free(Trace *trace);

#endif
