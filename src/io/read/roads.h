/* Roads and existing lines as a network: split where they share a vertex, with their loose ends
 * snapped and each site joined on. Lines that only cross, like a bridge, stay apart. */
#ifndef GP2P_IO_READ_ROADS_H
#define GP2P_IO_READ_ROADS_H

#include "geom/kdtree.h"
#include "io/read/reader.h"

typedef struct {
    double at[2];
    int line;   /* -1 for a point that a join cut into a segment */
    int same;   /* the first vertex at this place, which holds the fields below */
    int degree; /* the segments that end here */
    int site;   /* or -1 */
    bool is_node;
} Vertex;

typedef struct {
    int first, last; /* its vertices; segment v runs from vertex v to v + 1 */
    double rate;     /* cost for a unit of length */
    bool existing;
} Line;

/* The point of a segment that is nearest to some other point. */
typedef struct {
    int segment;  /* -1 for none */
    double share; /* of the way along it */
    double at[2];
    double distance;
} Foot;

/* A tie from a site, or from the end of a line, to a foot. */
typedef struct {
    int site, end; /* one of them is -1 */
    Foot foot;
    int vertex;  /* at the foot, once it is known */
    bool linked; /* false where any two sites may be linked anyway */
    double rate; /* from a site to an existing line: that of the site's road */
} Join;

typedef struct {
    Reader *reader;
    VEC(Vertex) vertices;
    VEC(Line) lines;
    VEC(Join) joins;
    int site_count; /* before the junctions */
    double touch;   /* points this near are one, since conversions leave such errors */
    double snap;
} Roads;

/* Returns false without memory. */
bool roads_add_line(Roads *roads, const double *vertices, int count, double rate, bool existing);
/* Adds the junctions and links to the reader's instance. */
gp2p_status roads_connect(Roads *roads);
void roads_free(Roads *roads);

/* The steps of roads_connect. The first finds the shared vertices and the joins. */
gp2p_status roads_find_joins(Roads *roads);
/* Warns of the gaps between lines that have supply to spare and lines that leave a demand short. */
gp2p_status roads_report_gaps(Roads *roads);

/* The distance between two points of an instance with two coordinates. */
double map_distance(const gp2p_instance *instance, const double *a, const double *b);
/* A point in space whose straight distances are nearly those of the map, and never longer. */
void map_position(const gp2p_instance *instance, const double *at, double position[static 3]);

/* A search structure for the segments of some lines. */
typedef struct {
    const Roads *roads;
    KdTree *tree;      /* of the middles of short pieces; NULL if there is no segment */
    IntVec segments;   /* of the pieces */
    double half_piece; /* from a middle to the ends of its piece */
} SegmentIndex;

/* Indexes the lines whose flag is set. Returns false without memory. Free it in either case. */
bool segment_index_build(SegmentIndex *index, const Roads *roads, const bool *chosen);
void segment_index_free(SegmentIndex *index);
/* The nearest foot within `limit` of a point, on a line that is not among the `shunned`. Those
 * need a finite limit. */
Foot nearest_foot(const SegmentIndex *index, const double *at, double limit, const IntVec *shunned);

#endif
