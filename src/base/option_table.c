#include "base/option_table.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "gp2p/in_memory.h"

struct gp2p_options {
    const OptionTable *table;
    void *values;
    LentTables lent;
    Arena arena; /* holds the values and their texts */
};

/* The position of `value` among the words of "a|b|c", or -1. */
static int find_choice(const char *choices, const char *value) {
    for (int index = 0; *choices; index++) {
        size_t length = strcspn(choices, "|");
        if (strlen(value) == length && strncmp(choices, value, length) == 0)
            return index;
        choices += length + (choices[length] == '|');
    }
    return -1;
}

static bool parse_bytes(const char *value, int64_t *bytes) {
    char digits[32];
    size_t length = strspn(value, "0123456789.");
    double amount = 0;
    text_format(digits, sizeof digits, "%.*s", (int)length, value);
    const char *unit = value[length] ? value + length : "M", *units = "KMGTkmgt";
    const char *prefix = strchr(units, *unit);
    if (!text_to_double(digits, &amount) || !prefix ||
        (unit[1] && find_choice("B|b|iB", unit + 1) < 0))
        return false;
    amount = ldexp(amount, 10 * (int)((prefix - units) % 4 + 1));
    if (amount < 1 || amount > 1e18)
        return false;
    *bytes = (int64_t)amount;
    return true;
}

static gp2p_status parse_number(const OptionSpec *spec, const char *value, void *field,
                                gp2p_error *error) {
    int64_t whole = 0;
    double real = 0;
    bool is_whole = spec->kind == OPTION_INTEGER;
    if (!text_to_double(value, &real) || (is_whole && !text_to_int64(value, &whole)) ||
        real < spec->least || real > spec->most)
        return FAIL(error, GP2P_ERROR_USAGE, "--%s takes a %snumber from %.15g to %.15g, not '%s'",
                    spec->name, is_whole ? "whole " : "", spec->least, spec->most, value);
    if (is_whole)
        *(int64_t *)field = whole;
    else
        *(double *)field = real;
    return GP2P_OK;
}

/* Stores a value, which outlives the field. The field changes only on success. */
static gp2p_status store(const OptionSpec *spec, const char *value, void *values,
                         gp2p_error *error) {
    void *field = (char *)values + spec->offset;
    const char *choices = spec->kind == OPTION_SWITCH ? "false|true" : spec->argument;
    switch (spec->kind) {
    case OPTION_SWITCH:
    case OPTION_CHOICE: {
        int choice = find_choice(choices, value);
        if (choice < 0)
            return FAIL(error, GP2P_ERROR_USAGE, "--%s takes one of %s, not '%s'", spec->name,
                        choices, value);
        if (spec->kind == OPTION_SWITCH)
            *(bool *)field = choice;
        else
            *(int *)field = choice;
        return GP2P_OK;
    }
    case OPTION_BYTES:
        return parse_bytes(value, field)
                   ? GP2P_OK
                   : FAIL(error, GP2P_ERROR_USAGE, "--%s takes a size such as 512M or 2G, not '%s'",
                          spec->name, value);
    case OPTION_TEXT:
        *(const char **)field = value;
        return GP2P_OK;
    case OPTION_LIST:
        return VEC_PUSH((TextList *)field, value) ? GP2P_OK : FAIL_MEMORY(error);
    default:
        return parse_number(spec, value, field, error);
    }
}

static gp2p_status set_defaults(const OptionTable *table, void *values, gp2p_error *error) {
    gp2p_status status = GP2P_OK;
    memset(values, 0, table->size);
    for (int i = 0; i < table->count && !status; i++) {
        const OptionSpec *spec = &table->specs[i];
        void *field = (char *)values + spec->offset;
        if (spec->initial)
            status = store(spec, spec->initial, values, error);
        else if (spec->kind == OPTION_REAL)
            *(double *)field = NAN;
        else if (spec->kind == OPTION_INTEGER || spec->kind == OPTION_BYTES)
            *(int64_t *)field = -1;
        else if (spec->kind == OPTION_CHOICE)
            *(int *)field = -1;
    }
    return status;
}

gp2p_options *options_new(const OptionTable *table) {
    gp2p_options *options = calloc(1, sizeof *options);
    if (!options)
        return NULL;
    options->table = table;
    options->values = arena_alloc(&options->arena, 1, table->size);
    if (options->values && set_defaults(table, options->values, NULL) == GP2P_OK)
        return options;
    gp2p_options_free(options);
    return NULL;
}

gp2p_status options_get(const gp2p_options *options, const OptionTable *table, void *values,
                        gp2p_error *error) {
    if (!options)
        return set_defaults(table, values, error);
    if (options->table != table)
        return FAIL(error, GP2P_ERROR_USAGE, "these are options for %s, not for %s",
                    options->table->purpose, table->purpose);
    memcpy(values, options->values, table->size);
    return GP2P_OK;
}

void gp2p_options_free(gp2p_options *options) {
    if (!options)
        return;
    for (int i = 0; options->values && i < options->table->count; i++) {
        const OptionSpec *spec = &options->table->specs[i];
        if (spec->kind == OPTION_LIST)
            VEC_FREE((TextList *)((char *)options->values + spec->offset));
    }
    VEC_FREE(&options->lent);
    arena_free(&options->arena);
    free(options);
}

gp2p_status gp2p_options_set(gp2p_options *options, const char *name, const char *value,
                             gp2p_error *error) {
    if (!options || !name)
        return FAIL(error, GP2P_ERROR_USAGE, "setting an option takes a set and a name");
    int index = gp2p_options_find(options, name);
    if (index < 0)
        return FAIL(error, GP2P_ERROR_USAGE, "there is no option --%s for %s", name,
                    options->table->purpose);
    const OptionSpec *spec = &options->table->specs[index];
    if (!value && spec->kind != OPTION_SWITCH)
        return FAIL(error, GP2P_ERROR_USAGE, "--%s needs a value: %s", name, spec->argument);
    value = value ? value : "true";
    size_t size = strlen(value) + 1;
    char *copy = arena_pack(&options->arena, size);
    if (!copy)
        return FAIL_MEMORY(error);
    return store(spec, memcpy(copy, value, size), options->values, error);
}

gp2p_status gp2p_options_lend_table(gp2p_options *options, const gp2p_table *table,
                                    gp2p_error *error) {
    if (!options || !table)
        return FAIL(error, GP2P_ERROR_USAGE, "lending takes a set of options and a table");
    return VEC_PUSH(&options->lent, table) ? GP2P_OK : FAIL_MEMORY(error);
}

LentTables options_lent_tables(const gp2p_options *options) {
    return options ? options->lent : (LentTables){0};
}

int gp2p_options_count(const gp2p_options *options) {
    return options->table->count;
}

int gp2p_options_find(const gp2p_options *options, const char *name) {
    for (int i = 0; i < options->table->count; i++)
        if (strcmp(options->table->specs[i].name, name) == 0)
            return i;
    return -1;
}

const char *gp2p_options_name(const gp2p_options *options, int index) {
    return options->table->specs[index].name;
}

const char *gp2p_options_argument(const gp2p_options *options, int index) {
    return options->table->specs[index].argument;
}

bool gp2p_options_is_list(const gp2p_options *options, int index) {
    return options->table->specs[index].kind == OPTION_LIST;
}

const char *gp2p_options_default(const gp2p_options *options, int index) {
    return options->table->specs[index].initial;
}

const char *gp2p_options_help(const gp2p_options *options, int index) {
    return options->table->specs[index].help;
}
