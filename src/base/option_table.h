/* Option sets: a table of OptionSpec describes the fields of a plain struct. */
#ifndef GP2P_BASE_OPTION_TABLE_H
#define GP2P_BASE_OPTION_TABLE_H

#include "base/arena.h"
#include "base/vec.h"
#include "gp2p/options.h"

typedef VEC(const char *) TextList;
typedef VEC(const struct gp2p_table *) LentTables;

/* The kind of an option, and the type of its field. */
typedef enum {
    OPTION_SWITCH,  /* bool */
    OPTION_INTEGER, /* int64_t, from `least` to `most`; -1 while unset */
    OPTION_REAL,    /* double, from `least` to `most`; NaN while unset */
    OPTION_BYTES,   /* int64_t, from a size such as 512M or 2G (plain numbers are MiB); -1 unset */
    OPTION_CHOICE,  /* int: the index of the value in `argument`, which reads "a|b|c"; -1 unset */
    OPTION_TEXT,    /* const char *; NULL while unset */
    OPTION_LIST     /* TextList */
} OptionKind;

typedef struct {
    const char *name;
    OptionKind kind;
    size_t offset;        /* of the field */
    const char *argument; /* what the value looks like; NULL for a switch */
    const char *initial;  /* the default; NULL leaves the option unset */
    double least, most;
    const char *help;
} OptionSpec;

typedef struct {
    const char *purpose; /* such as "solving", for messages */
    const OptionSpec *specs;
    int count;
    size_t size; /* of the struct */
} OptionTable;

/* A set of the table's options at their defaults, or NULL without memory. */
gp2p_options *options_new(const OptionTable *table);

/* Copies the options' values into the table's struct, or the defaults if `options` is NULL.
 * Texts and lists stay the property of `options`. Fails on a set of another table. */
gp2p_status options_get(const gp2p_options *options, const OptionTable *table, void *values,
                        gp2p_error *error);

/* The tables that were lent to a set, which may be NULL. The list stays its property. */
LentTables options_lent_tables(const gp2p_options *options);

#endif
