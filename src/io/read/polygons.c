/* Turning the polygons of --obstacles into walls and corners. GEOS vets, unites and shrinks them.
 */
#define GEOS_USE_ONLY_R_API
#include <geos_c.h>
#include <math.h>

#include "io/read/steps.h"

/* How far the walls stand inside: a share of the obstacles' extent, and of their coordinates. */
#define INSET_OF_EXTENT 1e-8
#define INSET_OF_MAGNITUDE 1e-12
#define MITRE_LIMIT 1e4

typedef struct {
    double at[2];
} Corner;

typedef struct {
    Reader *reader;
    Obstacles *obstacles;
    GEOSContextHandle_t geos;
    VEC(GEOSGeometry *) areas; /* owned */
    VEC(Corner) corners;
    double low[2], high[2], inset;
    char failure[200];
} Polygons;

static void note_failure(const char *message, void *context) {
    Polygons *polygons = context;
    text_format(polygons->failure, sizeof polygons->failure, "%s", message);
}

static gp2p_status fail_geos(const Polygons *polygons) {
    return FAIL(polygons->reader->error, GP2P_ERROR_INPUT, "the obstacles cannot be combined: %s",
                polygons->failure);
}

/* Takes over a geometry, which may be NULL after a failure. */
static gp2p_status keep_area(Polygons *polygons, GEOSGeometry *area) {
    if (!area)
        return fail_geos(polygons);
    if (VEC_PUSH(&polygons->areas, area))
        return GP2P_OK;
    GEOSGeom_destroy_r(polygons->geos, area);
    return FAIL_MEMORY(polygons->reader->error);
}

static GEOSGeometry *last_area(const Polygons *polygons, int back) {
    return polygons->areas.at[polygons->areas.count - 1 - back];
}

/* Replaces the last areas by what was made of them. */
static gp2p_status replace_areas(Polygons *polygons, int count, GEOSGeometry *made) {
    for (; count > 0; count--)
        GEOSGeom_destroy_r(polygons->geos, polygons->areas.at[--polygons->areas.count]);
    return keep_area(polygons, made);
}

static gp2p_status add_ring(Polygons *polygons, Table *table, int row, int part) {
    int first = table_part_start(table, part), count = table->part_ends.at[part] - first;
    double *ring = table->vertices.at + 2 * (size_t)first, *end = ring + 2 * (size_t)(count - 1),
           x = 0, y = 0;
    if (count < 4 || ring[0] != end[0] || ring[1] != end[1])
        return FAIL_ROW(
            polygons->reader, table, row,
            "invalid polygon: a ring needs three corners, and must end where it starts");
    for (double *at = ring; at <= end; at += 2) {
        at[0] = obstacles_unwrap(polygons->obstacles, at[0]);
        for (int axis = 0; axis < 2; axis++) {
            polygons->low[axis] = fmin(polygons->low[axis], at[axis]);
            polygons->high[axis] = fmax(polygons->high[axis], at[axis]);
        }
    }
    GEOSCoordSequence *points =
        GEOSCoordSeq_copyFromBuffer_r(polygons->geos, ring, (unsigned)count, 0, 0);
    GEOSGeometry *shell = points ? GEOSGeom_createLinearRing_r(polygons->geos, points) : NULL;
    TRY(keep_area(polygons,
                  shell ? GEOSGeom_createPolygon_r(polygons->geos, shell, NULL, 0) : NULL));
    char *reason = NULL;
    GEOSGeometry *place = NULL;
    if (GEOSisValidDetail_r(polygons->geos, last_area(polygons, 0), 0, &reason, &place) == 1)
        return GP2P_OK;
    if (place) {
        GEOSGeomGetX_r(polygons->geos, place, &x);
        GEOSGeomGetY_r(polygons->geos, place, &y);
        GEOSGeom_destroy_r(polygons->geos, place);
    }
    gp2p_status status =
        FAIL_ROW(polygons->reader, table, row,
                 "invalid polygon: %s at (%.10g, %.10g); mend it, as with ogr2ogr -makevalid",
                 reason ? reason : polygons->failure, x, y);
    GEOSFree_r(polygons->geos, reason);
    return status;
}

/* A ring within the polygon before it is a hole. Any other starts a new polygon. */
static gp2p_status add_row(Polygons *polygons, Table *table, int row) {
    Shape shape = table->shapes.count ? table->shapes.at[row] : (Shape){0};
    if (shape.kind != SHAPE_AREA)
        return FAIL_ROW(polygons->reader, table, row, "an obstacle must be a polygon%s",
                        shape.kind == SHAPE_LINE || shape.kind == SHAPE_POINT
                            ? "; give this one a width with a buffer"
                            : "");
    for (int part = 0; part < shape.part_count; part++) {
        TRY(add_ring(polygons, table, row, shape.first_part + part));
        if (part == 0)
            continue;
        const GEOSGeometry *before = last_area(polygons, 1), *ring = last_area(polygons, 0);
        if (GEOSCovers_r(polygons->geos, before, ring) == 1)
            TRY(replace_areas(polygons, 2, GEOSDifference_r(polygons->geos, before, ring)));
        else if (GEOSOverlaps_r(polygons->geos, before, ring) == 1)
            return FAIL_ROW(
                polygons->reader, table, row,
                "invalid polygon: its ring %d crosses another; mend it, as with ogr2ogr -makevalid",
                part + 1);
    }
    return GP2P_OK;
}

typedef bool EdgeUser(Polygons *polygons, Wall edge);

static gp2p_status use_edges(Polygons *polygons, const GEOSGeometry *area, EdgeUser *use) {
    GEOSContextHandle_t geos = polygons->geos;
    for (int i = 0; i < GEOSGetNumGeometries_r(geos, area); i++) {
        const GEOSGeometry *polygon = GEOSGetGeometryN_r(geos, area, i);
        for (int hole = -1;
             !GEOSisEmpty_r(geos, polygon) && hole < GEOSGetNumInteriorRings_r(geos, polygon);
             hole++) {
            const GEOSCoordSequence *ring = GEOSGeom_getCoordSeq_r(
                geos, hole < 0 ? GEOSGetExteriorRing_r(geos, polygon)
                               : GEOSGetInteriorRingN_r(geos, polygon, hole));
            unsigned count = 0;
            GEOSCoordSeq_getSize_r(geos, ring, &count);
            for (unsigned end = 1; end < count; end++) {
                Wall edge;
                GEOSCoordSeq_getXY_r(geos, ring, end - 1, &edge.from[0], &edge.from[1]);
                GEOSCoordSeq_getXY_r(geos, ring, end, &edge.to[0], &edge.to[1]);
                TRY_MEMORY(polygons->reader,
                           (edge.from[0] == edge.to[0] && edge.from[1] == edge.to[1]) ||
                               use(polygons, edge));
            }
        }
    }
    return GP2P_OK;
}

static bool add_corner(Polygons *polygons, Wall edge) {
    return VEC_PUSH(&polygons->corners, (Corner){{edge.from[0], edge.from[1]}});
}

static bool add_wall(Polygons *polygons, Wall edge) {
    return VEC_PUSH(&polygons->obstacles->walls, edge);
}

static int compare_corners(const void *first, const void *second) {
    const double *a = first, *b = second;
    int axis = a[0] == b[0];
    return (a[axis] > b[axis]) - (a[axis] < b[axis]);
}

/* Where two rings share a corner, a tiny square closes the way between them. */
static gp2p_status close_pinches(Polygons *polygons) {
    Corner *corners = polygons->corners.at;
    if (!corners)
        return GP2P_OK;
    qsort(corners, (size_t)polygons->corners.count, sizeof *corners, compare_corners);
    static const double around[5][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 0}};
    int kept = 0;
    for (int i = 0, next = 1; i < polygons->corners.count; i = next++) {
        while (next < polygons->corners.count && compare_corners(&corners[i], &corners[next]) == 0)
            next++;
        for (int side = 0; next > i + 1 && side < 4; side++) {
            Wall wall;
            for (int axis = 0; axis < 2; axis++) {
                wall.from[axis] = corners[i].at[axis] + polygons->inset / 2 * around[side][axis];
                wall.to[axis] = corners[i].at[axis] + polygons->inset / 2 * around[side + 1][axis];
            }
            TRY_MEMORY(polygons->reader, add_wall(polygons, wall));
        }
        if (next == i + 1)
            corners[kept++] = corners[i];
    }
    polygons->corners.count = kept;
    return GP2P_OK;
}

static gp2p_status build_walls(Polygons *polygons) {
    GEOSContextHandle_t geos = polygons->geos;
    for (int axis = 0; axis < 2; axis++)
        polygons->inset = fmax(polygons->inset,
                               fmax(INSET_OF_EXTENT * (polygons->high[axis] - polygons->low[axis]),
                                    INSET_OF_MAGNITUDE * fabs(polygons->high[axis])));
    unsigned count = (unsigned)polygons->areas.count;
    polygons->areas.count = 0; /* the collection takes them over */
    TRY(keep_area(polygons, GEOSGeom_createCollection_r(geos, GEOS_GEOMETRYCOLLECTION,
                                                        polygons->areas.at, count)));
    TRY(replace_areas(polygons, 1, GEOSUnaryUnion_r(geos, last_area(polygons, 0))));
    TRY(use_edges(polygons, last_area(polygons, 0), add_corner));
    TRY(replace_areas(polygons, 1,
                      GEOSBufferWithStyle_r(geos, last_area(polygons, 0), -polygons->inset, 1,
                                            GEOSBUF_CAP_FLAT, GEOSBUF_JOIN_MITRE, MITRE_LIMIT)));
    TRY(use_edges(polygons, last_area(polygons, 0), add_wall));
    TRY(close_pinches(polygons));
    TRY_MEMORY(polygons->reader, obstacles_index(polygons->obstacles));
    return GP2P_OK;
}

/* Names the first row that holds a site, by the number of its walls to the site's right. */
static gp2p_status fail_inside(const Polygons *polygons, int site) {
    Reader *reader = polygons->reader;
    const double *at = gp2p_instance_site_coordinates(reader->instance, site);
    double x = obstacles_unwrap(polygons->obstacles, at[0]);
    char where[300] = "";
    for (int i = 0; i < reader->tables.count && !*where; i++) {
        const Table *table = reader->tables.at[i];
        for (int row = 0; table->use == TABLE_OBSTACLES && row < table->rows.count && !*where;
             row++) {
            Shape shape = table->shapes.at[row];
            bool inside = false;
            for (int part = shape.first_part; part < shape.first_part + shape.part_count; part++)
                for (int v = table_part_start(table, part) + 1; v < table->part_ends.at[part];
                     v++) {
                    const double *a = table_point(table, v - 1), *b = table_point(table, v);
                    inside ^= (a[1] > at[1]) != (b[1] > at[1]) &&
                              a[0] + (at[1] - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) > x;
                }
            if (inside)
                text_format(where, sizeof where, ", that of %.200s at %s", table->name,
                            table_row_place(table, row).text);
        }
    }
    return at_site(reader, site,
                   FAIL(reader->error, GP2P_ERROR_INPUT, "site '%.100s' is inside an obstacle%s",
                        gp2p_instance_site_id(reader->instance, site), where));
}

static gp2p_status add_polygons(Polygons *polygons) {
    Reader *reader = polygons->reader;
    gp2p_instance *instance = reader->instance;
    for (int i = 0; i < reader->tables.count; i++)
        for (int row = 0;
             reader->tables.at[i]->use == TABLE_OBSTACLES && row < reader->tables.at[i]->rows.count;
             row++)
            TRY(add_row(polygons, reader->tables.at[i], row));
    if (polygons->areas.count == 0)
        return GP2P_OK;
    TRY(build_walls(polygons));
    if (polygons->obstacles->walls.count == 0)
        return GP2P_OK;
    for (int site = 0; site < instance->sites.count; site++)
        if (obstacles_hold(polygons->obstacles, gp2p_instance_site_coordinates(instance, site)) &&
            !is_line_supply(reader, site))
            return fail_inside(polygons, site);
    for (int i = 0, number = 0;
         instance->metric != GP2P_METRIC_GRAPH && i < polygons->corners.count; i++)
        TRY(add_junction(reader, "corner", &number, polygons->corners.at[i].at));
    SWAP(Obstacles *, instance->obstacles, polygons->obstacles);
    return GP2P_OK;
}

gp2p_status add_obstacles(Reader *reader) {
    const gp2p_instance *instance = reader->instance;
    if (reader->options.obstacles.count == 0)
        return GP2P_OK;
    if (instance->dimension != 2)
        return FAIL(reader->error, GP2P_ERROR_USAGE,
                    "--obstacles needs sites with two coordinates, not %d%s", instance->dimension,
                    instance->dimension == 3 ? "; --z-column none drops z" : "");
    Polygons polygons = {reader, calloc(1, sizeof(Obstacles)), GEOS_init_r(),
                         .low = {INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY}};
    gp2p_status status = polygons.obstacles && polygons.geos ? GP2P_OK : FAIL_MEMORY(reader->error);
    if (polygons.obstacles && polygons.geos) {
        polygons.obstacles->wraps = instance->geographic;
        polygons.obstacles->middle = instance->coordinates.at[0];
        GEOSContext_setErrorMessageHandler_r(polygons.geos, note_failure, &polygons);
        status = add_polygons(&polygons);
    }
    for (int i = 0; i < polygons.areas.count; i++)
        GEOSGeom_destroy_r(polygons.geos, polygons.areas.at[i]);
    if (polygons.geos)
        GEOS_finish_r(polygons.geos);
    VEC_FREE(&polygons.areas);
    VEC_FREE(&polygons.corners);
    obstacles_free(polygons.obstacles);
    return status;
}
