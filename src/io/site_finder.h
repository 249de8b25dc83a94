/* Finding the site at a place that someone has clicked. */
#ifndef GP2P_IO_SITE_FINDER_H
#define GP2P_IO_SITE_FINDER_H

#include "base/error.h"
#include "geom/kdtree.h"
#include "gp2p/instance.h"

/* One that has only its instance is ready. Free its tree. */
typedef struct {
    const gp2p_instance *instance;
    KdTree *tree;
    double tolerance;
} SiteFinder;

/* Fails unless a site is within half a metre, or a thousandth of a plane instance's width. */
gp2p_status site_finder_find(SiteFinder *finder, const double *at, int *site, gp2p_error *error);

#endif
