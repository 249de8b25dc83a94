/* A table of text cells whose rows may have shapes: what every tabular format is read into. */
#ifndef GP2P_IO_READ_TABLE_H
#define GP2P_IO_READ_TABLE_H

#include <stddef.h>

#include "base/option_table.h"

typedef VEC(char) Bytes;

/* The option that named the file. Those up to TABLE_JUNCTIONS hold sites. */
typedef enum {
    TABLE_SITES,
    TABLE_SUPPLIES,
    TABLE_DEMANDS,
    TABLE_JUNCTIONS,
    TABLE_AMOUNTS,
    TABLE_LINKS,
    TABLE_EXISTING
} TableUse;

typedef enum {
    SHAPE_NONE,
    SHAPE_POINT,
    SHAPE_LINE,
    SHAPE_AREA,
    SHAPE_OTHER
} ShapeKind;

/* Some runs of vertices: points, lines or rings. */
typedef struct {
    ShapeKind kind;
    int first_part, part_count;
} Shape;

typedef struct {
    int first_cell, cell_count;
    int line;   /* in the file, or 0 */
    int number; /* from 1 */
} Row;

typedef struct {
    const char *name; /* of the file, for messages */
    TableUse use;
    char separator; /* 0 for a file of features */
    bool plain;     /* separated by commas, and no cell holds one */
    int header_line;
    TextList columns;
    VEC(Row) rows;
    IntVec cells;        /* where each starts in `text` */
    IntVec cell_columns; /* in a file of features, where a row may lack any of them */
    Bytes text;

    VEC(Shape) shapes;  /* one a row, or none */
    IntVec part_ends;   /* the vertex after each part's last */
    DoubleVec vertices; /* x and y of each; for sites, all `dimension` coordinates of each row */
    int dimension;
    const char *crs;      /* as the file states it, or NULL */
    bool implies_degrees; /* it states none, but its format or its columns mean WGS84 */

    const char *stem; /* the file's short name, unique among the tables */
    int id_column;    /* or -1 */
    int first_site;   /* the site of row 0 */
    bool is_network;  /* its lines are joined where they meet, and not by ids */
    char used[400];   /* which columns were used, in words */
} Table;

static inline bool table_holds_sites(const Table *table) {
    return table->use <= TABLE_JUNCTIONS;
}

static inline int table_part_start(const Table *table, int part) {
    return part ? table->part_ends.at[part - 1] : 0;
}

/* The text of a cell; "" if the row lacks it, or the column is -1. */
const char *table_cell(const Table *table, int row, int column);

/* Building a table of features: add a row's cells and parts, then end it. Each returns false
 * without memory. Ending a part that has no vertex does nothing. */
bool table_add_cell(Table *table, int column, const char *text, size_t length);
bool table_add_vertex(Table *table, double x, double y);
bool table_end_part(Table *table);
bool table_end_shape(Table *table, ShapeKind kind);
bool table_end_row(Table *table, int line);

/* The kind of shape that GeoJSON or WKT calls by this name. */
ShapeKind shape_kind_named(const char *name);
/* How many rows have a shape of this kind. */
int table_count_shapes(const Table *table, ShapeKind kind);
/* Removes the rows that have a shape of this kind. */
void table_drop_shapes(Table *table, ShapeKind kind);
void table_free(Table *table);

#endif
