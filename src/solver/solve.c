/* gp2p_solve: from an instance to a checked solution. */
#include "gp2p/solve.h"

#include <string.h>

#include "base/parallel.h"
#include "base/text.h"
#include "core/instance_data.h"
#include "core/sizing.h"
#include "core/solution_data.h"
#include "gp2p/check.h"
#include "solver/algorithms.h"
#include "solver/auto.h"
#include "solver/certify.h"
#include "solver/feasibility.h"
#include "solver/monitor.h"
#include "solver/spacing.h"

/* A trace holds improvements until they have this many links in all. */
#define TRACED_LINKS 2000000
/* The share of a time limit that --polish leaves to the algorithm. */
#define SHARE_BEFORE_POLISH 0.7
/* What a time limit keeps back for a certificate: seconds a site, and at most this share. */
#define CERTIFYING_SECONDS 1e-5
#define MOST_CERTIFYING_SHARE 0.2

typedef struct {
    const gp2p_instance *instance;
    const Formulation *formulation;
    gp2p_monitor *monitor;
    double start, first_layout, best_layout; /* on the clock; 0 before the first layout */
    Trace *trace;
    int64_t traced_links;
    double most_bound; /* in the instance's unit: a run on less than the instance proves no more */
    gp2p_certificate *certificate; /* from the first run, which is on the whole instance */
} Progress;

/* The tolls were rounded as they were added to the links. */
static double without_tolls(const Problem *problem, double lower_bound) {
    return fmax(0, lower_bound - problem->tolls * (1 + FORMULA_ERROR));
}

static bool preview(void *context, const LinkList *layout, double cost, double lower_bound) {
    const Progress *progress = context;
    const Problem *problem = &progress->formulation->problem;
    return monitor_show(progress->monitor, layout, cost - problem->tolls,
                        fmin(without_tolls(problem, lower_bound),
                             progress->most_bound / progress->instance->cost_per_length));
}

static bool observe(void *context, const LinkList *layout, double cost, double lower_bound) {
    Progress *progress = context;
    double rate = progress->instance->cost_per_length;
    if (!preview(context, layout, cost, lower_bound))
        return false;
    if (!layout)
        return true;
    progress->best_layout = clock_seconds();
    if (progress->first_layout == 0)
        progress->first_layout = progress->best_layout;
    if (!progress->trace || progress->traced_links > TRACED_LINKS)
        return true;
    progress->traced_links += layout->count;
    TraceStep *step = trace_add_step(progress->trace, STEP_IMPROVEMENT, -1);
    if (!step)
        return false;
    step->cost = cost -= progress->formulation->problem.tolls;
    text_format(step->label, sizeof step->label, "layout of cost %.8g", cost * rate);
    return formulation_decode(progress->formulation, layout, &step->links, &step->decisions);
}

static gp2p_status run_algorithm(const Algorithm *algorithm, Run *run, bool polishes) {
    if (problem_demand_count(run->problem) == 0)
        return run_offer(run, &(LinkList){0}) ? GP2P_OK : GP2P_ERROR_MEMORY;
    if (!polishes || algorithm == &algorithm_auto)
        return algorithm->solve(run);
    Budget whole = run->budget;
    if (budget_is_timed(&whole))
        run->budget = budget_share(&whole, SHARE_BEFORE_POLISH);
    gp2p_status status = algorithm->solve(run);
    run->budget = whole;
    return status || polish(run) ? status : GP2P_ERROR_MEMORY;
}

static void finish_report(Run *run, const Progress *progress) {
    const atomic_bool *stop = monitor_stop_flag(progress->monitor);
    if (stop && atomic_load(stop))
        run_note(run, "Stopped on request: this is the best layout so far.");
    report_scale_costs(&run->report, progress->instance->cost_per_length);
    if (!budget_is_timed(&run->budget)) {
        run_set_stat(run, "work", (double)run->budget.work);
        run_set_stat(run, "work_limit_reached",
                     !run_is_proved(run) && run->budget.work >= run->budget.work_limit / 10 * 9);
    }
    run_set_stat(run, "first_layout_seconds", progress->first_layout - progress->start);
    run_set_stat(run, "best_layout_seconds", progress->best_layout - progress->start);
    run_set_stat(run, "seconds", clock_seconds() - progress->start);
}

/* Turns the run's result into a solution, unless the run has caught itself in an error. */
static gp2p_status conclude(Run *run, const Progress *progress, gp2p_solution **result,
                            gp2p_error *error) {
    if (isinf(run->cost))
        return FAIL(error, GP2P_ERROR_INTERNAL, "internal error: the algorithm gave no layout");
    if (run->lower_bound > run->cost * (1 + CONTRADICTION_TOLERANCE))
        return FAIL(error, GP2P_ERROR_INTERNAL,
                    "internal error: the lower bound %.17g exceeds the cost %.17g",
                    run->lower_bound, run->cost);
    gp2p_solution *solution = *result = formulation_solution(progress->formulation, &run->best);
    if (!solution)
        return FAIL_MEMORY(error);
    solution_set_bound(solution, fmin(without_tolls(run->problem, run->lower_bound) *
                                          progress->instance->cost_per_length,
                                      progress->most_bound));
    gp2p_instance rounded = *progress->instance; /* solve_as_given checks the rest */
    rounded.rounding.gain = NULL;
    gp2p_status status = gp2p_check(&rounded, solution, error);
    if (status == GP2P_ERROR_INPUT) {
        error_prefix(error, "internal error: the layout fails its check: ");
        return GP2P_ERROR_INTERNAL;
    }
    finish_report(run, progress);
    SWAP(Report, solution->report, run->report);
    warn_of_overloaded_links(solution, progress->instance);
    warn_of_crossed_demands(solution, progress->instance);
    if (run->trace)
        SWAP(Trace, solution->trace, *run->trace);
    for (int i = 0; i < solution->trace.steps.count; i++)
        formulation_keep_links(progress->formulation, &solution->trace.steps.at[i].links);
    return solution->report.failed ? FAIL_MEMORY(error) : status;
}

static gp2p_status solve_formulation(const Algorithm *algorithm, SolveOptions *options,
                                     Progress *progress, gp2p_solution **solution,
                                     gp2p_error *error) {
    const Problem *problem = &progress->formulation->problem;
    Trace trace = {.dimension = problem->dimension};
    Run run;
    run_init(&run, problem, &options->run,
             algorithm_prepare(algorithm, problem, options, monitor_stop_flag(progress->monitor)));
    run.trace = progress->trace = options->record_trace ? &trace : NULL;
    run.error = error;
    run.certifies = options->certify && !progress->certificate;
    run.observer = observe;
    run.preview = progress->monitor ? preview : NULL;
    run.observer_context = progress;
    monitor_begin(progress->monitor, progress->formulation, algorithm->name);
    Team team;
    team_begin(&team, (int)options->run.threads);
    gp2p_status status = run_algorithm(algorithm, &run, options->polish);
    if (!status && run.certifies &&
        !(complete_proof(&run, progress->start) &&
          (progress->certificate = state_proof(progress->formulation, &run.proof))))
        status = GP2P_ERROR_MEMORY;
    team_end(&team);
    monitor_end(progress->monitor);
    if (status == GP2P_ERROR_MEMORY)
        status = FAIL_MEMORY(error);
    if (!status)
        status = conclude(&run, progress, solution, error);
    progress->trace = NULL;
    run_free(&run);
    trace_free(&trace);
    return status;
}

/* `treat_joins` deals with the demands that have several, or is NULL to let pipes pass through. */
static gp2p_status solve_joined(const Algorithm *algorithm, bool (*treat_joins)(Formulation *),
                                SolveOptions *options, Progress *progress, gp2p_solution **solution,
                                gp2p_error *error) {
    Formulation formulation;
    progress->formulation = &formulation;
    gp2p_status status =
        formulate(&formulation, progress->instance, treat_joins != formulation_add_tolls, error);
    if (!status && treat_joins && !treat_joins(&formulation))
        status = FAIL_MEMORY(error);
    if (!status)
        status = algorithm_vet(algorithm, &formulation, error);
    if (!status)
        status = solve_formulation(algorithm, options, progress, solution, error);
    progress->formulation = NULL;
    formulation_free(&formulation);
    return status;
}

/* Tolls would swamp an algorithm that only approximates. It runs twice instead: with every join
 * for a bound, unless it refuses that, and with the nearest ones for the layout. */
static gp2p_status solve_feasible(const Algorithm *algorithm, SolveOptions *options,
                                  Progress *progress, gp2p_solution **solution, gp2p_error *error) {
    bool has_tolls = progress->instance->tolls.count > 0;
    if (!has_tolls || algorithm->takes & FEATURE_TOLLS)
        return solve_joined(algorithm, has_tolls ? formulation_add_tolls : NULL, options, progress,
                            solution, error);
    SolveOptions for_bound = *options;
    for_bound.run.time_limit = options->run.time_limit /= 2;
    for_bound.polish = for_bound.record_trace = false;
    gp2p_status status = solve_joined(algorithm, NULL, &for_bound, progress, solution, error);
    progress->most_bound = !status && *solution ? (*solution)->lower_bound : 0;
    gp2p_solution_free(*solution);
    *solution = NULL;
    if (status && status != GP2P_ERROR_USAGE)
        return status;
    if (options->certify && !progress->certificate) {
        error_prefix(error, "a certificate must cover all joins, or give --joins 1: ");
        return status;
    }
    status =
        solve_joined(algorithm, formulation_keep_nearest_joins, options, progress, solution, error);
    if (status)
        return status;
    report_note(&(*solution)->report,
                "This algorithm joins each demand to its nearest road where it can. The bound "
                "covers all joins; --joins 1 gives one for these alone.");
    return (*solution)->report.failed ? FAIL_MEMORY(error) : GP2P_OK;
}

/* Replaces a layout that has enough supply only thanks to rounding by one for the cautious amounts.
 * The bound stays that of the generous ones. */
static gp2p_status solve_cautiously(const Algorithm *algorithm, SolveOptions *options,
                                    Progress *progress, gp2p_solution **solution,
                                    gp2p_error *error) {
    const gp2p_instance *instance = progress->instance;
    Arena arena = {0};
    Report why = {0};
    gp2p_instance view;
    progress->instance = &view;
    progress->most_bound = (*solution)->lower_bound;
    options->run.time_limit -= MIN(clock_seconds() - progress->start, options->run.time_limit);
    gp2p_solution_free(*solution);
    *solution = NULL;
    gp2p_status status = instance_cautious_view(instance, &view, &arena)
                             ? explain_infeasibility(&view, &why, error)
                             : FAIL_MEMORY(error);
    if (!status)
        status = why.notes.count > 0
                     ? FAIL(error, GP2P_ERROR_INPUT,
                            "whether the supply suffices turns on digits that do not fit "
                            "in 64 bits; round the amounts")
                     : solve_feasible(algorithm, options, progress, solution, error);
    if (!status) {
        report_note(&(*solution)->report, "A cheaper layout turned on digits that do not fit in 64 "
                                          "bits. This one has enough supply without them.");
        if ((*solution)->report.failed || !solution_restate(solution, instance))
            status = FAIL_MEMORY(error);
    }
    progress->instance = instance;
    report_free(&why);
    arena_free(&arena);
    return status;
}

static gp2p_status solve_as_given(const Algorithm *algorithm, SolveOptions *options,
                                  Progress *progress, gp2p_solution **solution, gp2p_error *error) {
    const gp2p_instance *instance = progress->instance;
    if (options->certify)
        options->run.time_limit -= fmin(CERTIFYING_SECONDS * instance->sites.count,
                                        MOST_CERTIFYING_SHARE * options->run.time_limit);
    gp2p_status status = solve_feasible(algorithm, options, progress, solution, error);
    if (!status && instance->rounding.gain &&
        (status = gp2p_check(instance, *solution, error)) == GP2P_ERROR_INPUT)
        status = solve_cautiously(algorithm, options, progress, solution, error);
    if (!status && options->certify)
        return attach_certificate(*solution, instance, progress->certificate, error);
    gp2p_certificate_free(progress->certificate);
    return status;
}

gp2p_status gp2p_solve(const gp2p_instance *instance, const gp2p_options *options,
                       gp2p_monitor *monitor, gp2p_solution **solution, gp2p_error *error) {
    *solution = NULL;
    if (!instance)
        return FAIL(error, GP2P_ERROR_USAGE, "there is no instance to solve");
    Progress progress = {
        .instance = instance, .monitor = monitor, .start = clock_seconds(), .most_bound = INFINITY};
    SolveOptions values;
    const Algorithm *algorithm = NULL;
    gp2p_status status = options_get(options, &solve_option_table, &values, error);
    if (!status)
        status = algorithm_find(values.algorithm, &algorithm, error);
    if (!status)
        status = vet_spacing(instance, error);
    if (status)
        return status;

    Report why = {0};
    status = explain_infeasibility(instance, &why, error);
    if (!status && why.notes.count == 0) {
        status = solve_as_given(algorithm, &values, &progress, solution, error);
    } else if (!status) {
        *solution = solution_new(GP2P_OUTCOME_INFEASIBLE);
        status = *solution ? GP2P_OK : FAIL_MEMORY(error);
        if (*solution)
            SWAP(Report, (*solution)->report, why);
    }
    report_free(&why);
    if (status) {
        gp2p_solution_free(*solution);
        *solution = NULL;
    } else if (*solution) {
        text_format((*solution)->algorithm, sizeof(*solution)->algorithm, "%s", algorithm->name);
    }
    return status;
}
