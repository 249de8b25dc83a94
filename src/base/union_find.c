#include "base/union_find.h"

int *sets_new(Arena *arena, int count) {
    int *sets = ARENA_NEW(arena, int, count);
    if (sets)
        sets_reset(sets, count);
    return sets;
}

void sets_reset(int *sets, int count) {
    for (int i = 0; i < count; i++)
        sets[i] = -1;
}
