/* How many threads a solve uses unless it is told. */
#ifndef GP2P_BASE_PROCESSORS_H
#define GP2P_BASE_PROCESSORS_H

/* The processors that this thread may run on, as far as its cgroups' quotas reach. OMP_NUM_THREADS,
 * which batch systems and Dask set for every numerical library, takes their place. */
int default_threads(void);

/* The least quota of the cgroups that a file like /proc/self/cgroup lists and of those above them,
 * in processors; infinity if there is none. `mount` is the folder that holds them. */
double cgroup_quota(const char *memberships, const char *mount);

#endif
