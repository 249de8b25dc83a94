#include "solver/spacing.h"

#include <math.h>

#include "base/tolerance.h"

/* Distinct doubles of at least this size are more than LEAST_DISTANCE apart. */
#define LEAST_COORDINATE (4 * LEAST_DISTANCE / DBL_EPSILON)

typedef struct {
    const double *at;
    int dimension, site;
} PlacedSite;

static double flushed(double coordinate) {
    return fabs(coordinate) < LEAST_COORDINATE ? 0 : coordinate;
}

static int compare_flushed(const void *first, const void *second) {
    const PlacedSite *a = first, *b = second;
    for (int axis = 0; axis < a->dimension; axis++)
        if (flushed(a->at[axis]) != flushed(b->at[axis]))
            return a->at[axis] < b->at[axis] ? -1 : 1;
    return 0;
}

static bool coincide(const PlacedSite *a, const PlacedSite *b) {
    for (int axis = 0; axis < a->dimension; axis++)
        if (a->at[axis] != b->at[axis])
            return false;
    return true;
}

gp2p_status vet_spacing(const gp2p_instance *instance, gp2p_error *error) {
    bool tiny = false;
    for (int i = 0; instance->metric == GP2P_METRIC_EUCLIDEAN && i < instance->coordinates.count;
         i++)
        tiny |= flushed(instance->coordinates.at[i]) != instance->coordinates.at[i];
    if (!tiny)
        return GP2P_OK;
    int count = instance->sites.count;
    PlacedSite *sites = calloc((size_t)count, sizeof *sites);
    if (!sites)
        return FAIL_MEMORY(error);
    for (int site = 0; site < count; site++)
        sites[site] =
            (PlacedSite){gp2p_instance_site_coordinates(instance, site), instance->dimension, site};
    qsort(sites, (size_t)count, sizeof *sites, compare_flushed);
    gp2p_status status = GP2P_OK;
    for (int i = 1; !status && i < count; i++)
        if (compare_flushed(&sites[i - 1], &sites[i]) == 0 && !coincide(&sites[i - 1], &sites[i]))
            status = FAIL(error, GP2P_ERROR_INPUT,
                          "the sites '%s' and '%s' are less than %.0e apart, which is too little "
                          "to measure; use a smaller unit of length",
                          gp2p_instance_site_id(instance, sites[i - 1].site),
                          gp2p_instance_site_id(instance, sites[i].site), 10 * LEAST_COORDINATE);
    free(sites);
    return status;
}
