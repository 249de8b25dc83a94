/* The layer beneath all others: a cost raster in shades, and obstacles hatched. */
#include <math.h>

#include "draw/layers.h"

enum {
    HATCH_STEP = 5
};

uint32_t ground_colour(double share) {
    static const double cheap[] = {255, 253, 247}, dear[] = {214, 192, 150};
    uint32_t colour = 0;
    for (int i = 0; i < 3; i++)
        colour = (colour | (uint32_t)(cheap[i] + share * (dear[i] - cheap[i]))) << 8;
    return colour | 0xFFU;
}

static Point on_canvas(const gp2p_scene *scene, Point place) {
    return to_canvas(&scene->camera,
                     camera_flatten(scene, (double[GP2P_MAX_DIMENSION]){place.x, place.y}));
}

static void draw_tiles(Pen *pen) {
    const Places *places = &pen->scene->places;
    const DoubleVec *costs = &pen->scene->instance->raster.tile_costs;
    double span = places->most_tile_cost - places->least_tile_cost;
    Polygon polygon;
    for (int tile = 0; tile < costs->count; tile++) {
        uint32_t colour =
            isnan(costs->at[tile])
                ? CLOSED_GROUND
                : ground_colour(span > 0 ? (costs->at[tile] - places->least_tile_cost) / span
                                         : 0.5);
        for (polygon.count = 0; polygon.count < 4; polygon.count++)
            polygon.at[polygon.count] =
                on_canvas(pen->scene, places->tile_corners[4 * tile + polygon.count]);
        pen_polygon(pen, &polygon, colour, (Stroke){colour, 0.5, 0}); /* the edge hides the seams */
    }
}

static int compare_crossings(const void *first, const void *second) {
    const Point *a = first, *b = second;
    return a->y != b->y ? (a->y > b->y) - (a->y < b->y) : (a->x > b->x) - (a->x < b->x);
}

/* Each level line is inside an obstacle from one of its crossings with a wall to the next. */
static void draw_obstacles(Pen *pen) {
    const gp2p_scene *scene = pen->scene;
    VEC(Point) crossings = {0};
    for (size_t i = 0; i < (size_t)scene->instance->obstacles->walls.count; i++) {
        Point a = on_canvas(scene, scene->places.wall_ends[2 * i]),
              b = on_canvas(scene, scene->places.wall_ends[2 * i + 1]);
        double top = fmax(fmin(a.y, b.y), pen->clip.low.y),
               bottom = fmin(fmax(a.y, b.y), pen->clip.high.y);
        pen_segment(pen, OBSTACLE_STROKE, a, b);
        for (int line = top < bottom ? (int)ceil(top / HATCH_STEP) : 0;
             top < bottom && line * HATCH_STEP < bottom; line++) {
            double y = line * HATCH_STEP;
            pen->failed |=
                !VEC_PUSH(&crossings, (Point){point_between(a, b, (y - a.y) / (b.y - a.y)).x, y});
        }
    }
    if (crossings.at)
        qsort(crossings.at, (size_t)crossings.count, sizeof *crossings.at, compare_crossings);
    for (int i = 0; crossings.at && !pen->failed && i + 1 < crossings.count; i += 2)
        pen_segment(pen, (Stroke){CLOSED_GROUND, 1.6, 0}, crossings.at[i], crossings.at[i + 1]);
    VEC_FREE(&crossings);
}

void draw_ground(Pen *pen) {
    draw_tiles(pen);
    if (pen->scene->instance->obstacles)
        draw_obstacles(pen);
}
