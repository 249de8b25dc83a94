/* A cost raster, from its file to junctions and links. */
#ifndef GP2P_IO_READ_COST_RASTER_H
#define GP2P_IO_READ_COST_RASTER_H

#include "io/read/reader.h"

#define MAX_RASTER_CELLS 16000000

struct RasterGrid {
    const Table *table;
    int columns, rows;
    double transform[6]; /* GDAL's, from column and row to the raster's own system */
    double *costs;       /* row by row; NaN where closed */
    double cell_width;   /* the least, in the instance's unit */
    int *site_of;        /* each cell's junction, or -1 */
};

/* Reads --cost-raster into the reader's grid, and its outline into a table. */
gp2p_status read_raster(Reader *reader);
/* Adds the open cells and their links to the instance, and joins each site to its cell. */
gp2p_status add_raster(Reader *reader);
/* Finds the junctions of the cells at some points of the instance, or -1. Overwrites the points. */
gp2p_status raster_locate(Reader *reader, double *points, int count, int *sites);

static inline void raster_position(const RasterGrid *grid, double column, double row, double *at) {
    at[0] = grid->transform[0] + column * grid->transform[1] + row * grid->transform[2];
    at[1] = grid->transform[3] + column * grid->transform[4] + row * grid->transform[5];
}

#endif
