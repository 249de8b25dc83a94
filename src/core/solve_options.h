/* The options of a solve. */
#ifndef GP2P_CORE_SOLVE_OPTIONS_H
#define GP2P_CORE_SOLVE_OPTIONS_H

#include "base/option_table.h"

typedef enum {
    PORTALS_EDGE,
    PORTALS_GRID
} PortalRule;

typedef enum {
    ENUMERATE_LAZY,
    ENUMERATE_ALL
} Enumeration;

typedef enum {
    ORACLE_PORTAL,
    ORACLE_EXACT,
    ORACLE_PRIMAL_DUAL
} OracleKind;

typedef struct {
    const char *algorithm;
    double epsilon;    /* NaN until the algorithm's default is filled in */
    double time_limit; /* NaN for none */
    double effort;
    int64_t memory_limit;
    int64_t threads; /* -1 until the number of cores is filled in */
    int64_t seed;
    bool polish;
    bool record_trace;
    int enumerate;         /* an Enumeration */
    int oracle;            /* an OracleKind; -1 leaves the choice to the algorithm */
    int portals;           /* a PortalRule */
    int64_t facet_portals; /* Arora's m */
    int64_t crossings;     /* Arora's r; -1 for the portal rule's default */
    int64_t states;        /* 0 for no limit; -1 to widen as the search goes on */
    int64_t shifts;        /* -1 for as many as the budget allows */
} SolveOptions;

extern const OptionTable solve_option_table;
/* The options of gp2p_kmst: those of the table above that bear on one oracle call. */
extern const OptionTable kmst_option_table;

#endif
