// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Networks with SIDs, as tests/oracle/repair_driver.py writes them.
 */

#ifndef OSPF6_UNIT_NETWORK_H
#define OSPF6_UNIT_NETWORK_H

#include "ospf6d/path/segments.h"

#define MOST_NODES 64
#define MOST_EDGES 64

/* Each replaces what was read before. */
extern void read_graph(struct path_graph *graph);
extern void read_sids(const struct path_graph *graph);
extern struct path_sid_list sids_of(void *unused, uint32_t node);

/* As the elements of a JSON array */
extern void print_segments(const struct path_packing *packing);

#endif /* OSPF6_UNIT_NETWORK_H */
