/* The local moves, after Uchoa and Werneck, "Fast local search for the Steiner problem in graphs".
 *
 * A pass weighs every move of its kind on the layout that the diagram was made for, and makes all
 * improving ones that do not get in each other's way. It rewrites `links`, which then need
 * rooted_prune, and adds to *moves. It returns false without memory. */
#ifndef GP2P_SEARCH_PATHS_MOVES_H
#define GP2P_SEARCH_PATHS_MOVES_H

#include "base/random.h"
#include "search/paths/voronoi.h"

/* Key-path exchange and key-node elimination: takes out a key path, or a junction with all its key
 * paths, and joins the pieces by shortest paths. A piece that is short of supply may join another
 * component instead; the forest's charges at the roots follow such moves. */
bool replace_key_paths(Rooted *forest, Voronoi *voronoi, IntVec *links, int *moves, Budget *budget);

/* Moves each junction of three key paths to the best site in their cells. */
bool move_junctions(Rooted *forest, Voronoi *voronoi, IntVec *links, int *moves, Budget *budget);

/* Node insertion: joins a junction to the layout by several paths, and breaks the cycles. */
bool insert_junctions(const Voronoi *voronoi, IntVec *links, int *moves, Random *random,
                      Budget *budget);

#endif
