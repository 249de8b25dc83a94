/* gp2p report */
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/flag_numbers.h"
#include "experiment/report_plot.h"
#include "gp2p/write.h"

#define DEFAULT_AXES "dimension,sites,demands,epsilon"
#define DEFAULT_MEASURES                                                                           \
    "cpu_seconds,peak_memory_mib,cost,net_size,packing_count,packing_bound,partitions,tuples,"     \
    "dp_states"

typedef struct {
    SweepColumn at[COLUMN_COUNT];
    int count;
} Columns;

typedef struct {
    const Arguments *arguments;
    const char *folder, *model;
    Columns axes, measures;
    double confidence;
    SweepTable table;
    gp2p_file *fits;
    int figures;
} Reporting;

static int parse_columns(Columns *columns, const char *flag, const char *list, SweepColumn first,
                         SweepColumn last) {
    for (size_t length = 0;; list += length + 1) {
        char name[64];
        length = strcspn(list, ",");
        snprintf(name, sizeof name, "%.*s", (int)length, list);
        int column = find_column(name);
        if (column < (int)first || column > (int)last || columns->count == COLUMN_COUNT)
            return complain(EXIT_USAGE, "--%s takes columns of the table from %s to %s, not '%s'",
                            flag, column_names[first], column_names[last], name);
        columns->at[columns->count++] = (SweepColumn)column;
        if (!list[length])
            return 0;
    }
}

static const char *flag_or(const Arguments *arguments, const char *name, const char *fallback) {
    return flag_value(arguments, name) ? flag_value(arguments, name) : fallback;
}

static int read_flags(Reporting *reporting) {
    const Arguments *arguments = reporting->arguments;
    const char *model = reporting->model = flag_value(arguments, "model");
    reporting->folder = flag_or(arguments, "output", "report");
    if (model && strcmp(model, "power") != 0 && strcmp(model, "exponential") != 0)
        return complain(EXIT_USAGE, "--model takes one of power|exponential, not '%s'", model);
    int status = parse_columns(&reporting->axes, "x", flag_or(arguments, "x", DEFAULT_AXES),
                               COLUMN_EPSILON, COLUMN_SITES);
    if (!status)
        status = parse_columns(&reporting->measures, "y", flag_or(arguments, "y", DEFAULT_MEASURES),
                               COLUMN_COST, COLUMN_MESSAGE - 1);
    return status ? status
                  : flag_number(arguments, "confidence", 0.5, 0.9999, &reporting->confidence);
}

static bool is_among(const char *field, const char *list) {
    for (size_t length = 0;; list += length + 1) {
        char value[256];
        length = strcspn(list, ",");
        snprintf(value, sizeof value, "%.*s", (int)length, list);
        if (compare_fields(field, value) == 0)
            return true;
        if (!list[length])
            return false;
    }
}

static int keep_rows(SweepTable *table, const char *condition) {
    char name[64];
    const char *equals = strchr(condition, '=');
    snprintf(name, sizeof name, "%.*s", (int)strcspn(condition, "="), condition);
    int column = find_column(name);
    if (!equals || column < 0)
        return complain(EXIT_USAGE,
                        "--where takes a column and values, such as sites=100,200, not '%s'",
                        condition);
    size_t kept = 0;
    for (size_t i = 0; i < table->count; i++) {
        if (is_among(table->rows[i].field[column], equals + 1))
            table->rows[kept++] = table->rows[i];
        else
            free(table->rows[i].storage);
    }
    table->count = kept;
    return kept > 0 ? 0 : complain(EXIT_USAGE, "no row is left with %s", condition);
}

static int load_rows(Reporting *reporting) {
    const Arguments *arguments = reporting->arguments;
    int status = 0, cursor = 0;
    for (int i = 0; !status && i < arguments->operand_count; i++)
        status = table_read(&reporting->table, arguments->operands[i], NULL);
    if (!status && reporting->table.count == 0)
        return complain(EXIT_USAGE, "%s has no rows", arguments->operands[0]);
    table_sort(&reporting->table);
    for (const char *condition; !status && (condition = flag_next(arguments, "where", &cursor));)
        status = keep_rows(&reporting->table, condition);
    return status;
}

static int create(const Reporting *reporting, const char *name, const char *ending,
                  gp2p_file **file) {
    char path[PATH_MAX];
    gp2p_error error;
    if (mkdir(reporting->folder, 0777) != 0 && errno != EEXIST)
        return complain(EXIT_USAGE, "cannot make the folder %s: %s", reporting->folder,
                        strerror(errno));
    snprintf(path, sizeof path, "%s/%s.%s", reporting->folder, name, ending);
    int status = vet_output(reporting->arguments, path);
    return status ? status : exit_status_of(gp2p_file_create(path, file, &error), &error);
}

static void write_fit(FILE *out, const SeriesQuestion *question, const Series *series) {
    const Fit *fit = &series->fit;
    fprintf(out, "%s,%s,%s", SWEEP_FORMAT_VERSION, column_names[question->x],
            column_names[question->y]);
    for (int column = COLUMN_FAMILY; column < COLUMN_SEED; column++)
        fprintf(out, ",%s", column == (int)question->x ? "" : series->row->field[column]);
    fprintf(out, ",%s", question->power ? "power" : "exponential");
    for (int i = 0; i < 5; i++) {
        double slope = fit->slope + (i == 1 ? -fit->margin : i == 2 ? fit->margin : 0);
        double value = i == 4            ? fit->r_squared
                       : i == 3          ? exp(fit->intercept)
                       : question->power ? slope
                                         : exp(slope);
        fputc(',', out);
        if (fit->runs && isfinite(value))
            fprintf(out, "%.6g", value);
    }
    fprintf(out, ",%d,%d\n", fit->runs, series->left_out);
}

static void report_fits(Reporting *reporting, const SeriesAnswer *answers, int count) {
    unsigned differing = differing_columns(answers, count);
    printf("%sGrowth with %s, as %s (%g%% confidence)\n", reporting->figures ? "\n" : "",
           column_names[answers->question.x],
           answers->question.power ? "a * x^exponent" : "a * factor^x",
           100 * reporting->confidence);
    for (const SeriesAnswer *answer = answers; answer < answers + count; answer++) {
        for (const Series *series = answer->series; series < answer->series + answer->count;
             series++) {
            char fit[128], setting[400];
            write_fit(gp2p_file_stream(reporting->fits), &answer->question, series);
            describe_fit(fit, sizeof fit, &series->fit, answer->question.power);
            describe_setting(setting, sizeof setting, series->row, differing);
            printf("  %-16s %-32s %d of %d runs%s", column_names[answer->question.y], fit,
                   series->fit.runs, series->fit.runs + series->left_out, *setting ? "; " : "");
            print_clean(stdout, setting);
            putchar('\n');
        }
    }
}

static int report_figure(Reporting *reporting, const SeriesAnswer *answers, int count) {
    const char *axis = column_names[answers->question.x];
    gp2p_error error;
    gp2p_file *file = NULL;
    int status = reporting->fits ? 0 : create(reporting, "fits", "csv", &reporting->fits);
    status = status ? status : create(reporting, axis, "svg", &file);
    if (status)
        return status;
    if (reporting->figures == 0)
        fputs("format_version,x,y,family,algorithm,options,epsilon,demands,dimension,sites,model,"
              "growth,growth_low,growth_high,coefficient,r_squared,runs,runs_left_out\n",
              gp2p_file_stream(reporting->fits));
    report_fits(reporting, answers, count);
    int unplotted = plot_answers(gp2p_file_stream(file), answers, count);
    status = exit_status_of(gp2p_file_commit(file, &error), &error);
    if (!status)
        printf("Wrote %s/%s.svg\n", reporting->folder, axis);
    if (!status && unplotted > 0)
        printf("It leaves out %d series, which --where can choose\n", unplotted);
    reporting->figures++;
    return status;
}

/* The paper's bounds are exponential in D and in the demands, and powers of n and of epsilon. */
static int report_axis(Reporting *reporting, SweepColumn x) {
    SeriesAnswer answers[COLUMN_COUNT];
    int count = 0, status = 0;
    bool power =
        reporting->model ? *reporting->model == 'p' : x == COLUMN_SITES || x == COLUMN_EPSILON;
    sort_into_series(&reporting->table, x);
    for (int i = 0; !status && i < reporting->measures.count; i++) {
        SeriesQuestion question = {x, reporting->measures.at[i], power, reporting->confidence};
        if (!answer_question(&answers[count], &reporting->table, question))
            status = complain(EXIT_FAILURE, "out of memory");
        if (answers[count].count > 0)
            count++;
        else
            answer_free(&answers[count]);
    }
    if (!status && count > 0)
        status = report_figure(reporting, answers, count);
    for (int i = 0; i < count; i++)
        answer_free(&answers[i]);
    return status;
}

static int run_report(const Arguments *arguments) {
    Reporting reporting = {.arguments = arguments, .confidence = 0.95};
    gp2p_error error;
    int status = read_flags(&reporting);
    status = status ? status : load_rows(&reporting);
    for (int i = 0; !status && i < reporting.axes.count; i++)
        status = report_axis(&reporting, reporting.axes.at[i]);
    if (!status && reporting.figures == 0)
        status = complain(EXIT_USAGE,
                          "there is nothing to plot: that takes runs with results that differ only "
                          "in the seed and one axis (%s)",
                          flag_or(arguments, "x", DEFAULT_AXES));
    if (status)
        gp2p_file_discard(reporting.fits);
    else
        status = exit_status_of(gp2p_file_commit(reporting.fits, &error), &error);
    if (!status)
        printf("Wrote %s/fits.csv\n", reporting.folder);
    table_free(&reporting.table);
    return status;
}

static const Flag flags[] = {
    {"output", "FOLDER", "where the plots and fits.csv go (default: report)", 'o'},
    {"x", "COLUMNS", "the axes; those of " DEFAULT_AXES " that vary if not given", 0},
    {"y", "COLUMNS",
     "the measures, between commas; time, memory, cost and the main counts if not given", 0},
    {"where", "COLUMN=VALUES", "use only the rows with one of these values; may be repeated", 0},
    {"model", "power|exponential",
     "if not given, a power of sites and epsilon, and else exponential", 0},
    {"confidence", "LEVEL", "of the intervals (default: 0.95)", 0},
    {0}};

const Command command_report = {
    .name = "report",
    .summary = "plot the table of a sweep, and fit how its measures grow",
    .usage = "TABLE...",
    .description =
        "Draws an SVG figure for each axis that varies in the tables of 'gp2p sweep', with a panel "
        "for each measure, and fits its growth by least squares on the logarithms. Runs that "
        "differ only in that axis and their seed form a series.\n"
        "Where a run hit a limit of time or memory, or failed, that point is left out of the fit.",
    .examples = "gp2p report sweep.csv -o plots\n"
                "# only time and DP states against n, in the plane and in space\n"
                "gp2p report sweep.csv --x sites --y seconds,dp_states --where dimension=2,3",
    .least_operands = 1,
    .most_operands = INT_MAX,
    .flags = flags,
    .run = run_report};
