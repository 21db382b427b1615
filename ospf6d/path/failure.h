// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A failure next to the root (RFC 9855 section 1): the graph after it, and its hazards.
 */

#ifndef OSPF6_PATH_FAILURE_H
#define OSPF6_PATH_FAILURE_H

#include "ospf6d/path/hazard.h"

/* What fails along with a first hop. With none of these, nothing does. */
enum path_failure_scope {
	/* The link to the neighbor, or the neighbor's own attachment to the LAN */
	PATH_FAILS_ADJACENCY = 1 << 0,
	/* The root's interface, with all its neighbors */
	PATH_FAILS_INTERFACE = 1 << 1,
	PATH_FAILS_LAN = 1 << 2,
	PATH_FAILS_NODE = 1 << 3,
	PATH_FAILS_SRLG = 1 << 4,
};

/* One of a node's edges */
struct path_link_name {
	uint32_t node;
	uint32_t edge;
};

struct path_failure_query {
	const struct path_graph *graph;
	const uint32_t *weights;
	uint32_t root;
	struct path_hop hop;
	unsigned int scope;

	/* The links that share a risk with the hop's. Each fails in both directions. */
	const struct path_link_name *shared_risks;
	size_t shared_risk_count;
};

struct path_failure {
	/* For each place in graph->edges */
	uint32_t *weights;

	/* A darr array */
	struct path_hazard *hazards;
};

extern void path_failure_init(struct path_failure *failure, const struct path_failure_query *query);
extern void path_failure_fini(struct path_failure *failure);

#endif /* OSPF6_PATH_FAILURE_H */
