/* Assertions of what proofs rely on. They are compiled in where GP2P_VALIDATE is defined, as in the
 * sanitised build. They guard against bugs only: bad input gets an error instead. */
#ifndef GP2P_BASE_INVARIANT_H
#define GP2P_BASE_INVARIANT_H

#include <stdbool.h>

#ifdef GP2P_VALIDATE
#define VALIDATING true
#else
#define VALIDATING false
#endif

/* Prints the place and the condition, and aborts. */
_Noreturn void invariant_failed(const char *file, int line, const char *condition);

/* The condition is always compiled, but evaluated only when validating, so it may be slow. */
#define ASSERT(condition)                                                                          \
    ((void)(!VALIDATING || (condition) || (invariant_failed(__FILE__, __LINE__, #condition), 0)))

#endif
