/* Tables of links: each row names its two ends, or is a line of a network. */
#include <math.h>
#include <string.h>

#include "io/read/cells.h"
#include "io/read/columns.h"
#include "io/read/roads.h"
#include "io/read/steps.h"
#include "io/read/units.h"

typedef struct {
    int from, to, existing;
    NumberColumn costs;
    bool built_only; /* the table came from --existing */
} LinkColumns;

/* Lines are joined by their shapes unless their rows name two sites each. */
static gp2p_status find_ends(Reader *reader, Table *table, LinkColumns *columns) {
    TRY(column_find(reader, table, FIELD_FROM, &columns->from));
    TRY(column_find(reader, table, FIELD_TO, &columns->to));
    bool named = is_named(reader, FIELD_FROM) || is_named(reader, FIELD_TO);
    table->is_network = table->shapes.count > 0 && (columns->from < 0 || columns->to < 0);
    for (int i = 0;
         table->shapes.count && !named && !table->is_network && i < 2 * table->rows.count; i++) {
        int column = i % 2 ? columns->to : columns->from;
        const char *id = table_cell(table, i / 2, column);
        table->is_network = find_site(reader, id) < 0;
        if (table->is_network)
            report_note(
                &reader->report,
                "%s: '%.60s' in column '%.60s' is no site, so the lines are joined by their shapes",
                table->name, id, table->columns.at[column]);
    }
    if (table->is_network)
        return GP2P_OK;
    if (columns->from < 0 || columns->to < 0)
        return fail_no_column(reader, table, "for an end of the links",
                              "name the two with --from-column and --to-column");
    note_column(table, "from", columns->from);
    note_column(table, "to", columns->to);
    return GP2P_OK;
}

/* A line knows its own length, so among usual names only `cost` outranks it. */
static gp2p_status find_costs(Reader *reader, Table *table, LinkColumns *columns) {
    int column = -1;
    if (columns->built_only)
        return number_column(reader, table, -1, &columns->costs);
    TRY((table->is_network ? column_named : column_find)(reader, table, FIELD_COST, &column));
    if (column < 0 && !is_declined(reader, FIELD_COST))
        TRY(column_called(reader, table, "cost", &column));
    note_column(table, "cost", column);
    compare_length_unit(reader, table, column, &reader->cost_unit);
    doubt_rate(reader, table, column);
    reader->listed_costs |= column >= 0;
    reader->instance->priced_links |= column >= 0 && !is_length_column(table->columns.at[column]);
    reader->measured |= column < 0;
    if (column < 0 && reader->instance->dimension == 0 && !table->shapes.count)
        return fail_no_column(reader, table, "of costs", "name it with --cost-column");
    if (column < 0)
        text_append(table->used, sizeof table->used, "%scost = length", *table->used ? ", " : "");
    if (column < 0 && !table->shapes.count && !is_declined(reader, FIELD_COST) &&
        table->columns.count > 2 + (columns->existing >= 0))
        report_warn(
            &reader->report,
            "%s has no column of costs, so each link costs its straight length; name one with "
            "--cost-column",
            table->name);
    return number_column(reader, table, column, &columns->costs);
}

/* Finds the column that marks rows as built. In a layout that we wrote it speaks of the time before
 * that layout, all of which --existing declares built. */
static gp2p_status find_marks(Reader *reader, const Table *table, int *column) {
    int flow = -1, component = -1;
    if (table->use == TABLE_EXISTING) {
        TRY(column_called(reader, table, "component", &component));
        if (component >= 0)
            TRY(column_called(reader, table, "flow", &flow));
    }
    return (flow >= 0 ? column_named : column_find)(reader, table, FIELD_EXISTING, column);
}

static gp2p_status read_existing(Reader *reader, const Table *table, const LinkColumns *columns,
                                 int row, bool *existing) {
    const char *cell = table_cell(table, row, columns->existing);
    *existing = columns->existing < 0 ? columns->built_only
                                      : word_position("1|1.0|true|t|yes|y|x|wahr|vrai", cell) >= 0;
    if (*existing || !*cell || word_position("0|0.0|false|f|no|n|falsch|faux", cell) >= 0)
        return GP2P_OK;
    return FAIL_ROW(reader, table, row, "'%.60s' in column '%.60s' is not 1 or 0, true or false",
                    cell, table->columns.at[columns->existing]);
}

static double shape_length(const gp2p_instance *instance, const Table *table, Shape shape) {
    double length = 0;
    for (int part = shape.first_part; part < shape.first_part + shape.part_count; part++)
        for (size_t v = table_part_start(table, part) + 1; v < (size_t)table->part_ends.at[part];
             v++)
            length +=
                map_distance(instance, table->vertices.at + 2 * v - 2, table->vertices.at + 2 * v);
    return length;
}

static double straight_length(const gp2p_instance *instance, int from, int to) {
    const double *a = gp2p_instance_site_coordinates(instance, from);
    const double *b = gp2p_instance_site_coordinates(instance, to);
    if (instance->dimension == 2)
        return map_distance(instance, a, b);
    double length = 0;
    for (int axis = 0; axis < instance->dimension; axis++)
        length = hypot(length, a[axis] - b[axis]);
    return length;
}

/* Gives the last link the vertices of its line, turned to start at its first site. */
static bool attach_shape(gp2p_instance *instance, const Table *table, Shape shape) {
    const ListedLink *link = &instance->links.at[instance->links.count - 1];
    const double *from = gp2p_instance_site_coordinates(instance, link->from);
    const double *to = gp2p_instance_site_coordinates(instance, link->to);
    int first = table_part_start(table, shape.first_part);
    int last = table_part_start(table, shape.first_part + shape.part_count) - 1;
    const double *start = table->vertices.at + 2 * (size_t)first,
                 *end = table->vertices.at + 2 * (size_t)last;
    bool backwards = map_distance(instance, from, end) + map_distance(instance, to, start) <
                     map_distance(instance, from, start) + map_distance(instance, to, end);
    for (int i = first; i <= last; i++) {
        const double *at = table->vertices.at + 2 * (size_t)(backwards ? first + last - i : i);
        const double *site = i == first ? from : i == last ? to : NULL;
        if (!(site && site[0] == at[0] && site[1] == at[1]) && !instance_add_bend(instance, at))
            return false;
    }
    return true;
}

static gp2p_status add_named_link(Reader *reader, const Table *table, const LinkColumns *columns,
                                  int row, bool existing, double cost) {
    gp2p_instance *instance = reader->instance;
    Shape shape = table->shapes.count ? table->shapes.at[row] : (Shape){0};
    int from = 0, to = 0;
    TRY(site_in_cell(reader, table, row, columns->from, &from));
    TRY(site_in_cell(reader, table, row, columns->to, &to));
    if (isnan(cost) && !existing && shape.kind != SHAPE_LINE && instance->dimension == 0)
        return FAIL_ROW(reader, table, row, "the link has neither a cost nor a line");
    if (isnan(cost) && !existing)
        cost = shape.kind == SHAPE_LINE ? shape_length(instance, table, shape)
                                        : straight_length(instance, from, to);
    TRY(at_row(reader, table, row,
               existing ? gp2p_instance_add_existing_link(instance, from, to, reader->error)
                        : gp2p_instance_add_link(instance, from, to, cost, reader->error)));
    if (shape.kind == SHAPE_LINE && instance->dimension == 2)
        TRY_MEMORY(reader, attach_shape(instance, table, shape));
    return GP2P_OK;
}

static gp2p_status add_network_row(Roads *roads, const Table *table, int row, bool existing,
                                   double cost) {
    Reader *reader = roads->reader;
    Shape shape = table->shapes.at[row];
    if (shape.kind != SHAPE_LINE)
        return FAIL_ROW(reader, table, row, "a link must be a line, but this is %s",
                        shape.kind == SHAPE_POINT  ? "a point"
                        : shape.kind == SHAPE_AREA ? "a polygon"
                                                   : "another shape");
    double length = isnan(cost) ? 0 : shape_length(reader->instance, table, shape);
    for (int part = shape.first_part; part < shape.first_part + shape.part_count; part++) {
        int first = table_part_start(table, part);
        TRY_MEMORY(reader, roads_add_line(roads, table->vertices.at + 2 * (size_t)first,
                                          table->part_ends.at[part] - first,
                                          length > 0 ? cost / length : 1, existing));
    }
    return GP2P_OK;
}

static gp2p_status add_rows(Reader *reader, const Table *table, const LinkColumns *columns,
                            Roads *roads) {
    int shapeless = 0, unbuilt = 0;
    for (int row = 0; row < table->rows.count; row++) {
        bool existing = false;
        double cost = NAN;
        TRY(read_existing(reader, table, columns, row, &existing));
        if (columns->costs.column >= 0 && !existing)
            TRY(cell_real(reader, &columns->costs, row, &cost));
        if (cost < 0)
            return FAIL_ROW(reader, table, row, "negative cost %g", cost);
        if (columns->built_only && !existing)
            unbuilt++;
        else if (!table->is_network)
            TRY(add_named_link(reader, table, columns, row, existing, cost));
        else if (table->shapes.at[row].kind == SHAPE_NONE)
            shapeless++;
        else
            TRY(add_network_row(roads, table, row, existing, cost));
    }
    if (shapeless > 0)
        report_warn(&reader->report, "%s: %d row%s no geometry", table->name, shapeless,
                    shapeless > 1 ? "s have" : " has");
    if (unbuilt > 0)
        report_warn(&reader->report,
                    "%s: column '%.60s' marks only %d of %d rows as built; --existing-column none "
                    "takes all",
                    table->name, table->columns.at[columns->existing], table->rows.count - unbuilt,
                    table->rows.count);
    return GP2P_OK;
}

static gp2p_status add_table(Reader *reader, Table *table, Roads *roads) {
    LinkColumns columns = {.built_only = table->use == TABLE_EXISTING};
    if (!table->separator && table->rows.count == 0)
        return GP2P_OK;
    TRY(find_ends(reader, table, &columns));
    TRY(find_marks(reader, table, &columns.existing));
    TRY(find_costs(reader, table, &columns));
    note_column(table, "existing", columns.existing);
    if (table->is_network && reader->instance->dimension != 2)
        return FAIL_LINE(reader, table->name, 0, "lines need sites with two coordinates, not %d%s",
                         reader->instance->dimension,
                         reader->instance->dimension == 3 ? "; --z-column none drops z" : "");
    return add_rows(reader, table, &columns, roads);
}

/* Whether --links has read this table of --existing, and with it the rows that it marks. */
static gp2p_status was_read_as_links(Reader *reader, Table *table, bool *read) {
    int marks = -1;
    TRY(find_marks(reader, table, &marks));
    *read = false;
    for (int i = 0; table->use == TABLE_EXISTING && marks >= 0 && i < reader->options.links.count;
         i++)
        *read |= strcmp(reader->options.links.at[i], table->name) == 0;
    return GP2P_OK;
}

static gp2p_status add_tables(Reader *reader, Roads *roads) {
    for (int i = 0; i < reader->tables.count; i++) {
        Table *table = reader->tables.at[i];
        bool read = false;
        if (table->use < TABLE_LINKS)
            continue;
        TRY(was_read_as_links(reader, table, &read));
        if (!read)
            TRY(add_table(reader, table, roads));
    }
    if (roads->lines.count > 0)
        TRY(roads_connect(roads));
    else if (!isnan(reader->options.snap) || !isnan(reader->options.join_limit))
        report_warn(&reader->report,
                    "--%s is not used: no file of --links or --existing is joined by its shapes",
                    isnan(reader->options.snap) ? "join-limit" : "snap");
    int existing = 0;
    for (int i = 0; i < reader->instance->links.count; i++)
        existing += reader->instance->links.at[i].existing;
    if (existing > 0 || reader->options.existing.count > 0)
        report_note(&reader->report, "%d existing link%s nothing", existing,
                    existing == 1 ? " costs" : "s cost");
    return GP2P_OK;
}

gp2p_status add_links(Reader *reader) {
    Roads roads = {.reader = reader};
    gp2p_status status = add_tables(reader, &roads);
    roads_free(&roads);
    return status;
}
