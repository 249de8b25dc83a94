#include "base/invariant.h"

#include <stdio.h>
#include <stdlib.h>

void invariant_failed(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: gp2p's invariant fails: %s\n", file, line, condition);
    abort();
}
