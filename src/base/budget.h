/* What a computation may spend. A run with a time limit counts seconds. One without counts work,
 * so that its result does not depend on the machine or the number of threads.
 *
 * A unit of work is one step of an inner loop, some 5 to 10 ns. One thread owns a Budget: give
 * each parallel task a slice of its own, and settle the slices afterwards. */
#ifndef GP2P_BASE_BUDGET_H
#define GP2P_BASE_BUDGET_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define WORK_PER_SECOND INT64_C(150000000) /* roughly, for choosing default efforts */
#define WORK_UNLIMITED (INT64_MAX / 4)

typedef struct {
    double deadline;            /* on clock_seconds(); infinity without a time limit */
    int64_t work_limit;         /* WORK_UNLIMITED with a time limit, unless a slice sets one */
    int64_t work;               /* spent so far */
    size_t memory_limit;        /* in bytes, for tables that can grow far beyond the input */
    const atomic_bool *stop[2]; /* the user's interrupt, and the run's own; either may be NULL */
    int64_t next_look;          /* the work at which to read the clock again */
    bool exhausted;
} Budget;

double clock_seconds(void);

Budget budget_unlimited(void);
bool budget_is_timed(const Budget *budget);

/* Whether the work is spent, the deadline passed or a stop was asked for. Reads the clock. */
bool budget_exhausted(Budget *budget);

/* Counts work, and returns whether to go on. Cheap enough for inner loops. */
static inline bool budget_spend(Budget *budget, int64_t work) {
    budget->work += work;
    return budget->work < budget->next_look || !budget_exhausted(budget);
}

/* The work that is left, or about what one thread can do until the deadline if that is less. */
double budget_work_left(const Budget *budget);

/* What was spent since `start` on the clock: the work, or with a deadline its equal in time. */
double budget_spent(const Budget *budget, double start);

/* A budget with this share of the time and work that are left. */
Budget budget_share(const Budget *budget, double share);
/* A budget with the same deadline and at most this much of the work that is left. */
Budget budget_slice(const Budget *budget, int64_t work);
/* A budget without a limit on work, which only the deadline or a stop ends. */
Budget budget_overtime(const Budget *budget);
/* Charges what a share or slice spent to the budget it came from. */
void budget_settle(Budget *budget, const Budget *part);

#endif
