#include "io/migration.h"

#include <string.h>

#include "core/instance_data.h"
#include "core/solution_data.h"

gp2p_status read_stored(StoredReader *read, const gp2p_instance *instance, const char *path,
                        gp2p_solution **solution, gp2p_error *error) {
    gp2p_status status = read(instance, path, solution, error);
    if (status != GP2P_ERROR_INPUT || instance->rounding.count == 0 || strcmp(path, "-") == 0)
        return status;
    Arena arena = {0};
    gp2p_instance view;
    gp2p_error ignored;
    gp2p_status retried = instance_cautious_view(instance, &view, &arena)
                              ? read(&view, path, solution, &ignored)
                              : GP2P_ERROR_MEMORY;
    if (!retried && !solution_restate(solution, instance)) {
        gp2p_solution_free(*solution);
        *solution = NULL;
        retried = GP2P_ERROR_MEMORY;
    }
    arena_free(&arena);
    return retried == GP2P_ERROR_MEMORY ? FAIL_MEMORY(error) : retried ? status : GP2P_OK;
}
