#include "core/trace.h"

const char *const step_kind_names[STEP_IMPROVEMENT + 1] = {"guess", "partition", "tree",
                                                           "improvement"};

TraceStep *trace_add_step(Trace *trace, StepKind kind, int parent) {
    if (!VEC_PUSH(&trace->steps, (TraceStep){.kind = kind, .parent = parent}))
        return NULL;
    return &trace->steps.at[trace->steps.count - 1];
}

void trace_drop_step(Trace *trace) {
    TraceStep *step = &trace->steps.at[--trace->steps.count];
    VEC_FREE(&step->net);
    VEC_FREE(&step->cell_of);
    VEC_FREE(&step->balls);
    VEC_FREE(&step->members);
    VEC_FREE(&step->box_depths);
    VEC_FREE(&step->box_states);
    VEC_FREE(&step->arcs);
    VEC_FREE(&step->box_corners);
    VEC_FREE(&step->markers);
    VEC_FREE(&step->used_markers);
    VEC_FREE(&step->links);
    VEC_FREE(&step->decisions);
}

void trace_rename_sites(Trace *trace, const int *names) {
    for (int i = 0; i < trace->steps.count; i++) {
        TraceStep *step = &trace->steps.at[i];
        links_rename(&step->links, names);
        for (int j = 0; j < step->arcs.count; j++)
            step->arcs.at[j] = names[step->arcs.at[j]];
    }
}

void trace_free(Trace *trace) {
    while (trace->steps.count > 0)
        trace_drop_step(trace);
    VEC_FREE(&trace->steps);
}
