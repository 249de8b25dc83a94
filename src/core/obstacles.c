#include "core/obstacles.h"

#include <math.h>

enum {
    LARGEST_SIDE = 1024
};

/* Of a cell, so that rounding loses none that a line grazes. */
#define CELL_MARGIN 1e-6

double obstacles_unwrap(const Obstacles *obstacles, double x) {
    return obstacles->wraps ? x - 360 * round((x - obstacles->middle) / 360) : x;
}

static int slot_of(const Obstacles *obstacles, int axis, double value, double margin) {
    double slot = (value - obstacles->low[axis]) / obstacles->cell_size[axis] + margin;
    return slot < 0 ? 0 : slot < obstacles->side ? (int)slot : obstacles->side - 1;
}

typedef bool CellVisitor(const Obstacles *obstacles, int cell, const Wall *line, void *context);

/* Visits the cells along a line, until the visitor returns true. Returns whether it did. */
static inline bool any_cell(const Obstacles *obstacles, const Wall *line, CellVisitor *visit,
                            void *context) {
    const double *left = line->from[0] <= line->to[0] ? line->from : line->to;
    const double *right = left == line->from ? line->to : line->from;
    double width = right[0] - left[0], rise = right[1] - left[1], step = obstacles->cell_size[0];
    int last = slot_of(obstacles, 0, right[0], CELL_MARGIN);
    for (int column = slot_of(obstacles, 0, left[0], -CELL_MARGIN); column <= last; column++) {
        double start = obstacles->low[0] + (column - CELL_MARGIN) * step - left[0];
        double end = start + (1 + 2 * CELL_MARGIN) * step;
        double a = left[1] + (width > 0 ? rise * MAX(start / width, 0) : 0);
        double b = left[1] + (width > 0 ? rise * MIN(end / width, 1) : rise);
        int top = slot_of(obstacles, 1, MAX(a, b), CELL_MARGIN);
        for (int row = slot_of(obstacles, 1, MIN(a, b), -CELL_MARGIN); row <= top; row++)
            if (visit(obstacles, row * obstacles->side + column, line, context))
                return true;
    }
    return false;
}

/* Counts a wall in its cell, or lists it there if there is a list already. */
static bool enter_wall(const Obstacles *obstacles, int cell, const Wall *wall, void *total) {
    if (obstacles->items)
        obstacles->items[obstacles->first[cell + 1]++] = (int)(wall - obstacles->walls.at);
    else
        obstacles->first[cell + 2]++;
    return ++*(int64_t *)total >= INT32_MAX;
}

static bool enter_walls(const Obstacles *obstacles, int64_t *total) {
    *total = 0;
    for (int i = 0; i < obstacles->walls.count; i++)
        if (any_cell(obstacles, &obstacles->walls.at[i], enter_wall, total))
            return false;
    return true;
}

bool obstacles_index(Obstacles *obstacles) {
    obstacles->side = (int)fmin(1 + 2 * sqrt(obstacles->walls.count), LARGEST_SIDE);
    for (int axis = 0; axis < 2; axis++) {
        obstacles->low[axis] = INFINITY;
        obstacles->high[axis] = -INFINITY;
        for (int i = 0; i < obstacles->walls.count; i++) {
            obstacles->low[axis] = fmin(obstacles->low[axis], obstacles->walls.at[i].from[axis]);
            obstacles->high[axis] = fmax(obstacles->high[axis], obstacles->walls.at[i].from[axis]);
        }
        double size = (obstacles->high[axis] - obstacles->low[axis]) / obstacles->side;
        obstacles->cell_size[axis] = size > 0 ? size : 1;
    }
    int cells = obstacles->side * obstacles->side;
    int64_t total = 0;
    obstacles->first = ARENA_NEW(&obstacles->arena, int, cells + 2);
    if (!obstacles->first || !enter_walls(obstacles, &total))
        return false;
    for (int cell = 0; cell < cells; cell++)
        obstacles->first[cell + 2] += obstacles->first[cell + 1];
    obstacles->items = ARENA_NEW(&obstacles->arena, int, total);
    return obstacles->items && enter_walls(obstacles, &total);
}

void obstacles_free(Obstacles *obstacles) {
    if (!obstacles)
        return;
    VEC_FREE(&obstacles->walls);
    arena_free(&obstacles->arena);
    free(obstacles);
}

static bool is_left(const Wall *line, const double *at) {
    return (line->to[0] - line->from[0]) * (at[1] - line->from[1]) >
           (line->to[1] - line->from[1]) * (at[0] - line->from[0]);
}

static bool meets_wall(const Obstacles *obstacles, int cell, const Wall *line, void *context) {
    (void)context;
    for (int i = obstacles->first[cell]; i < obstacles->first[cell + 1]; i++) {
        const Wall *wall = &obstacles->walls.at[obstacles->items[i]];
        if (is_left(line, wall->from) != is_left(line, wall->to) &&
            is_left(wall, line->from) != is_left(wall, line->to))
            return true;
    }
    return false;
}

bool obstacles_part(const Obstacles *obstacles, const double *from, const double *to) {
    Wall line = {{obstacles_unwrap(obstacles, from[0]), from[1]},
                 {obstacles_unwrap(obstacles, to[0]), to[1]}};
    /* In one direction always, so that rounding cannot tell the two apart. */
    for (int axis = 0; (from[0] > to[0] || (from[0] == to[0] && from[1] > to[1])) && axis < 2;
         axis++)
        SWAP(double, line.from[axis], line.to[axis]);
    for (int axis = 0; axis < 2; axis++)
        if (MAX(line.from[axis], line.to[axis]) < obstacles->low[axis] ||
            MIN(line.from[axis], line.to[axis]) > obstacles->high[axis])
            return false;
    return any_cell(obstacles, &line, meets_wall, NULL);
}

/* Counts the walls on a ray to the right, each in the cell where it is met. */
bool obstacles_hold(const Obstacles *obstacles, const double *at) {
    double x = obstacles_unwrap(obstacles, at[0]), y = at[1];
    bool inside = false;
    if (x < obstacles->low[0] || x > obstacles->high[0] || y < obstacles->low[1] ||
        y > obstacles->high[1])
        return false;
    const int *first = obstacles->first + (size_t)slot_of(obstacles, 1, y, 0) * obstacles->side;
    for (int column = slot_of(obstacles, 0, x, 0); column < obstacles->side; column++)
        for (int i = first[column]; i < first[column + 1]; i++) {
            const Wall *wall = &obstacles->walls.at[obstacles->items[i]];
            if ((wall->from[1] > y) == (wall->to[1] > y))
                continue;
            double met = wall->from[0] + (y - wall->from[1]) / (wall->to[1] - wall->from[1]) *
                                             (wall->to[0] - wall->from[0]);
            inside ^= met > x && slot_of(obstacles, 0, met, 0) == column;
        }
    return inside;
}
