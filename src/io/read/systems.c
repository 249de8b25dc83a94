/* Bringing the tables into one reference system: that of --to-crs, or of the first file that has
 * one. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "io/read/crs.h"
#include "io/read/steps.h"

typedef struct {
    Projector projector;
    Crs given;  /* by --crs */
    Crs target; /* of the instance */
    bool plane; /* --crs none */
    bool given_used;
} Systems;

static int point_count(const Table *table) {
    return table->dimension ? table->vertices.count / table->dimension : 0;
}

static const double *point_of(const Table *table, int point) {
    return table->vertices.at + (size_t)point * table->dimension;
}

/* The row that a vertex belongs to. */
static int row_of(const Table *table, int point) {
    if (table_holds_sites(table))
        return point;
    int row = 0;
    while (row + 1 < table->rows.count &&
           table_part_start(table, table->shapes.at[row + 1].first_part) <= point)
        row++;
    return row;
}

/* The first point beyond these sizes of x and y, or -1. */
static int first_beyond(const Table *table, double x_limit, double y_limit) {
    for (int point = 0; point < point_count(table); point++)
        if (!(fabs(point_of(table, point)[0]) <= x_limit &&
              fabs(point_of(table, point)[1]) <= y_limit))
            return point;
    return -1;
}

/* Address lists give 0, 0 for a place that was not found. */
static void doubt_null_island(Reader *reader, const Table *table) {
    int first = -1, zeros = 0, near = 0;
    for (int row = 0; table_holds_sites(table) && row < point_count(table); row++) {
        const double *at = point_of(table, row);
        if (at[0] == 0 && at[1] == 0 && zeros++ == 0)
            first = row;
        near += fabs(at[0]) <= 3 && fabs(at[1]) <= 3;
    }
    if (zeros > 0 && near == zeros && zeros < point_count(table))
        report_warn(&reader->report,
                    "%s: longitude and latitude are both 0 in %d row%s, first at %s %d; is the "
                    "position missing?",
                    table->name, zeros, zeros > 1 ? "s" : "", table->separator ? "line" : "feature",
                    table->separator ? table->rows.at[first].line : table->rows.at[first].number);
}

static gp2p_status check_degrees(Reader *reader, const Table *table) {
    doubt_null_island(reader, table);
    int point = first_beyond(table, 360, 90);
    if (point < 0)
        return GP2P_OK;
    const double *at = point_of(table, point);
    bool latitude = fabs(at[1]) > 90;
    return FAIL_ROW(reader, table, row_of(table, point), "the %s %.10g is impossible; %s",
                    latitude ? "latitude" : "longitude", at[latitude],
                    first_beyond(table, 90, 360) < 0
                        ? "are longitude and latitude swapped? --lon-column and --lat-column say "
                          "which is which"
                        : "if the coordinates are projected, name their system, as in --crs "
                          "EPSG:25832, or give --crs none");
}

static gp2p_status identify_option(Reader *reader, Systems *systems, const char *option,
                                   const char *text, Crs *crs) {
    gp2p_status status = crs_identify(reader, &systems->projector, text, crs);
    if (status != GP2P_ERROR_INPUT)
        return status;
    error_prefix(reader->error, "--%s: ", option);
    return GP2P_ERROR_USAGE;
}

/* The system that a table's coordinates are in. Its name stays NULL if nothing tells. */
static gp2p_status system_of(Reader *reader, Systems *systems, const Table *table, Crs *crs) {
    *crs = (Crs){0};
    if (systems->plane || table->dimension < 2)
        return GP2P_OK;
    bool degrees = table->implies_degrees && !systems->given.geographic &&
                   (!systems->given.name || first_beyond(table, 360, 90) < 0);
    if (!table->crs && !degrees) {
        *crs = systems->given;
        systems->given_used = true;
        return GP2P_OK;
    }
    gp2p_status status =
        crs_identify(reader, &systems->projector, degrees ? CRS_WGS84 : table->crs, crs);
    if (status == GP2P_ERROR_INPUT && systems->given.name) {
        *crs = systems->given;
        status = GP2P_OK;
    } else if (status == GP2P_ERROR_INPUT) {
        if (table->crs && !*table->crs)
            error_set(reader->error, "its \"crs\" member names no reference system");
        text_append(reader->error->message, sizeof reader->error->message, "; give one with --crs");
        locate_line(reader, table->name, 0);
    }
    systems->given_used |=
        !status && systems->given.name && strcmp(crs->name, systems->given.name) == 0;
    return status;
}

static gp2p_status convert_table(Reader *reader, Systems *systems, Table *table, const Crs *crs) {
    const Crs *target = &systems->target;
    if (table->dimension < 2 || !target->name || point_count(table) == 0)
        return GP2P_OK;
    if (!crs->name && reader->options.to_crs)
        return FAIL_LINE(reader, table->name, 0,
                         "--to-crs needs the file's own system; give --crs");
    if (!crs->name)
        report_warn(&reader->report,
                    "%s states no reference system, and is taken to be in %s; "
                    "--crs names another",
                    table->name, target->title);
    if (crs->name ? crs->degrees : target->degrees)
        TRY(check_degrees(reader, table));
    if (!crs->name || strcmp(crs->name, target->name) == 0)
        return GP2P_OK;
    gp2p_status status = crs_convert(reader, &systems->projector, crs, target, table->vertices.at,
                                     point_count(table), table->dimension);
    if (status == GP2P_ERROR_INPUT)
        locate_line(reader, table->name, 0);
    TRY(status);
    int lost = first_beyond(table, LARGEST_MAGNITUDE, LARGEST_MAGNITUDE);
    if (lost >= 0)
        return FAIL_ROW(reader, table, row_of(table, lost),
                        "the point cannot be converted from %s to %s", crs->title, target->title);
    report_note(&reader->report, "%s: converted from %s", table->name, crs->title);
    return GP2P_OK;
}

static gp2p_status common_dimension(Reader *reader, int *dimension) {
    const Table *first = NULL;
    for (int i = 0; i < reader->tables.count; i++) {
        const Table *table = reader->tables.at[i];
        if (!table_holds_sites(table) || table->rows.count == 0)
            continue;
        if (first && table->dimension != first->dimension)
            return FAIL_TABLE(
                reader, table, "its sites have %d coordinates, but those of %s have %d%s",
                table->dimension, first->name, first->dimension,
                table->dimension + first->dimension == 5 ? "; --z-column none drops z" : "");
        first = first ? first : table;
    }
    if (!first)
        return FAIL_TABLE(reader, reader->tables.at[0],
                          "there are no sites: the table has no rows");
    *dimension = first->dimension;
    return GP2P_OK;
}

static gp2p_status make_instance(Reader *reader, const Crs *crs, int dimension) {
    if (crs->geographic && !crs->degrees)
        return FAIL(reader->error, GP2P_ERROR_INPUT,
                    "%s is not in degrees; add --to-crs " CRS_WGS84, crs->title);
    if (crs->geographic && dimension > 2)
        return FAIL(reader->error, GP2P_ERROR_INPUT,
                    "sites in degrees have two coordinates; add --z-column none");
    gp2p_metric metric = reader->options.links.count ? GP2P_METRIC_GRAPH
                         : crs->geographic           ? GP2P_METRIC_GEODESIC
                                                     : GP2P_METRIC_EUCLIDEAN;
    TRY(gp2p_instance_new(metric, dimension, &reader->instance, reader->error));
    reader->measured = metric != GP2P_METRIC_GRAPH;
    if (!crs->name || dimension < 2)
        return GP2P_OK;
    reader->instance->geographic = crs->geographic;
    reader->metres_a_unit = crs->metres_a_unit;
    TRY_MEMORY(reader, reader->instance->crs = text_copy(crs->name));
    if (strcmp(crs->name, CRS_WGS84) != 0)
        report_note(&reader->report, "coordinates are in %s", crs->title);
    return GP2P_OK;
}

/* Degrees lie in a small box away from the origin, where a unit square or a local plan does not. */
static bool look_like_degrees(const Table *table) {
    double least[2] = {INFINITY, INFINITY}, most[2] = {-INFINITY, -INFINITY};
    int fine = 0;
    for (int point = 0; point < point_count(table); point++) {
        for (int axis = 0; axis < 2; axis++) {
            double value = point_of(table, point)[axis];
            least[axis] = fmin(least[axis], value);
            most[axis] = fmax(most[axis], value);
            fine += 2 * value != floor(2 * value);
        }
    }
    double offset = hypot(fmax(0, fmax(least[0], -most[0])), fmax(0, fmax(least[1], -most[1])));
    double extent = fmax(most[0] - least[0], most[1] - least[1]);
    return fine > point_count(table) && offset > 2 && offset > extent && extent > 0;
}

/* Keeps the warning, since it holds only if some cost turns out to come from the coordinates. */
static void judge_lengths(Reader *reader, Systems *systems) {
    const Table *table = reader->tables.at[0];
    const Crs *crs = &systems->target;
    char *doubt = reader->doubt_of_lengths;
    if (table->dimension != 2 || point_count(table) == 0 || crs->geographic || systems->plane)
        return;
    bool small = first_beyond(table, 180, 90) < 0 || first_beyond(table, 90, 180) < 0;
    double stretch = crs->name ? crs_stretch(&systems->projector, crs, point_of(table, 0)) : 1;
    if (small && look_like_degrees(table))
        text_format(
            doubt, sizeof reader->doubt_of_lengths,
            "%s: x and y look like degrees, but are measured as a plane; give --crs " CRS_WGS84
            " if they are longitude and latitude, or --crs none if not",
            table->name);
    else if (crs->web_mercator || fabs(stretch - 1) > 0.02)
        text_format(doubt, sizeof reader->doubt_of_lengths,
                    "%s distorts lengths, here by a factor of %.2f; --to-crs " CRS_WGS84
                    " measures them on the earth",
                    crs->web_mercator ? "Web Mercator" : crs->title, stretch);
}

static gp2p_status unify(Reader *reader, Systems *systems) {
    const ReadOptions *options = &reader->options;
    int dimension = 0;
    Crs *own = ARENA_NEW(&reader->arena, Crs, reader->tables.count);
    TRY_MEMORY(reader, own);
    TRY(common_dimension(reader, &dimension));
    systems->plane = options->crs && word_position("none", options->crs) == 0;
    if (systems->plane && options->to_crs)
        return FAIL(reader->error, GP2P_ERROR_USAGE, "--to-crs cannot convert from --crs none");
    if (options->crs && !systems->plane)
        TRY(identify_option(reader, systems, "crs", options->crs, &systems->given));
    if (options->to_crs)
        TRY(identify_option(reader, systems, "to-crs", options->to_crs, &systems->target));
    for (int i = 0; i < reader->tables.count; i++) {
        TRY(system_of(reader, systems, reader->tables.at[i], &own[i]));
        if (!systems->target.name && point_count(reader->tables.at[i]) > 0)
            systems->target = own[i];
    }
    for (int i = 0; i < reader->tables.count; i++)
        TRY(convert_table(reader, systems, reader->tables.at[i], &own[i]));
    if (systems->given.name && !systems->given_used)
        report_warn(&reader->report,
                    "--crs is not used: each file with coordinates has its own system");
    judge_lengths(reader, systems);
    return make_instance(reader, &systems->target, dimension);
}

gp2p_status unify_systems(Reader *reader) {
    Systems systems = {0};
    gp2p_status status = unify(reader, &systems);
    projector_free(&systems.projector);
    return status;
}
