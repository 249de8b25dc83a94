/* What the parts of the outer loop share. Functions that return a bool give false without memory.
 */
#ifndef GP2P_PTAS_LOOP_SCHEME_H
#define GP2P_PTAS_LOOP_SCHEME_H

#include "geom/packing.h"
#include "ptas/guides/costed_tree.h"
#include "ptas/loop/outer_loop.h"
#include "ptas/prices/price_memory.h"

typedef unsigned DemandSet; /* by their numbers in Scheme.demands */

/* Demands that are to share a tree, and what is known of that tree. */
typedef struct {
    DemandSet demands;
    int parent, denied; /* it is that group without this net point's cell; or both are -1 */
    int child, sibling; /* the groups made from it, or -1 */
    bool settled;       /* another call would tell nothing new */
    CostedTree tree;    /* the best so far */
    double value;       /* its cost, or the cutoff if that is less; a guess before the first call */
    double lower_bound; /* proved */
    int calls, fruitless; /* of the oracle, and those that found no better tree */
    TreeOrigin origin;
    PriceMemory memory;
    Trace picture;
} Group;

typedef struct {
    Run *run;
    const Problem *problem;
    const Variant *variant;
    OracleKind oracle;
    double epsilon; /* for the nets: the run's, up to 1/2 */
    int demands[MOST_DEMANDS], demand_count;
    Graph graph;       /* the candidate links */
    double *distances; /* from each demand, to each site: no path between them costs less */
    LinkList bracket;  /* a quick layout, which is never offered */
    double nu;
    Net net;
    Packing packing;
    Report report;
    /* For the trace: */
    int guess_step;
    size_t traced_bytes, picture_bytes;
    Trace last_layout; /* its steps, once the trace is full */
    Arena arena;
} Scheme;

/* One call of the oracle. */
typedef struct {
    Group *group;
    IntVec sites;    /* that the tree may use, its demands among them */
    double valid_to; /* every tree of the group that costs less than this lies on those sites */
    double cutoff;
    const double *tolls;      /* NULL, or for each site of the problem */
    const LinkList *hints[3]; /* some may be NULL */
    uint64_t seed;
    int threads;
    Budget budget;
    Report report; /* receives the counters */
} Question;

/* A question as the oracle sees it. */
typedef struct {
    KmstQuery query;
    Problem space;
    int *number; /* of each site in the space, or -1 */
    LinkList hints[3];
    Trace picture;
    Arena arena;
} Posed;

static inline DemandSet all_demands(const Scheme *scheme) {
    return (1U << scheme->demand_count) - 1;
}

static inline int first_demand(const Scheme *scheme, DemandSet demands) {
    return scheme->demands[__builtin_ctz(demands)];
}

static inline const double *distances_from(const Scheme *scheme, int demand) {
    return scheme->distances + (size_t)demand * (size_t)scheme->problem->site_count;
}

/* guess.c */

/* The paper's delta. */
double scheme_delta(const Scheme *scheme);
/* Fills in the graph, the distances and the bracket. */
bool scheme_survey(Scheme *scheme);
/* Takes a guess of nu, and builds its net. */
bool scheme_guess(Scheme *scheme, double nu);

/* Whether the oracle is the priced DP, which takes tolls. */
static inline bool scheme_is_priced(const Scheme *scheme) {
    return scheme->oracle == ORACLE_PORTAL && scheme->run->options->scheme->portals == PORTALS_EDGE;
}

/* groups.c */

Group group_new(DemandSet demands);
void group_free(Group *group);
/* The memory that its tree and its prices take. */
size_t group_bytes(const Group *group);
int64_t group_quota(const Scheme *scheme, DemandSet demands);
/* The work that a first call of the oracle gets. */
int64_t group_work(const Scheme *scheme, DemandSet demands);
/* Lemma 14: lists the group's demands, and the other sites without demand in the cells that reach
 * within a radius of them all. */
bool group_ball(const Scheme *scheme, DemandSet demands, double radius, IntVec *sites);
/* Asks the oracle, and updates the group. Questions on different groups may run at once. */
bool group_ask(const Scheme *scheme, Question *question);
/* Books an answered question, and frees it. */
void question_close(Scheme *scheme, Question *question);
/* Tells the report and the trace where these trees came from. */
bool groups_report(Scheme *scheme, const Group *const *groups, int count);
/* Offers the run the groups' trees, which share no site. */
bool groups_offer(Scheme *scheme, const Group *const *groups, int count);

/* posing.c */

/* Until the question is unposed, which is due either way, its group's memory is the query's. */
bool question_pose(const Scheme *scheme, const Question *question, Posed *posed);
void question_unpose(const Question *question, Posed *posed);

/* first_layout.c */

/* Offers the first layout: the bracket's groups, each on the sites nearest to its tree. `groups`
 * receives them, for the caller to free. */
bool groups_start(Scheme *scheme, Group *groups, int *count);

/* lazy.c and literal.c */

bool enumerate_lazily(Scheme *scheme);
gp2p_status enumerate_literally(Scheme *scheme);

/* scheme_trace.c: these do nothing unless the run records a trace. */

bool trace_guess(Scheme *scheme);
/* Adds a partition and its trees. Once the trace is full, only the last layout is kept. */
bool trace_groups(Scheme *scheme, const Group *const *groups, int count, int contested);
bool trace_finish(Scheme *scheme);
/* The memory that a trace's steps take. */
size_t trace_bytes(const Trace *trace);

#endif
