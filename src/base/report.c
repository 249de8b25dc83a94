#include "base/report.h"

#include <string.h>

#include "base/text.h"

Stat *report_find(const Report *report, const char *name) {
    for (int i = 0; i < report->stats.count; i++)
        if (strcmp(report->stats.at[i].name, name) == 0)
            return &report->stats.at[i];
    return NULL;
}

void report_set(Report *report, const char *name, double value) {
    Stat *stat = report_find(report, name), added = {.value = value};
    if (stat) {
        stat->value = value;
        return;
    }
    text_format(added.name, sizeof added.name, "%s", name);
    report->failed |= !VEC_PUSH(&report->stats, added);
}

static void mark_as_cost(Report *report, const char *name) {
    Stat *stat = report_find(report, name);
    if (stat)
        stat->is_cost = true;
}

void report_set_cost(Report *report, const char *name, double cost) {
    report_set(report, name, cost);
    mark_as_cost(report, name);
}

void report_scale_costs(Report *report, double rate) {
    for (int i = 0; i < report->stats.count; i++)
        if (report->stats.at[i].is_cost)
            report->stats.at[i].value *= rate;
}

void report_add(Report *report, const char *name, double value) {
    const Stat *stat = report_find(report, name);
    report_set(report, name, value + (stat ? stat->value : 0));
}

void report_vnote(Report *report, bool warning, const char *format, va_list arguments) {
    char text[2048];
    text_vformat(text, sizeof text, format, arguments);
    Note note = {text_copy(text), warning};
    if (!note.text || !VEC_PUSH(&report->notes, note)) {
        free(note.text);
        report->failed = true;
    }
}

void report_note(Report *report, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report_vnote(report, false, format, arguments);
    va_end(arguments);
}

void report_warn(Report *report, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report_vnote(report, true, format, arguments);
    va_end(arguments);
}

void report_merge(Report *report, const Report *other) {
    for (int i = 0; i < other->stats.count; i++) {
        const Stat *stat = &other->stats.at[i];
        report_add(report, stat->name, stat->value);
        if (stat->is_cost)
            mark_as_cost(report, stat->name);
    }
    for (int i = 0; i < other->notes.count; i++)
        (other->notes.at[i].warning ? report_warn : report_note)(report, "%s",
                                                                 other->notes.at[i].text);
    report->failed |= other->failed;
}

void report_drop_notes(Report *report) {
    for (int i = 0; i < report->notes.count; i++)
        free(report->notes.at[i].text);
    VEC_FREE(&report->notes);
}

void report_free(Report *report) {
    report_drop_notes(report);
    VEC_FREE(&report->stats);
    report->failed = false;
}
