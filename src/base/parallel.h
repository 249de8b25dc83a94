/* Loops whose steps run side by side, on a team of threads that lasts for one solve.
 *
 * OpenMP would not do: its threads outlive the call, so that a forked child waits for them forever,
 * and it exits when the system refuses a thread. A team just goes on with those that it has. */
#ifndef GP2P_BASE_PARALLEL_H
#define GP2P_BASE_PARALLEL_H

#include <pthread.h>
#include <stdbool.h>

#include "base/vec.h"

typedef void ParallelStep(void *context, int index);

typedef struct Team {
    pthread_mutex_t lock;       /* guards the loops and what follows */
    pthread_cond_t changed;     /* a loop has begun or ended, or the team is ending */
    struct ParallelLoop *loops; /* those with steps that nobody has taken; the oldest first */
    _Atomic unsigned changes;
    VEC(pthread_t) helpers;
    int wanted; /* threads, with the caller's */
    bool ending;
    struct Team *outer;
} Team;

/* Makes a team the calling thread's until it ends. Its threads start when a loop first needs them.
 */
void team_begin(Team *team, int threads);
void team_end(Team *team);
/* Starts the threads of the caller's team, and returns how many it has: 1 without a team. */
int team_size(void);

/* Calls `step` with each index below `count`, and returns when all are done. With one thread the
 * caller takes them in order. With more, the idle threads of its team help, or else those of a team
 * that lasts for this loop. A step may run a loop of its own. */
void parallel_for(int count, int threads, ParallelStep *step, void *context);

#endif
