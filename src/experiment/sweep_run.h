/* One run of a sweep, in a process of its own: its time and memory are then its own, a limit can
 * be enforced, and a crash costs one row. */
#ifndef GP2P_EXPERIMENT_SWEEP_RUN_H
#define GP2P_EXPERIMENT_SWEEP_RUN_H

#include "experiment/sweep_grid.h"

typedef struct {
    char status[16];
    double values[COLUMN_COUNT]; /* NaN where there is none */
    char message[400];
} RunResult;

typedef struct {
    double most_seconds, most_mib; /* infinite for no limit */
    /* Called many times a second. The run is dropped when it returns false. */
    bool (*keep_going)(void *context);
    void *context;
    int private_descriptor; /* is closed in the child */
} RunRules;

/* The result's status stays empty if the run was dropped. */
int run_in_child(const SweepGrid *grid, int run, const RunRules *rules, RunResult *result);

#endif
