/* Arithmetic for lower bounds: sums whose error is known, and single steps that round one way.
 *
 * Both rest on Knuth's two-sum, which gives the rounding error of an addition exactly. Arithmetic
 * that happens to be exact, as on whole costs, therefore loses nothing. */
#ifndef GP2P_BASE_SUM_H
#define GP2P_BASE_SUM_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/tolerance.h"

/* a + b - sum, exactly, where `sum` is the rounded a + b. NaN if that is infinite. */
static inline double addition_error(double a, double b, double sum) {
    double part_of_b = sum - a;
    return (a - (sum - part_of_b)) + (b - part_of_b);
}

/* The greatest double that is at most a + b. */
static inline double add_down(double a, double b) {
    double sum = a + b;
    int64_t bits = 0;
    memcpy(&bits, &sum, sizeof bits);
    bits -= addition_error(a, b, sum) < 0 ? (sum > 0 ? 1 : -1) : 0; /* an inexact sum is not 0 */
    memcpy(&sum, &bits, sizeof sum);
    return sum;
}

/* The least double that is at least a + b. */
static inline double add_up(double a, double b) {
    return 0 - add_down(-a, -b);
}

/* A sum of any length and any signs. The true sum lies within `doubt` of high + low. A zeroed Sum
 * is empty. */
typedef struct {
    double high, low, doubt;
} Sum;

static inline void sum_add(Sum *sum, double term) {
    double high = sum->high + term, error = addition_error(sum->high, term, high);
    sum->high = high;
    if (!isfinite(high))
        return;
    double low = sum->low + error;
    sum->doubt += fabs(addition_error(sum->low, error, low));
    sum->low = low;
}

/* Adds a term that a short formula has rounded, such as a product. */
static inline void sum_add_rounded(Sum *sum, double term) {
    sum_add(sum, term);
    sum->doubt += isfinite(term) ? FORMULA_ERROR * fabs(term) : 0;
}

/* No more than the true sum. Doubling covers the roundings within `doubt` itself. */
static inline double sum_lower(Sum sum) {
    return add_down(sum.high, add_down(sum.low, -2 * sum.doubt));
}

/* No less than the true sum. */
static inline double sum_upper(Sum sum) {
    return add_up(sum.high, add_up(sum.low, 2 * sum.doubt));
}

/* For what a shortest path or a DP has added up plainly: no more than the true sum of at most this
 * many terms, none of them negative. */
static inline double plain_sum_lower(double sum, double terms) {
    return sum * (1 - (terms + 2) * UNIT_ROUNDOFF);
}

#endif
