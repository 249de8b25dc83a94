/* The instance as the user gave it. Algorithms see it as a Problem instead. */
#ifndef GP2P_CORE_INSTANCE_DATA_H
#define GP2P_CORE_INSTANCE_DATA_H

#include "base/report.h"
#include "gp2p/instance.h"

/* Sums and squares of coordinates and costs up to this size stay finite. */
#define LARGEST_MAGNITUDE 1e100

typedef struct {
    int64_t supply, demand;
    int id; /* where its text starts in `id_text` */
    bool unlimited;
} Site;

typedef struct {
    int from, to;
    double cost;                /* before cost_per_length; 0 for an existing link */
    int first_bend, bend_count; /* the vertices between its ends, from `from` on, in `bends` */
    bool existing;
} ListedLink;

typedef struct {
    int number; /* of the site, plus one; 0 in an empty slot */
    int id;     /* as in Site */
    uint32_t hash;
} IdSlot;

struct gp2p_instance {
    gp2p_metric metric;
    int dimension;
    VEC(Site) sites;
    DoubleVec coordinates; /* `dimension` a site, in the input's reference system */
    VEC(ListedLink) links;
    DoubleVec bends; /* x and y of each vertex */
    int64_t total_supply, total_demand;
    int decimals;
    double cost_per_length;
    bool geographic; /* the coordinates are longitude and latitude */
    char *crs;       /* owned; NULL if not known */
    char cost_unit[16];
    Report report;
    VEC(char *) sources; /* owned */
    VEC(char) id_text;
    IdSlot *id_slots; /* a hash table */
    size_t id_slot_count;
};

/* Records the path of a file that was read. Returns false without memory. */
bool instance_add_source(gp2p_instance *instance, const char *path);

/* Removes the sites of an instance that has no links yet, and makes room for `count`. Returns false
 * without memory. */
bool instance_reset_sites(gp2p_instance *instance, int count);
/* Starts to fetch the memory that adding or finding this id will need. */
void instance_expect_id(const gp2p_instance *instance, const char *id);
/* Adds a vertex, x and y, to the course of the last link. Returns false without memory. */
bool instance_add_bend(gp2p_instance *instance, const double *at);

static inline int64_t instance_charge(const gp2p_instance *instance, int site) {
    return instance->sites.at[site].supply - instance->sites.at[site].demand;
}

#endif
