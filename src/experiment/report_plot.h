/* One SVG figure: a panel for each measure, along one axis of a sweep. */
#ifndef GP2P_EXPERIMENT_REPORT_PLOT_H
#define GP2P_EXPERIMENT_REPORT_PLOT_H

#include "experiment/report_series.h"

enum {
    MOST_CURVES = 6
};

/* Takes answers about one x, none of them empty. Returns how many series found no room. */
int plot_answers(FILE *out, const SeriesAnswer *answers, int count);

/* Which of the columns that name a run, x and the seed aside, differ among the series. */
unsigned differing_columns(const SeriesAnswer *answers, int count);
/* The values that a row has in these columns, as in "fpt, D = 2, n = 200". */
void describe_setting(char *text, size_t size, const SweepRow *row, unsigned columns);

#endif
