// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An area's graph as one algorithm sees it, copied for a view that outlasts its changes.
 */

#ifndef OSPF6_MGMT_GRAPH_COPY_H
#define OSPF6_MGMT_GRAPH_COPY_H

#include "ospf6d/db/topology.h"

struct ospf6_copied_node {
	/* Empty if no edge leads from it or to it */
	char label[OSPF6_SR_NODE_NAME_SIZE];
	bool is_network;
	bool takes_part;
	in_addr_t router_id;

	uint32_t edge_count;
	struct ospf6_copied_edge *edges;
};

struct ospf6_copied_edge {
	uint32_t to;
	uint32_t local_id;
	uint32_t weight;

	/* An enum path_verdict */
	uint8_t verdict;
	bool is_on_shortest_path;
};

struct ospf6_graph_copy {
	uint32_t node_count;
	struct ospf6_copied_node *nodes;
	struct ospf6_copied_edge *edges;
};

/* NULL if the area is gone, or the algorithm has no definition there that we support */
extern struct ospf6_graph_copy *ospf6_graph_copy(struct ospf6_sr *sr, in_addr_t area_id,
						 uint8_t algorithm);
extern void ospf6_graph_copy_free(void *arg);

/* With its edges, in Graphviz's DOT language. Without "sr" it has no name. */
extern void ospf6_graph_draw_node(struct vty *vty, struct ospf6_sr *sr,
				  const struct ospf6_graph_copy *graph,
				  const struct ospf6_copied_node *node);

#endif /* OSPF6_MGMT_GRAPH_COPY_H */
