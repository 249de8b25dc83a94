/* Points, rectangles and convex polygons in the plane. */
#ifndef GP2P_DRAW_PLANE_H
#define GP2P_DRAW_PLANE_H

#include <math.h>

#include "base/vec.h"

typedef struct {
    double x, y;
} Point;

typedef struct {
    Point low, high;
} Rect;

#define EMPTY_RECT ((Rect){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

enum {
    MOST_CORNERS = 160
};

typedef struct {
    int count;
    Point at[MOST_CORNERS];
} Polygon;

static inline Point point_between(Point a, Point b, double share) {
    return (Point){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

static inline double point_distance(Point a, Point b) {
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

static inline Point rect_centre(Rect rect) {
    return point_between(rect.low, rect.high, 0.5);
}

static inline Point rect_size(Rect rect) {
    return (Point){rect.high.x - rect.low.x, rect.high.y - rect.low.y};
}

static inline Rect rect_grown(Rect rect, double by) {
    return (Rect){{rect.low.x - by, rect.low.y - by}, {rect.high.x + by, rect.high.y + by}};
}

static inline bool rect_holds(const Rect *rect, Point p) {
    return p.x >= rect->low.x && p.x <= rect->high.x && p.y >= rect->low.y && p.y <= rect->high.y;
}

static inline bool rects_meet(Rect a, Rect b) {
    return a.low.x < b.high.x && b.low.x < a.high.x && a.low.y < b.high.y && b.low.y < a.high.y;
}

static inline void rect_include(Rect *rect, Point p) {
    *rect = (Rect){{MIN(rect->low.x, p.x), MIN(rect->low.y, p.y)},
                   {MAX(rect->high.x, p.x), MAX(rect->high.y, p.y)}};
}

/* Shortens a segment to its part inside the rectangle. Returns false if there is none. */
bool rect_clip(const Rect *rect, Point *from, Point *to);

void polygon_from_rect(Polygon *polygon, Rect rect);
/* Keeps the part from which `outward` points away, at the line through `on`. */
void polygon_cut(Polygon *polygon, Point on, Point outward);

#endif
