/* What the search branches on: whether a site is used, and whether a link is, in either direction.
 * Choice i is link i, and the sites follow. */
#ifndef GP2P_EXACT_BRANCH_CHOICES_H
#define GP2P_EXACT_BRANCH_CHOICES_H

#include "exact/relaxation.h"

/* What each branch of a choice has gained so far, per unit of change. */
typedef struct {
    float gain[2];
    int trials[2];
} History;

typedef struct {
    Relaxation *lp;
    History *histories; /* for each choice */
    IntVec fixed;       /* the variables that the current subproblem fixes */
    IntVec taken;       /* the links that it must use */
    int *sets;          /* the trees that those form */
    int *next_site, *cheapest;
} Choices;

/* Returns false without memory; the other functions set lp->failed. Free the choices either way. */
bool choices_init(Choices *choices, Relaxation *lp);
void choices_free(Choices *choices);

static inline double choice_value(const Relaxation *lp, int choice) {
    int site = choice - lp->kernel->minor.links.count;
    return site < 0 ? link_value(lp, choice) : site_value(lp, site);
}

/* Adds a branch to the current subproblem. Returns false if that leaves it no layout. */
bool choices_take(Choices *choices, int choice, bool up);
/* Puts the branches taken, and what follows from them, into the LP. */
void choices_install(Choices *choices);
/* Goes back to the whole problem's limits. Rows stay until the next choices_install. */
void choices_undo(Choices *choices);

/* Reliability branching (Achterberg, Koch and Martin): the most promising choice with a value
 * strictly between 0 and 1, or -1 if there is none. */
int choose_branching(Choices *choices, double cutoff);
void history_record(History *history, bool up, double gain, double change);

#endif
