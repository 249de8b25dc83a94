/* Teams of threads, and their default size. */
#include <sched.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/parallel.h"
#include "base/processors.h"
#include "base/text.h"
#include "support/reading.h"

enum {
    SIDE = 40
};

static void count_cell(void *row, int column) {
    ((int *)row)[column]++;
}

static void count_row(void *cells, int row) {
    parallel_for(SIDE, 3, count_cell, (int *)cells + (size_t)row * SIDE);
}

static void nested_loops_take_each_step_once(void **state) {
    (void)state;
    int cells[SIDE * SIDE] = {0};
    for (int threads = 1; threads <= 5; threads++)
        parallel_for(SIDE, threads, count_row, cells);
    for (int i = 0; i < SIDE * SIDE; i++)
        assert_int_equal(cells[i], 5);
}

static void wait_for_three(void *arrived, int index) {
    (void)index;
    for (++*(atomic_int *)arrived; *(atomic_int *)arrived < 3;)
        sched_yield();
}

static void meet_in_first_step(void *arrived, int index) {
    if (index == 0)
        parallel_for(3, 3, wait_for_three, arrived);
}

static void idle_threads_help_with_inner_loops(void **state) {
    (void)state;
    atomic_int arrived = 0;
    parallel_for(2, 3, meet_in_first_step, &arrived);
    assert_int_equal(arrived, 3);
}

static void refuse_threads(void) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, (size_t)1 << 60);
    pthread_setattr_default_np(&attributes);
    pthread_attr_destroy(&attributes);
}

static void a_forked_child_solves_with_or_without_threads(void **state) {
    (void)state;
    gp2p_instance *instance = random_instance((Recipe){.sites = 60, .dimension = 2}, 1);
    gp2p_solution *parent = solve_with(instance, "effort=0.02 threads=2");
    for (int refused = 0; refused < 2; refused++) {
        pid_t child = fork();
        if (child == 0) {
            alarm(100);
            if (refused)
                refuse_threads();
            gp2p_solution *again = solve_with(instance, "effort=0.02 threads=2");
            gp2p_solution *timed = solve_with(instance, "time-limit=0.2 threads=2");
            Team team;
            team_begin(&team, 2);
            _exit(gp2p_solution_cost(again) != gp2p_solution_cost(parent) ||
                  gp2p_solution_lower_bound(timed) <= 0 || team_size() != 2 - refused);
        }
        int status = -1;
        waitpid(child, &status, 0);
        assert_int_equal(status, 0);
    }
    gp2p_solution_free(parent);
    gp2p_instance_free(instance);
}

static void the_least_quota_on_the_way_up_counts(void **state) {
    (void)state;
    assert_int_equal(mkdir("jobs", 0700) | mkdir("jobs/own", 0700) | mkdir("cpu", 0700), 0);
    put_file("jobs/own/cpu.max", "max 100000\n");
    put_file("unified", "0::/jobs/own\n");
    assert_true(isinf(cgroup_quota("unified", ".")));
    put_file("jobs/cpu.max", "250000 100000\n");
    assert_close(cgroup_quota("unified", "."), 2.5);
    put_file("cpu.max", "50000 100000\n");
    assert_close(cgroup_quota("unified", "."), 0.5);

    put_file("split", "5:cpuset:/\n4:cpu,cpuacct:/unseen/in/a/container\n");
    put_file("cpu/cpu.cfs_period_us", "100000\n");
    put_file("cpu/cpu.cfs_quota_us", "-1\n");
    assert_true(isinf(cgroup_quota("split", ".")));
    put_file("cpu/cpu.cfs_quota_us", "300000\n");
    assert_close(cgroup_quota("split", "."), 3);
}

static void affinity_and_the_environment_set_the_default(void **state) {
    (void)state;
    cpu_set_t all, one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    assert_int_equal(sched_getaffinity(0, sizeof all, &all), 0);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    setenv("OMP_NUM_THREADS", "7", 1);
    assert_int_equal(default_threads(), 7);
    unsetenv("OMP_NUM_THREADS");
    assert_int_equal(default_threads(), 1);
    sched_setaffinity(0, sizeof all, &all);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nested_loops_take_each_step_once),
        cmocka_unit_test(idle_threads_help_with_inner_loops),
        cmocka_unit_test(a_forked_child_solves_with_or_without_threads),
        cmocka_unit_test(the_least_quota_on_the_way_up_counts),
        cmocka_unit_test(affinity_and_the_environment_set_the_default)};
    return cmocka_run_group_tests(tests, workbench_enter, workbench_leave);
}
