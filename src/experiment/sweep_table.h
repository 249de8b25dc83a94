/* The table that `gp2p sweep` writes and `gp2p report` reads: a CSV row for each run. No field
 * holds a comma, a quote or a line break, so none is quoted. */
#ifndef GP2P_EXPERIMENT_SWEEP_TABLE_H
#define GP2P_EXPERIMENT_SWEEP_TABLE_H

#include "cli/command.h"

#define SWEEP_FORMAT_VERSION "1"

/* Later releases may add columns at the end. */
typedef enum {
    /* These name the run: */
    COLUMN_VERSION,
    COLUMN_FAMILY,
    COLUMN_ALGORITHM,
    COLUMN_OPTIONS,
    COLUMN_EPSILON,
    COLUMN_DEMANDS,
    COLUMN_DIMENSION,
    COLUMN_SITES,
    COLUMN_SEED,
    KEY_COLUMNS,
    /* These tell how it went: */
    COLUMN_STATUS = KEY_COLUMNS,
    COLUMN_COST,
    COLUMN_LOWER_BOUND,
    COLUMN_GAP,
    COLUMN_GUARANTEE,
    COLUMN_SECONDS,
    COLUMN_CPU_SECONDS,
    COLUMN_PEAK_MEMORY,
    FIRST_STAT_COLUMN, /* from here on, statistics of the solution by their names */
    COLUMN_MESSAGE = FIRST_STAT_COLUMN + 12,
    COLUMN_COUNT
} SweepColumn;

extern const char *const column_names[COLUMN_COUNT];

/* The column of this name, or -1. */
int find_column(const char *name);

typedef struct {
    const char *field[COLUMN_COUNT];
    char *storage; /* of the fields, where the row is a table's */
} SweepRow;

/* A zeroed SweepTable is empty. */
typedef struct {
    SweepRow *rows;
    size_t count, capacity;
} SweepTable;

/* Adds the rows of a file. A last line without its end was cut off, and is left out: `whole`, if
 * not NULL, receives the size of the rest. */
int table_read(SweepTable *table, const char *path, int64_t *whole);
/* Sorts the rows by what names them, and keeps one row of each run. */
void table_sort(SweepTable *table);
/* Whether a sorted table has a row of this run. */
bool table_has(const SweepTable *table, const SweepRow *run);
int table_write(const SweepTable *table, const char *path);
void table_free(SweepTable *table);

/* Numbers compare by value. */
int compare_fields(const char *a, const char *b);
void print_fields(FILE *out, const char *const fields[COLUMN_COUNT]);
/* Replaces what a field cannot hold. */
void make_plain(char *field);

#endif
