#include "solver/schedule.h"

#include "base/parallel.h"
#include "bound/combinatorial.h"
#include "exact/exact_search.h"
#include "search/search.h"

/* With a time limit: the most of it that the proof takes, on its own thread or on the only one,
 * and what the search takes before it in that case. */
#define PROOF_TIME 0.95
#define LONE_PROOF_TIME 0.5
#define LONE_WARM_UP_TIME 0.1
/* Under a short limit the search gains more, so the proof's thread leaves it this much if it can.
 */
#define SEARCH_SECONDS 0.5

/* Without one: the shares of the work that the search and the proof get in each stage. A large
 * instance has so little work a site that long searches beat short ones. On points, a part waits
 * for the relaxation's hints. That part is larger where blocks keep all threads busy meanwhile. */
typedef struct {
    int count;
    struct {
        double search, proof;
    } at[3];
} WorkShares;
static const WorkShares for_small = {3, {{0.04, 0}, {0.38, 0.38}, {0.2, 0}}},
                        side_by_side = {1, {{0.58, 0.42}}},
                        for_points = {2, {{0.34, 0.42}, {0.24, 0}}},
                        for_blocks = {2, {{0.11, 0.5}, {0.39, 0}}};

#define TRIAL_SHARE 0.08

/* Of the proof's budget, the most that goes before the exact search. */
#define BOUND_SHARE_ON_POINTS 0.6
#define BOUND_SHARE_ON_GRAPHS 0.35

/* With little surplus and more sites, the relaxation does better than the exact search. */
#define MOST_TIGHT_SITES 80

/* Up to this size the exact search is the quickest way to everything. */
#define FEW_SITES 18
#define FEW_LINKS 1000

/* A small instance has no use for more search than this. */
#define MOST_WORK_PER_SQUARED_SITE 20000.0

static bool prove(Run *run, const Graph *graph, Budget *budget) {
    double share = problem_is_graph(run->problem) ? BOUND_SHARE_ON_GRAPHS : BOUND_SHARE_ON_POINTS;
    Budget rest = budget_share(budget, 1 - share);
    bool bound_alone = !exact_may_help(run->problem, graph, &rest) ||
                       (graph->site_count > MOST_TIGHT_SITES && problem_is_tight(run->problem) &&
                        !problem_is_graph(run->problem));
    Budget first = budget_share(budget, bound_alone ? 1 : share);
    double start = clock_seconds();
    bool ok = bound_combinatorial(run, graph, &first);
    budget_settle(budget, &first);
    ok = ok && (budget_exhausted(budget) || exact_search(run, graph, budget));
    run_add_stat(run, "proof_seconds", clock_seconds() - start);
    return ok;
}

/* One thread's part under a time limit. All share the run, and so see each other's results. */
static bool run_thread(Run *run, const Graph *graph, int thread, bool alone, bool proves) {
    bool ok = true;
    Budget budget = budget_slice(&run->budget, WORK_UNLIMITED);
    if (proves && alone) {
        Budget warm_up = budget_share(&budget, LONE_WARM_UP_TIME);
        ok = search_improve(run, graph, &warm_up, 1);
    }
    if (proves) {
        double share = 1 - SEARCH_SECONDS / fmax(budget.deadline - clock_seconds(), SEARCH_SECONDS);
        Budget proof = budget_share(
            &budget, alone ? LONE_PROOF_TIME : fmin(PROOF_TIME, fmax(share, LONE_PROOF_TIME)));
        ok = ok && prove(run, graph, &proof);
    }
    /* A thread that is done here goes on to take the tasks of a parallel search. */
    if (search_is_parallel(graph) && thread > 0)
        return ok && search_assist(run, graph, &budget, (uint64_t)thread);
    return ok && search_improve(run, graph, &budget, (uint64_t)thread);
}

typedef struct {
    Run *run;
    const Graph *graph;
    int threads;
    bool with_proof;
    atomic_bool failed;
} TimedRun;

static void take_part(void *context, int thread) {
    TimedRun *timed = context;
    if (!run_thread(timed->run, timed->graph, thread, timed->threads == 1,
                    timed->with_proof && thread == timed->threads - 1))
        timed->failed = true;
}

static bool run_timed(Run *run, const Graph *graph, bool with_proof) {
    TimedRun timed = {run, graph, MIN(team_size(), (int)run->options->threads), with_proof, false};
    parallel_for(timed.threads, timed.threads, take_part, &timed);
    return !timed.failed;
}

typedef struct {
    const Graph *graph;
    int number;
    bool proves; /* its first job */
    Run forks[2];
    bool ok[2];
} Stage;

/* On a large graph, a proof that ends early leaves its work to a second search. */
static void run_job(void *context, int job) {
    Stage *stage = context;
    Run *fork = &stage->forks[job];
    bool proves = job == 0 && stage->proves, *ok = &stage->ok[job];
    if (proves && !budget_exhausted(&fork->budget))
        *ok = *ok && prove(fork, stage->graph, &fork->budget);
    bool searches = !proves || (search_is_parallel(stage->graph) &&
                                2 * fork->budget.work < fork->budget.work_limit);
    if (searches && !budget_exhausted(&fork->budget))
        *ok = *ok &&
              search_improve(fork, stage->graph, &fork->budget, 2 * (uint64_t)stage->number + job);
}

/* Two jobs on forks of the run: the proof or a search, and a search. If the first proves the run,
 * the second is stopped and its fork dropped, so that it does not matter how far it got. */
static bool run_stage(Run *run, const Graph *graph, double search_work, double proof_work,
                      int number) {
    bool two_searches = proof_work == 0 && !search_is_parallel(graph);
    double most =
        MOST_WORK_PER_SQUARED_SITE * graph->site_count * graph->site_count * run->options->effort;
    double each = fmin(two_searches ? search_work / 2 : search_work, most);
    Stage stage = {.graph = graph, .number = number, .proves = proof_work > 0};
    Run *forks = stage.forks;
    for (int job = 0; job < 2; job++) {
        double work = job == 0 && !two_searches ? proof_work : each;
        stage.ok[job] = run_fork(&forks[job], run, budget_slice(&run->budget, (int64_t)work));
        forks[job].observer = run->preview;
        forks[job].observer_context = run->observer_context;
    }
    forks[1].budget.stop[1] = &forks[0].proved;
    parallel_for(2, (int)run->options->threads, run_job, &stage);
    bool joined = stage.ok[0] && stage.ok[1] && run_join(run, &forks[0]) &&
                  (run_is_proved(run) ||
                   (search_cross(&forks[1], &forks[0].best) && run_join(run, &forks[1])));
    run_free(&forks[0]);
    run_free(&forks[1]);
    return joined;
}

/* Of the budget, for the exact search before all else. Reductions settle many small Steiner trees.
 */
static double quick_share(const Problem *problem) {
    if (problem->first_pendant <= FEW_SITES)
        return 0.5;
    return problem_is_graph(problem) && problem->links.count <= FEW_LINKS &&
                   problem_has_ample_supplies(problem)
               ? 0.02
               : 0;
}

static const WorkShares *shares_for(const Problem *problem, const Graph *graph, bool with_proof) {
    if (!search_is_parallel(graph))
        return &for_small;
    if (!with_proof || problem_is_graph(problem))
        return &side_by_side;
    return graph->site_count > LARGEST_WHOLE ? &for_blocks : &for_points;
}

bool search_and_prove(Run *run, const Graph *graph, bool with_proof) {
    Budget quick = budget_share(&run->budget, with_proof ? quick_share(run->problem) : 0);
    if (!budget_exhausted(&quick) && !exact_search(run, graph, &quick))
        return false;
    budget_settle(&run->budget, &quick);
    if (budget_is_timed(&run->budget))
        return budget_exhausted(&run->budget) || run_timed(run, graph, with_proof);
    double work = budget_work_left(&run->budget);
    /* A loose epsilon is often proved after a fraction of the work. */
    bool ok = !with_proof || run->options->epsilon == 0 || budget_exhausted(&run->budget) ||
              run_stage(run, graph, TRIAL_SHARE * work, TRIAL_SHARE * work, for_small.count);
    work = budget_work_left(&run->budget);
    const WorkShares *stages = shares_for(run->problem, graph, with_proof);
    for (int stage = 0; ok && stage < stages->count && !budget_exhausted(&run->budget); stage++)
        ok = run_stage(run, graph, stages->at[stage].search * work,
                       with_proof ? stages->at[stage].proof * work : 0, stage);
    return ok;
}
