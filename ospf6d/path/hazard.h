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

	/* For a node: paths may start and end there. */
	bool only_through;
};

/* How far each node is from one hazard. A path through it is as long as "before" plus "after". */
struct path_hazard_spf {
	const struct path_tree *towards;
	const struct path_tree *onward;
	uint32_t weight;

	/* A node that paths can only start or end at, or PATH_NONE */
	uint32_t only_start;
	uint32_t only_end;

	/* A node at which paths start and end safely, or PATH_NONE */
	uint32_t spared;
};

/* The trees have the lengths to the hazard's "from", and those from its "to". */
static inline struct path_hazard_spf path_hazard_spf_of(const struct path_hazard *hazard,
							const struct path_tree *towards,
							const struct path_tree *onward)
{
	const struct path_node *nodes = hazard->graph->nodes;
	bool stops = hazard->from != hazard->to && nodes[hazard->from].no_transit;

	return (struct path_hazard_spf){
		.towards = towards,
		.onward = onward,
		.weight = hazard->weight,
		.only_start = stops ? hazard->from : PATH_NONE,
		.only_end = nodes[hazard->to].no_transit ? hazard->to : PATH_NONE,
		.spared = hazard->only_through ? hazard->from : PATH_NONE,
	};
}

static inline uint64_t path_hazard_before(const struct path_hazard_spf *spf, uint32_t node)
{
	uint64_t length = path_tree_length(spf->towards, node);

	if (length == PATH_LENGTH_INFINITE || node == spf->spared ||
	    (spf->only_start != PATH_NONE && node != spf->only_start))
		return PATH_LENGTH_INFINITE;
	return length + ((uint64_t)spf->weight << PATH_LENGTH_SHIFT);
}

static inline uint64_t path_hazard_after(const struct path_hazard_spf *spf, uint32_t node)
{
	if (node == spf->spared || (spf->only_end != PATH_NONE && node != spf->only_end))
		return PATH_LENGTH_INFINITE;
	return path_tree_length(spf->onward, node);
}

#endif /* OSPF6_PATH_HAZARD_H */
