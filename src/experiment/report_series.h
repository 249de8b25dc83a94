/* Series of a sweep: how one measure grows along one axis while all else but the seed is fixed. */
#ifndef GP2P_EXPERIMENT_REPORT_SERIES_H
#define GP2P_EXPERIMENT_REPORT_SERIES_H

#include "experiment/sweep_table.h"

typedef struct {
    SweepColumn x, y;
    bool power; /* fit y = a x^slope; else y = a e^(slope x) */
    double confidence;
} SeriesQuestion;

/* The runs at one x: their geometric mean and its confidence interval, which is NaN for one run. */
typedef struct {
    double x, mean, low, high;
    int runs;      /* with a positive value */
    bool limited;  /* a limit stopped one of the runs, or it has no value */
    bool censored; /* so that the mean says too little to be fitted */
} Sample;

/* A least-squares line through the logarithms of the runs' values. */
typedef struct {
    int runs; /* 0 if there is no fit */
    double intercept, slope, margin, r_squared;
    double first_x, last_x;
} Fit;

typedef struct {
    const SweepRow *row; /* any of its rows */
    Sample *samples;
    int sample_count, left_out; /* runs that the fit does not use */
    Fit fit;
} Series;

typedef struct {
    SeriesQuestion question;
    Series *series; /* those that were run at two or more values of x */
    int count;
    Sample *samples;
} SeriesAnswer;

/* Sorts rows so that each series is together, by x. */
void sort_into_series(SweepTable *table, SweepColumn x);
/* Takes a table sorted in that way. Returns false without memory; free the answer either way. */
bool answer_question(SeriesAnswer *answer, const SweepTable *table, SeriesQuestion question);
void answer_free(SeriesAnswer *answer);

double fit_at(const Fit *fit, bool power, double x);
/* The exponent of a power, or the factor for each unit of x, with its interval, for people. */
void describe_fit(char *text, size_t size, const Fit *fit, bool power);

#endif
