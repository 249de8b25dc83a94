/* The runs of a sweep: every combination of the values of some options. */
#ifndef GP2P_EXPERIMENT_SWEEP_GRID_H
#define GP2P_EXPERIMENT_SWEEP_GRID_H

#include "experiment/sweep_table.h"

enum {
    MOST_AXES = 48,
    MOST_RUNS = 1000000,
    LONGEST_VALUE = 200
};

/* The command's groups of options. */
enum {
    GENERATING,
    SOLVING
};

/* An option and its values; most have just one. */
typedef struct {
    char name[64];
    char (*values)[LONGEST_VALUE];
    int count;
} Axis;

typedef struct {
    Axis axes[MOST_AXES]; /* by name */
    int axis_count, run_count;
} SweepGrid;

/* Free the grid either way. */
int grid_parse(SweepGrid *grid, const Arguments *arguments);
void grid_free(SweepGrid *grid);

/* The value that a run gives an option, or NULL. */
const char *grid_value(const SweepGrid *grid, int run, const char *name);
/* Sets those of a run's options that belong to this set. */
gp2p_status grid_apply(const SweepGrid *grid, int run, gp2p_options *options, gp2p_error *error);

/* A row whose fields name a run, and are otherwise empty. It must stay where it is. */
typedef struct {
    SweepRow row;
    char options[MOST_AXES * (LONGEST_VALUE + 64)];
} RunName;

void grid_name_run(const SweepGrid *grid, int run, RunName *name);

#endif
