#include "base/processors.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

#define MOST_THREADS 1024

/* The number at this place, 0 or 1, in a file of a folder; 0 if there is none. */
static double number_in(const char *folder, const char *name, int place) {
    char path[PATH_MAX], line[64];
    text_format(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return 0;
    const char *word = fgets(line, sizeof line, file);
    fclose(file);
    word = word && place ? strchr(word, ' ') : word;
    return word ? (double)strtoll(word, NULL, 10) : 0;
}

static double quota_in(const char *folder, bool unified) {
    double quota = number_in(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", 0);
    double period =
        quota > 0 ? number_in(folder, unified ? "cpu.max" : "cpu.cfs_period_us", unified) : 0;
    return period > 0 ? quota / period : INFINITY;
}

/* A line reads NUMBER:CONTROLLERS:PATH, without controllers in version 2. A container sees its own
 * group at the top, so the walk upwards also finds that. */
static double quota_along(char *line, const char *mount) {
    char *controllers = strchr(line, ':'), *path = controllers ? strchr(++controllers, ':') : NULL;
    if (!path)
        return INFINITY;
    *path++ = '\0';
    char listed[128], folder[PATH_MAX];
    text_format(listed, sizeof listed, ",%s,", controllers);
    if (*controllers && !strstr(listed, ",cpu,"))
        return INFINITY;
    double least = INFINITY;
    for (char *end = path + strcspn(path, "\n"); end; end = strrchr(path, '/')) {
        *end = '\0';
        text_format(folder, sizeof folder, "%s/%s%s", mount, *controllers ? "cpu" : "", path);
        least = fmin(least, quota_in(folder, !*controllers));
    }
    return least;
}

double cgroup_quota(const char *memberships, const char *mount) {
    double least = INFINITY;
    FILE *file = fopen(memberships, "re");
    for (char line[PATH_MAX]; file && fgets(line, sizeof line, file);)
        least = fmin(least, quota_along(line, mount));
    if (file)
        fclose(file);
    return least;
}

int default_threads(void) {
    const char *asked = getenv("OMP_NUM_THREADS");
    double count = asked ? (double)strtol(asked, NULL, 10) : 0;
    if (count < 1) {
        cpu_set_t allowed;
        count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                    ? CPU_COUNT(&allowed)
                    : (double)sysconf(_SC_NPROCESSORS_ONLN);
        count = fmin(count, ceil(cgroup_quota("/proc/self/cgroup", "/sys/fs/cgroup")));
    }
    return (int)fmax(1, fmin(count, MOST_THREADS));
}
