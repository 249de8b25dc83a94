#include "graph/moat_boxes.h"

#include "base/random.h"

enum {
    LEAF_SITES = 8
};

typedef struct {
    double load;   /* the most moat around one of its sites */
    double shared; /* the moat around all of them */
} Summary;

/* Box 1 holds every site, and box b's halves are 2b and 2b + 1. */
struct MoatBoxes {
    const Problem *problem;
    int *sites;
    double *corners; /* each box's low corner, then its high one */
    Summary *summaries;
    const MoatNest *nest;
    Arena arena;
};

typedef struct {
    int box, first, end;
} Span;

static Span half(Span span, int side) {
    int middle = span.first + (span.end - span.first) / 2;
    return side ? (Span){2 * span.box + 1, middle, span.end}
                : (Span){2 * span.box, span.first, middle};
}

static bool is_leaf(Span span) {
    return span.end - span.first <= LEAF_SITES;
}

static double *corners_of(const MoatBoxes *boxes, int box) {
    return boxes->corners + 2 * (size_t)box * (size_t)boxes->problem->dimension;
}

/* Hoare's selection of the span's median along an axis. */
static void split_at_median(MoatBoxes *boxes, Span span, int axis) {
    const Problem *problem = boxes->problem;
    int *sites = boxes->sites, median = half(span, 1).first;
    for (int low = span.first, high = span.end - 1; low < high;) {
        int i = low, j = high, pick = low + (int)(random_mix(low, high) % (high - low + 1));
        double pivot = problem_position(problem, sites[pick])[axis];
        while (i <= j) {
            while (problem_position(problem, sites[i])[axis] < pivot)
                i++;
            while (problem_position(problem, sites[j])[axis] > pivot)
                j--;
            if (i <= j) {
                SWAP(int, sites[i], sites[j]);
                i++;
                j--;
            }
        }
        low = j < median ? i : low;
        high = median < i ? j : high;
    }
}

static void build(MoatBoxes *boxes, Span span) {
    int dimension = boxes->problem->dimension, widest = 0;
    double *low = corners_of(boxes, span.box), *high = low + dimension;
    for (int axis = 0; axis < dimension; axis++) {
        low[axis] = INFINITY;
        high[axis] = -INFINITY;
        for (int i = span.first; i < span.end; i++) {
            double x = problem_position(boxes->problem, boxes->sites[i])[axis];
            low[axis] = MIN(low[axis], x);
            high[axis] = MAX(high[axis], x);
        }
        widest = high[axis] - low[axis] > high[widest] - low[widest] ? axis : widest;
    }
    if (is_leaf(span))
        return;
    split_at_median(boxes, span, widest);
    build(boxes, half(span, 0));
    build(boxes, half(span, 1));
}

MoatBoxes *moat_boxes_new(const Problem *problem, const MoatNest *nest) {
    MoatBoxes *boxes = calloc(1, sizeof *boxes);
    if (!boxes)
        return NULL;
    size_t box_count = 2;
    while (box_count / 2 * LEAF_SITES < (size_t)problem->first_pendant)
        box_count *= 2;
    boxes->problem = problem;
    boxes->sites = ARENA_NEW(&boxes->arena, int, problem->first_pendant);
    boxes->corners = ARENA_NEW(&boxes->arena, double, 2 * box_count * problem->dimension);
    boxes->summaries = ARENA_NEW(&boxes->arena, Summary, box_count);
    boxes->nest = nest;
    if (boxes->arena.failed) {
        moat_boxes_free(boxes);
        return NULL;
    }
    for (int site = 0; site < problem->first_pendant; site++)
        boxes->sites[site] = site;
    build(boxes, (Span){1, 0, problem->first_pendant});
    return boxes;
}

void moat_boxes_free(MoatBoxes *boxes) {
    if (boxes)
        arena_free(&boxes->arena);
    free(boxes);
}

static Summary summarise(MoatBoxes *boxes, Span span) {
    Summary sum = {0, INFINITY};
    int step = is_leaf(span) ? 1 : half(span, 1).first - span.first;
    for (int part = 0; part < (is_leaf(span) ? span.end - span.first : 2); part++) {
        int site = boxes->sites[span.first + part * step];
        Summary more = is_leaf(span) ? (Summary){boxes->nest->around[site], INFINITY}
                                     : summarise(boxes, half(span, part));
        double shared =
            fmin(more.shared, moat_nest_shared(boxes->nest, boxes->sites[span.first], site));
        sum = (Summary){MAX(sum.load, more.load), MIN(sum.shared, shared)};
    }
    return boxes->summaries[span.box] = sum;
}

void moat_boxes_update(MoatBoxes *boxes) {
    summarise(boxes, (Span){1, 0, boxes->problem->first_pendant});
}

/* On the earth, what the links into a small, far box cost beyond the least for their chord. Without
 * it, every pair between two far towns would need its geodesic. A short one is less than twice its
 * chord. */
static double curvature_gain(const MoatBoxes *boxes, int site, Span span, double chord) {
    const Problem *problem = boxes->problem;
    const double *low = corners_of(boxes, span.box);
    if (problem->metric != GP2P_METRIC_GEODESIC || problem->obstacles)
        return 0;
    double slack = 2 * sqrt(squared_distance(low, low + 3, 3)) + 10 * EARTH_POSITION_ERROR;
    double bulge = chord * chord * chord / (24 * problem->earth.a * problem->earth.a);
    return slack < bulge ? fmax(0, problem_cost(problem, site, boxes->sites[span.first]) - slack -
                                       problem_least_cost(problem, chord))
                         : 0;
}

/* No link from the site into the box is overpaid by more than this. */
static double most_excess(const MoatBoxes *boxes, int site, Span span) {
    const Problem *problem = boxes->problem;
    const double *at = problem_position(problem, site), *low = corners_of(boxes, span.box);
    const Summary *summary = &boxes->summaries[span.box];
    double squared = 0;
    for (int axis = 0; axis < problem->dimension; axis++) {
        double gap = MAX(low[axis] - at[axis], at[axis] - low[problem->dimension + axis]);
        squared += gap > 0 ? gap * gap : 0;
    }
    double excess = moat_nest_both(boxes->nest->around[site], summary->load) -
                    problem_least_cost(problem, sqrt(squared));
    if (excess <= 0)
        return excess;
    excess -=
        2 * fmin(summary->shared, moat_nest_shared(boxes->nest, site, boxes->sites[span.first]));
    return excess > 0 ? excess - curvature_gain(boxes, site, span, sqrt(squared)) : excess;
}

static void try_pair(const MoatBoxes *boxes, int site, int other, Overlap *worst) {
    const Problem *problem = boxes->problem;
    double crossed = moat_nest_both(boxes->nest->around[site], boxes->nest->around[other]);
    double least = problem_least_cost(problem, problem_distance(problem, site, other));
    if (crossed - least <= worst->excess)
        return;
    crossed -= 2 * moat_nest_shared(boxes->nest, site, other);
    if (crossed - least <= worst->excess)
        return;
    double cost = problem_cost(problem, site, other);
    if (crossed - cost > worst->excess)
        *worst = (Overlap){{site, other, cost}, crossed - cost, worst->work};
}

static void search(const MoatBoxes *boxes, int site, Span span, Overlap *worst) {
    worst->work += LEAF_SITES;
    if (is_leaf(span)) {
        for (int i = span.first; i < span.end; i++)
            try_pair(boxes, site, boxes->sites[i], worst);
        return;
    }
    double excess[] = {most_excess(boxes, site, half(span, 0)),
                       most_excess(boxes, site, half(span, 1))};
    for (int turn = 0, side = excess[1] > excess[0]; turn < 2; turn++, side = !side)
        if (excess[side] > worst->excess)
            search(boxes, site, half(span, side), worst);
}

Overlap moat_boxes_worst(const MoatBoxes *boxes, int rank) {
    Overlap worst = {0};
    search(boxes, boxes->sites[rank], (Span){1, 0, boxes->problem->first_pendant}, &worst);
    return worst;
}
