/* A graph without amounts, from a table of its links alone. */
#ifndef GP2P_IO_EDGE_LIST_H
#define GP2P_IO_EDGE_LIST_H

#include "base/option_table.h"
#include "gp2p/instance.h"

/* Links without a cost column cost 1. With `connected`, a graph in several parts is refused. The
 * caller frees the graph, also after a failure. */
gp2p_status read_edge_list(const char *path, LentTables lent, bool connected, gp2p_instance **graph,
                           gp2p_error *error);

#endif
