/* Distances from one point to many, on coarse integer coordinates, with the processor's widest
 * vector instructions. The arithmetic is exact, so all kernels give the same bits. */
#ifndef GP2P_GEOM_KDTREE_KERNELS_H
#define GP2P_GEOM_KDTREE_KERNELS_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    TILE_POINTS = 64,
    /* A point's coordinates lie within the first, and a query's within the second, either way. The
     * squares of 16 differences then add up within 31 bits. */
    TILE_RANGE = 2047,
    TILE_QUERY_RANGE = 8191
};

typedef enum {
    KERNEL_PORTABLE,
    KERNEL_AVX2,
    KERNEL_AVX512
} TileKernel;

/* The last kernel that this processor can run. */
TileKernel best_tile_kernel(void);

/* A tile holds, for each of `pairs` pairs of axes, the two coordinates of each of its points. The
 * result has a bit for each point whose squared distance from the query is below `limit`. */
typedef uint64_t TileScan(const int16_t *tile, const int16_t *query, int pairs, int32_t limit);
TileScan *tile_scan_of(TileKernel kernel);

#ifdef __cplusplus
}
#endif

#endif
