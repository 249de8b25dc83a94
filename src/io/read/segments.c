/* Finding the nearest point on a network's lines. Long segments are cut into pieces, and the
 * kd-tree holds their middles. */
#include <math.h>

#include "core/problem.h"
#include "io/read/crs.h"
#include "io/read/roads.h"

/* The least radius of curvature of WGS84, so that the sphere overstates no distance. */
#define LEAST_EARTH_RADIUS 6335439.0

double map_distance(const gp2p_instance *instance, const double *a, const double *b) {
    return instance->geographic ? earth_distance(a, b, 0, NULL) : hypot(a[0] - b[0], a[1] - b[1]);
}

void map_position(const gp2p_instance *instance, const double *at, double position[static 3]) {
    if (!instance->geographic) {
        position[0] = at[0];
        position[1] = at[1];
        position[2] = 0;
        return;
    }
    double lon = at[0] * M_PI / 180, lat = at[1] * M_PI / 180;
    position[0] = LEAST_EARTH_RADIUS * cos(lat) * cos(lon);
    position[1] = LEAST_EARTH_RADIUS * cos(lat) * sin(lon);
    position[2] = LEAST_EARTH_RADIUS * sin(lat);
}

/* The start of a segment in space, and the step to its end. Returns its squared length. */
static double span_of(const Roads *roads, int segment, double *start, double *step) {
    map_position(roads->reader->instance, roads->vertices.at[segment].at, start);
    map_position(roads->reader->instance, roads->vertices.at[segment + 1].at, step);
    double squared = squared_distance(start, step, 3);
    for (int axis = 0; axis < 3; axis++)
        step[axis] -= start[axis];
    return squared;
}

static bool add_pieces(SegmentIndex *index, int segment, DoubleVec *middles, int dimension) {
    double start[3], step[3], length = sqrt(span_of(index->roads, segment, start, step));
    int pieces = length > 2 * index->half_piece ? (int)ceil(length / (2 * index->half_piece)) : 1;
    for (int piece = 0; piece < pieces; piece++) {
        if (!VEC_PUSH(&index->segments, segment))
            return false;
        for (int axis = 0; axis < dimension; axis++)
            if (!VEC_PUSH(middles, start[axis] + step[axis] * (piece + 0.5) / pieces))
                return false;
    }
    return true;
}

bool segment_index_build(SegmentIndex *index, const Roads *roads, const bool *chosen) {
    double total = 0, start[3], step[3];
    int count = 0, dimension = roads->reader->instance->geographic ? 3 : 2;
    for (int line = 0; line < roads->lines.count; line++)
        for (int v = roads->lines.at[line].first; chosen[line] && v < roads->lines.at[line].last;
             v++, count++)
            total += sqrt(span_of(roads, v, start, step));
    /* Pieces of the mean length are at most twice as many as the segments. */
    *index = (SegmentIndex){.roads = roads, .half_piece = count ? total / count / 2 : 0};
    DoubleVec middles = {0};
    bool ok = true;
    for (int line = 0; line < roads->lines.count; line++)
        for (int v = roads->lines.at[line].first;
             ok && chosen[line] && v < roads->lines.at[line].last; v++)
            ok = add_pieces(index, v, &middles, dimension);
    if (ok && count > 0)
        ok = (index->tree = kdtree_build(middles.at, index->segments.count, dimension)) != NULL;
    VEC_FREE(&middles);
    return ok;
}

void segment_index_free(SegmentIndex *index) {
    kdtree_free(index->tree);
    VEC_FREE(&index->segments);
}

typedef struct {
    const SegmentIndex *index;
    const IntVec *shunned;
    double position[3];
    Foot best; /* with the squared distance in space */
} Search;

static bool try_piece(void *context, Neighbour piece) {
    Search *search = context;
    const Roads *roads = search->index->roads;
    int segment = search->index->segments.at[piece.point];
    for (int i = 0; search->shunned && i < search->shunned->count; i++)
        if (search->shunned->at[i] == roads->vertices.at[segment].line)
            return true;
    double start[3], step[3], along = 0, squared = span_of(roads, segment, start, step);
    for (int axis = 0; axis < 3; axis++)
        along += (search->position[axis] - start[axis]) * step[axis];
    double share = squared > 0 ? fmin(1, fmax(0, along / squared)) : 0;
    for (int axis = 0; axis < 3; axis++)
        start[axis] += share * step[axis];
    double distance = squared_distance(start, search->position, 3);
    if (distance < search->best.distance ||
        (distance == search->best.distance && segment < search->best.segment))
        search->best = (Foot){.segment = segment, .share = share, .distance = distance};
    return true;
}

Foot nearest_foot(const SegmentIndex *index, const double *at, double limit,
                  const IntVec *shunned) {
    const gp2p_instance *instance = index->roads->reader->instance;
    Search search = {
        .index = index, .shunned = shunned, .best = {.segment = -1, .distance = INFINITY}};
    Neighbour middle = {0, INFINITY};
    if (!index->tree)
        return search.best;
    map_position(instance, at, search.position);
    if (!shunned)
        kdtree_nearest(index->tree, search.position, 1, &middle);
    double radius = (fmin(limit, sqrt(middle.squared_distance)) + index->half_piece) * (1 + 1e-6);
    kdtree_ball(index->tree, search.position, radius + index->roads->touch, try_piece, &search);
    Foot foot = search.best;
    if (foot.segment < 0)
        return foot;
    const double *from = index->roads->vertices.at[foot.segment].at;
    const double *to = index->roads->vertices.at[foot.segment + 1].at;
    for (int axis = 0; axis < 2; axis++)
        foot.at[axis] =
            foot.share == 1 ? to[axis] : from[axis] + foot.share * (to[axis] - from[axis]);
    if (instance->geographic && foot.share > 0 && foot.share < 1)
        earth_distance(from, to, foot.share, foot.at);
    foot.distance = map_distance(instance, at, foot.at);
    return foot.distance <= limit ? foot : (Foot){.segment = -1, .distance = INFINITY};
}
