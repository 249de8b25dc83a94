/* An arena owns many allocations and frees them together. Failure is sticky: allocate several
 * arrays, then test `failed` once. A zeroed Arena is empty. */
#ifndef GP2P_BASE_ARENA_H
#define GP2P_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    struct ArenaBlock *blocks;
    char *spare; /* the unused end of the block that arena_pack fills */
    size_t spare_size;
    size_t bytes; /* held in all */
    bool failed;
} Arena;

/* A zeroed array in a block of its own, or NULL. A count of 0 is fine. */
void *arena_alloc(Arena *arena, size_t count, size_t size);
#define ARENA_NEW(arena, type, count) ((type *)arena_alloc((arena), (size_t)(count), sizeof(type)))

/* Uninitialised bytes, aligned to 8 and packed into large blocks: for many small objects. */
void *arena_pack(Arena *arena, size_t size);

/* Frees everything, and leaves the arena empty. */
void arena_free(Arena *arena);

#endif
