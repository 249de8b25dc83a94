#include "io/read/cost_raster.h"

#include <math.h>
#include <string.h>

#include "io/read/crs.h"
#include "io/read/roads.h"
#include "io/read/steps.h"

enum {
    MOST_TILES_ACROSS = 150
};

/* Between the raster's system and the instance's. */
static gp2p_status convert(Reader *reader, double *points, int count, bool to_raster) {
    const char *own = reader->grid->table->system, *wanted = reader->instance->crs;
    if (!own || !wanted || strcmp(own, wanted) == 0)
        return GP2P_OK;
    Projector projector = {0};
    Crs systems[2];
    gp2p_status status = crs_identify(reader, &projector, own, &systems[0]);
    status = status ? status : crs_identify(reader, &projector, wanted, &systems[1]);
    status = status ? status
                    : crs_convert(reader, &projector, &systems[to_raster], &systems[!to_raster],
                                  points, count, 2);
    projector_free(&projector);
    return status;
}

/* The cell at a point of the raster's own system, or -1. The outer edge counts as inside. */
static int cell_at(const RasterGrid *grid, const double *at) {
    const double *t = grid->transform;
    double x = at[0] - t[0], y = at[1] - t[3], area = t[1] * t[5] - t[2] * t[4];
    double column = (x * t[5] - y * t[2]) / area, row = (y * t[1] - x * t[4]) / area;
    if (!(column >= 0 && column <= grid->columns && row >= 0 && row <= grid->rows))
        return -1;
    return MIN((int)row, grid->rows - 1) * grid->columns + MIN((int)column, grid->columns - 1);
}

gp2p_status raster_locate(Reader *reader, double *points, int count, int *sites) {
    TRY(convert(reader, points, count, true));
    for (int i = 0; i < count; i++) {
        int cell = cell_at(reader->grid, points + 2 * (size_t)i);
        sites[i] = cell < 0 ? -1 : reader->grid->site_of[cell];
    }
    return GP2P_OK;
}

/* A cell whose centre is in an obstacle, or has no place in the instance's system, is closed. */
static gp2p_status add_cells(Reader *reader, double *centres) {
    RasterGrid *grid = reader->grid;
    gp2p_instance *instance = reader->instance;
    int count = grid->columns * grid->rows;
    for (int cell = 0; cell < count; cell++) {
        int row = cell / grid->columns, column = cell % grid->columns;
        raster_position(grid, column + 0.5, row + 0.5, centres + 2 * (size_t)cell);
    }
    TRY(convert(reader, centres, count, false));
    int middle = grid->rows / 2 * grid->columns + grid->columns / 2;
    const double *centre = centres + 2 * (size_t)middle;
    grid->cell_width =
        fmin(grid->columns > 1 ? map_distance(instance, centre, centre - 2) : INFINITY,
             grid->rows > 1 ? map_distance(instance, centre, centre - 2 * (size_t)grid->columns)
                            : INFINITY);
    instance->raster.first_cell = instance->sites.count;
    for (int cell = 0; cell < count; cell++) {
        const double *at = centres + 2 * (size_t)cell;
        char id[40];
        if (!isfinite(at[0]) || (instance->obstacles && obstacles_hold(instance->obstacles, at)))
            grid->costs[cell] = NAN;
        grid->site_of[cell] = isnan(grid->costs[cell]) ? -1 : instance->sites.count;
        if (grid->site_of[cell] < 0)
            continue;
        text_format(id, sizeof id, "cell-%d-%d", cell / grid->columns + 1,
                    cell % grid->columns + 1);
        while (gp2p_instance_find_site(instance, id) >= 0 && strlen(id) + 1 < sizeof id)
            text_append(id, sizeof id, "+");
        TRY(gp2p_instance_add_site(instance, id, at, 0, 0, reader->error));
        instance->raster.cell_count++;
    }
    return GP2P_OK;
}

static gp2p_status add_measured_link(Reader *reader, int from, int to, double rate) {
    gp2p_instance *instance = reader->instance;
    double length = map_distance(instance, gp2p_instance_site_coordinates(instance, from),
                                 gp2p_instance_site_coordinates(instance, to));
    return gp2p_instance_add_link(instance, from, to, rate * length, reader->error);
}

static gp2p_status link_cells(Reader *reader) {
    static const int steps[][2] = {{1, 0}, {-1, 1}, {0, 1}, {1, 1}};
    const RasterGrid *grid = reader->grid;
    gp2p_instance *instance = reader->instance;
    TRY_MEMORY(reader, VEC_RESERVE(&instance->links, 4 * (int64_t)instance->raster.cell_count +
                                                         instance->raster.first_cell));
    for (int cell = 0; cell < grid->columns * grid->rows; cell++)
        for (int i = 0; grid->site_of[cell] >= 0 && i < COUNT_OF(steps); i++) {
            int column = cell % grid->columns + steps[i][0],
                row = cell / grid->columns + steps[i][1];
            int other = row * grid->columns + column;
            if (column >= 0 && column < grid->columns && row < grid->rows &&
                grid->site_of[other] >= 0)
                TRY(add_measured_link(reader, grid->site_of[cell], grid->site_of[other],
                                      (grid->costs[cell] + grid->costs[other]) / 2));
        }
    return GP2P_OK;
}

static gp2p_status join_sites(Reader *reader) {
    const RasterGrid *grid = reader->grid;
    const gp2p_instance *instance = reader->instance;
    int count = instance->raster.first_cell;
    double *places = ARENA_NEW(&reader->arena, double, 2 * (size_t)count);
    TRY_MEMORY(reader, places);
    memcpy(places, instance->coordinates.at, 2 * (size_t)count * sizeof *places);
    TRY(convert(reader, places, count, true));
    for (int site = 0; site < count; site++) {
        int cell = cell_at(grid, places + 2 * (size_t)site);
        if (cell >= 0 && grid->site_of[cell] >= 0)
            TRY(add_measured_link(reader, site, grid->site_of[cell], grid->costs[cell]));
        else if (!is_line_supply(reader, site))
            return at_site(reader, site,
                           FAIL(reader->error, GP2P_ERROR_INPUT,
                                "site '%.100s' is %s the raster %.200s",
                                gp2p_instance_site_id(instance, site),
                                cell < 0 ? "off" : "on a closed cell of", grid->table->name));
    }
    return GP2P_OK;
}

static bool add_tile(CostRaster *raster, const RasterGrid *grid, int left, int top, int size) {
    int right = MIN(left + size, grid->columns), bottom = MIN(top + size, grid->rows), open = 0;
    double sum = 0;
    for (int row = top; row < bottom; row++)
        for (int cell = row * grid->columns + left; cell < row * grid->columns + right; cell++) {
            open += grid->site_of[cell] >= 0;
            sum += grid->site_of[cell] >= 0 ? grid->costs[cell] : 0;
        }
    for (int corner = 0; corner < 4; corner++) {
        double at[2];
        raster_position(grid, corner % 3 ? right : left, corner < 2 ? top : bottom, at);
        if (!VEC_PUSH(&raster->tile_corners, at[0]) || !VEC_PUSH(&raster->tile_corners, at[1]))
            return false;
    }
    return VEC_PUSH(&raster->tile_costs,
                    2 * open < (right - left) * (bottom - top) ? NAN : sum / open);
}

static gp2p_status add_tiles(Reader *reader) {
    const RasterGrid *grid = reader->grid;
    CostRaster *raster = &reader->instance->raster;
    int size = 1 + (MAX(grid->columns, grid->rows) - 1) / MOST_TILES_ACROSS;
    for (int top = 0; top < grid->rows; top += size)
        for (int left = 0; left < grid->columns; left += size)
            TRY_MEMORY(reader, add_tile(raster, grid, left, top, size));
    TRY(convert(reader, raster->tile_corners.at, raster->tile_corners.count / 2, false));
    for (int i = 0; i < raster->tile_corners.count; i++)
        if (!isfinite(raster->tile_corners.at[i]))
            raster->tile_corners.count = raster->tile_costs.count = 0;
    return GP2P_OK;
}

gp2p_status add_raster(Reader *reader) {
    RasterGrid *grid = reader->grid;
    if (!grid)
        return GP2P_OK;
    if (reader->instance->dimension != 2)
        return FAIL(reader->error, GP2P_ERROR_USAGE,
                    "--cost-raster needs sites with two coordinates, not %d%s",
                    reader->instance->dimension,
                    reader->instance->dimension == 3 ? "; --z-column none drops z" : "");
    size_t count = (size_t)grid->columns * grid->rows;
    TRY_MEMORY(reader, grid->site_of = ARENA_NEW(&reader->arena, int, count));
    double *centres = calloc(count, 2 * sizeof *centres);
    gp2p_status status = centres ? add_cells(reader, centres) : FAIL_MEMORY(reader->error);
    free(centres);
    TRY(status);
    reader->listed_costs = reader->instance->priced_links = true;
    TRY(join_sites(reader));
    TRY(link_cells(reader));
    return add_tiles(reader);
}
