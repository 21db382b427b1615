// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a packet must not meet while routers disagree on the topology.
 */

#ifndef OSPF6_PATH_HAZARD_H
#define OSPF6_PATH_HAZARD_H

#include "lib/darr.h"

#include "ospf6d/path/spf.h"

/* An edge of the graph, or with "from" and "to" the same, a node */
struct path_hazard {
	const struct path_graph *graph;

	/* As in a path_query: the weights by which some routers forward */
	const uint32_t *weights;

	uint32_t from;
	uint32_t to;
	uint32_t weight;
};

/* How far each node is from one hazard. A path through it is as long as "before" plus "after". */
struct path_hazard_spf {
	uint32_t node_count;
	uint64_t *before;
	uint64_t *after;

	/* The search behind "after" */
	struct path_tree onward;
};

/* Takes two searches. */
extern void path_hazard_spf_measure(struct path_hazard_spf *hazard_spf,
				    const struct path_hazard *hazard);

/* Measures again after changes at "touched", and adds the nodes that are now nearer or farther. */
extern void path_hazard_spf_update(struct path_hazard_spf *hazard_spf,
				   const struct path_hazard *hazard,
				   const struct path_nodes *touched, struct path_nodes *changed);
extern void path_hazard_spf_fini(struct path_hazard_spf *hazard_spf);

#endif /* OSPF6_PATH_HAZARD_H */
