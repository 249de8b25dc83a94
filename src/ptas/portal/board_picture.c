/* A pass for the viewer: its cells with their states, its arcs, and their portals. */
#include "ptas/portal/board.h"

/* Adds the place where a portal's arc crosses the cut between its ends. */
static bool push_portal(DoubleVec *positions, const Board *board, const LivePick *portal) {
    const Dissection *dissection = &board->dissection;
    const Cell *cell = &dissection->cells.at[board_meeting(board, portal->tail, portal->head)];
    int dimension = dissection->space->dimension, normal = cell->halvings % dimension;
    const double *tail =
        problem_position(dissection->space, dissection_site(dissection, portal->tail));
    const double *head =
        problem_position(dissection->space, dissection_site(dissection, portal->head));
    double span = head[normal] - tail[normal];
    double share = span == 0 ? 0 : (cell->cut - tail[normal]) / span;
    for (int axis = 0; axis < dimension; axis++)
        if (!VEC_PUSH(positions, tail[axis] + share * (head[axis] - tail[axis])))
            return false;
    return true;
}

bool board_draw(const Board *board, const int *states, const int *chosen, TraceStep *step) {
    bool ok = dissection_draw(&board->dissection, step);
    for (int cell = 0; ok && cell < board->dissection.cells.count; cell++)
        ok = VEC_PUSH(&step->box_states, MAX(states[cell], 0));
    for (int i = 0; ok && i < board->picks.count; i++) {
        const LivePick *live = &board->picks.at[i];
        const Pick *pick = &board->prices->picks.at[live->pick];
        if (pick->tail != STAYS_OUT)
            ok = VEC_PUSH(&step->arcs, pick->link.u) && VEC_PUSH(&step->arcs, pick->link.v);
        if (live->tail >= 0)
            ok = ok && push_portal(&step->markers, board, live) &&
                 (!chosen || chosen[live->head] != i ||
                  push_portal(&step->used_markers, board, live));
    }
    return ok;
}
