/* A group's question as a k-MST query on sites of its own. */
#include "base/union_find.h"
#include "ptas/loop/scheme.h"

/* Groups keep their pictures for the trace up to this size in all. */
#define PICTURE_BYTES ((size_t)128 << 20)

static bool pose_hints(Posed *posed, const Question *question, KmstQuery *query) {
    for (int i = 0; i < COUNT_OF(question->hints); i++) {
        const LinkList *given = question->hints[i];
        LinkList *hint = &posed->hints[query->hint_count];
        for (int j = 0; given && j < given->count; j++) {
            Link link = {posed->number[given->at[j].u], posed->number[given->at[j].v],
                         given->at[j].cost};
            if (link.u >= 0 && link.v >= 0 && !VEC_PUSH(hint, link))
                return false;
        }
        query->hint_count += hint->count > 0;
    }
    return true;
}

/* Line 9 of Algorithm 1: the group's demands are required, and their sum is the quota. */
bool question_pose(const Scheme *scheme, const Question *question, Posed *posed) {
    KmstQuery *query = &posed->query;
    *posed = (Posed){0};
    const IntVec *sites = &question->sites;
    bool *required = ARENA_NEW(&posed->arena, bool, sites->count);
    int64_t *weight = ARENA_NEW(&posed->arena, int64_t, sites->count);
    posed->number = sets_new(&posed->arena, scheme->problem->site_count);
    double *tolls = question->tolls ? ARENA_NEW(&posed->arena, double, sites->count) : NULL;
    if (posed->arena.failed ||
        !problem_subset(&posed->space, scheme->problem, sites->at, sites->count))
        return false;
    for (int i = 0; i < sites->count; i++) {
        posed->number[sites->at[i]] = i;
        if (tolls)
            tolls[i] = question->tolls[sites->at[i]];
        required[i] = posed->space.charge[i] < 0;
        weight[i] = MAX(posed->space.charge[i], 0);
    }
    /* Half of epsilon is for a tree, since the nets take a quarter. */
    bool halved = scheme->oracle != ORACLE_PRIMAL_DUAL;
    bool drawn = scheme->run->trace && !tolls && scheme->picture_bytes < PICTURE_BYTES;
    *query = (KmstQuery){.space = &posed->space,
                         .required = required,
                         .weight = weight,
                         .quota = group_quota(scheme, question->group->demands),
                         .cutoff = question->cutoff,
                         .epsilon = halved ? scheme->epsilon / 2 : scheme->epsilon,
                         .seed = random_mix((uint64_t)scheme->run->options->seed, question->seed),
                         .threads = question->threads,
                         .options = scheme->run->options->scheme,
                         .tolls = tolls,
                         .hints = posed->hints,
                         .memory = &question->group->memory,
                         .lower_bound = question->group->lower_bound,
                         .pictures = drawn ? &posed->picture : NULL};
    price_memory_rename(query->memory, posed->number);
    return pose_hints(posed, question, query);
}

void question_unpose(const Question *question, Posed *posed) {
    if (posed->query.memory)
        price_memory_rename(posed->query.memory, question->sites.at);
    for (int i = 0; i < COUNT_OF(posed->hints); i++)
        VEC_FREE(&posed->hints[i]);
    trace_free(&posed->picture);
    problem_free(&posed->space);
    arena_free(&posed->arena);
}
