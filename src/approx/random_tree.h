/* Fakcharoenphol, Rao and Talwar's random tree on some sites, the terminals. It shortens no
 * distance, and stretches each by O(log terminals) in expectation.
 *
 * Each cluster of their hierarchy is merged with its first terminal, so the tree has no other
 * nodes, and each of its links is a real connection at its real cost. */
#ifndef GP2P_APPROX_RANDOM_TREE_H
#define GP2P_APPROX_RANDOM_TREE_H

#include "approx/least_elements.h"
#include "base/random.h"

typedef struct {
    const Problem *problem;
    const Graph *graph;
    int count;
    int *sites;     /* the terminals in their random order, which numbers the tree's nodes */
    LinkList links; /* one tree for each connected part */
    LeastElements lists;
    int (*ways)[2]; /* for each node: its entry for a centre, and its parent's for the same */
    Arena arena;
} RandomTree;

/* These return false without memory. Free the tree either way. Distances are straight for points
 * that obey the triangle inequality, and otherwise along `graph`, the candidate links. A tree is of
 * no use if the budget ends while it is drawn. */
bool random_tree_draw(RandomTree *tree, const Problem *problem, const Graph *graph,
                      const IntVec *terminals, Random *random, Budget *budget);
void random_tree_free(RandomTree *tree);

/* Appends links of the problem that connect the ends of some tree links, at no greater cost. Call
 * it once for a tree. */
bool random_tree_realise(RandomTree *tree, const LinkList *chosen, LinkList *links);

#endif
