#include "core/lengths.h"

#include <math.h>

#include "core/instance_data.h"

Ruler ruler_for(const gp2p_instance *instance) {
    Ruler ruler = {.instance = instance};
    geod_init(&ruler.earth, 6378137, 1 / 298.257223563);
    return ruler;
}

/* TSPLIB's GEO rule, in its own kilometres and with its own pi. */
static double tsplib_geo(const double *a, const double *b) {
    const double radian = 3.141592 / 180;
    double along = cos((a[0] - b[0]) * radian);
    double cosine =
        ((1 + along) * cos((a[1] - b[1]) * radian) - (1 - along) * cos((a[1] + b[1]) * radian)) / 2;
    return trunc(6378.388 * acos(cosine > 1 ? 1 : cosine < -1 ? -1 : cosine) + 1);
}

double ruler_length(const Ruler *ruler, int from, int to) {
    const gp2p_instance *instance = ruler->instance;
    const double *a = gp2p_instance_site_coordinates(instance, MIN(from, to));
    const double *b = gp2p_instance_site_coordinates(instance, MAX(from, to));
    double squares = 0, metres = 0;
    for (int axis = 0; axis < instance->dimension; axis++)
        squares += (b[axis] - a[axis]) * (b[axis] - a[axis]);
    switch (instance->metric) {
    case GP2P_METRIC_GEODESIC:
        geod_inverse(&ruler->earth, a[1], a[0], b[1], b[0], &metres, NULL, NULL);
        return metres;
    case GP2P_METRIC_TSPLIB_GEO:
        return tsplib_geo(a, b);
    case GP2P_METRIC_ROUNDED:
        return trunc(sqrt(squares) + 0.5);
    case GP2P_METRIC_CEILING:
        return ceil(sqrt(squares));
    case GP2P_METRIC_ATT:
        return round(sqrt(squares / 10)) + (round(sqrt(squares / 10)) < sqrt(squares / 10));
    default:
        return sqrt(squares);
    }
}
