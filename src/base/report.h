/* What a reader or an algorithm has to say: named numbers, and sentences. */
#ifndef GP2P_BASE_REPORT_H
#define GP2P_BASE_REPORT_H

#include <stdarg.h>

#include "base/error.h"
#include "base/vec.h"

typedef struct {
    char name[48];
    double value;
    bool is_cost; /* in the Problem's unit, until report_scale_costs */
} Stat;

typedef struct {
    char *text;
    bool warning;
} Note;

/* A zeroed Report is empty. */
typedef struct {
    VEC(Stat) stats;
    VEC(Note) notes;
    bool failed; /* something was dropped for lack of memory */
} Report;

/* The statistic of this name, or NULL. */
Stat *report_find(const Report *report, const char *name);
void report_set(Report *report, const char *name, double value);
void report_set_cost(Report *report, const char *name, double cost);
void report_add(Report *report, const char *name, double value);

void report_note(Report *report, const char *format, ...) PRINTF_LIKE(2, 3);
void report_warn(Report *report, const char *format, ...) PRINTF_LIKE(2, 3);
void report_vnote(Report *report, bool warning, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);

/* Multiplies the statistics that are costs. */
void report_scale_costs(Report *report, double rate);
/* Adds another report's statistics to this one's, and copies its notes. */
void report_merge(Report *report, const Report *other);
void report_drop_notes(Report *report);
void report_free(Report *report);

#endif
