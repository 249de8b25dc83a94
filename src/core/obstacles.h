/* Areas that no new link may enter, as closed chains of walls in a grid. The walls stand a hair
 * inside the areas, so that a link along an edge or through a corner meets none. */
#ifndef GP2P_CORE_OBSTACLES_H
#define GP2P_CORE_OBSTACLES_H

#include "base/arena.h"
#include "base/vec.h"

typedef struct {
    double from[2], to[2];
} Wall;

typedef struct {
    VEC(Wall) walls;
    bool wraps; /* x is a longitude, and counts within 180 degrees of `middle` */
    double middle;
    double low[2], high[2], cell_size[2];
    int side;           /* the grid has this many columns, and rows */
    int *first, *items; /* the walls of cell c are items[first[c]] up to items[first[c + 1]] */
    Arena arena;
} Obstacles;

/* Builds the grid, once all walls are there. Returns false without memory. */
bool obstacles_index(Obstacles *obstacles);
/* Frees the structure too. Takes NULL. */
void obstacles_free(Obstacles *obstacles);

double obstacles_unwrap(const Obstacles *obstacles, double x);
/* Whether a point is inside an obstacle. */
bool obstacles_hold(const Obstacles *obstacles, const double *at);
/* Whether a straight line meets a wall. One that lies wholly inside an obstacle does not. */
bool obstacles_part(const Obstacles *obstacles, const double *from, const double *to);

/* Whether any of a straight line is inside an obstacle. Takes NULL for none. */
static inline bool obstacles_block(const Obstacles *obstacles, const double *from,
                                   const double *to) {
    return obstacles && (obstacles_part(obstacles, from, to) || obstacles_hold(obstacles, from));
}

#endif
