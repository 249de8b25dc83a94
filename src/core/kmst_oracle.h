/* Weighted k-MST with required nodes (Definition 2): the question that the outer loop asks. */
#ifndef GP2P_CORE_KMST_ORACLE_H
#define GP2P_CORE_KMST_ORACLE_H

#include "base/budget.h"
#include "base/report.h"
#include "core/problem.h"
#include "core/trace.h"

/* The cheapest tree that holds every required site and gathers the quota. */
typedef struct {
    const Problem *space;  /* the sites that may be used and their costs; its charges are ignored */
    const bool *required;  /* may hold no site at all, and then the tree may lie anywhere */
    const int64_t *weight; /* not negative; 0 on required sites; the total fits in 64 bits */
    int64_t quota;
    double cutoff;  /* trees that cost this much or more are of no interest; may be infinite */
    double epsilon; /* the oracle may stop once it has proved its own ratio up to this */
    uint64_t seed;
    int threads;
    const struct SchemeOptions *options;
    /* An oracle may ignore the rest. */
    const LinkList *hints; /* forests that good trees may resemble */
    int hint_count;
    double lower_bound; /* proved already */
    Trace *pictures;    /* NULL, or where to add one step that shows how the tree was found */
} KmstQuery;

/* The caller passes it zeroed, and frees the tree and the report. */
typedef struct {
    bool found; /* with an infinite cutoff, a tree is found if one exists, whatever the budget */
    LinkList tree;
    int site;           /* a site of the tree, which tells where a tree without links lies */
    double lower_bound; /* proved: no tree costs less. Infinite if there is none */
    Report report;      /* counters, which the caller sums */
} KmstAnswer;

/* Returns false without memory. */
typedef bool KmstOracle(const KmstQuery *query, Budget *budget, KmstAnswer *answer);

/* Proves that no tree costs less than `bound`. It may stop at the cutoff. Returns false without
 * memory. */
typedef bool KmstBound(const KmstQuery *query, Budget *budget, double *bound);

#endif
