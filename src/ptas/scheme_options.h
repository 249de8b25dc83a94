/* The options of the outer loop and its oracles. */
#ifndef GP2P_PTAS_SCHEME_OPTIONS_H
#define GP2P_PTAS_SCHEME_OPTIONS_H

#include <stdint.h>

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

typedef struct SchemeOptions {
    int enumerate;         /* an Enumeration */
    int oracle;            /* an OracleKind; -1 leaves the choice to the algorithm */
    int portals;           /* a PortalRule */
    int64_t facet_portals; /* Arora's m */
    int64_t crossings;     /* Arora's r; -1 for the portal rule's default */
    int64_t states;        /* 0 for no limit; -1 to widen as the search goes on */
    int64_t shifts;        /* -1 for as many as the budget allows */
} SchemeOptions;

#endif
