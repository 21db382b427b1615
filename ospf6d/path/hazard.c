// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a packet must not meet while routers disagree on the topology.
 */

#include <zebra.h>

#include "ospf6d/path/hazard.h"

void path_hazards_add(struct path_hazards *hazards, const struct path_hazard *hazard)
{
	hazards->items = XREALLOC(MTYPE_OSPF6_GRAPH, hazards->items,
				  (hazards->count + 1) * sizeof(*hazards->items));
	hazards->items[hazards->count++] = *hazard;
}

void path_hazards_fini(struct path_hazards *hazards)
{
	XFREE(MTYPE_OSPF6_GRAPH, hazards->items);
	hazards->count = 0;
}

/* "alone" is for a node that paths can only start or end at. */
static uint64_t *measure(const struct path_hazard *hazard, uint32_t node, bool reverse, bool alone)
{
	struct path_query query = { .root = node, .reverse = reverse, .weights = hazard->weights };
	uint64_t extra = reverse ? (uint64_t)hazard->weight << PATH_LENGTH_SHIFT : 0;
	struct path_tree tree = {};
	uint64_t *lengths;

	path_spf(hazard->graph, &query, &tree);
	lengths = tree.length;
	tree.length = NULL;
	for (uint32_t i = 0; i < tree.node_count; i++) {
		if (alone && i != node)
			lengths[i] = PATH_LENGTH_INFINITE;
		else if (lengths[i] != PATH_LENGTH_INFINITE)
			lengths[i] += extra;
	}
	path_tree_fini(&tree);
	return lengths;
}

void path_clearance_measure(struct path_clearance *clearance, const struct path_hazard *hazard)
{
	const struct path_node *nodes = hazard->graph->nodes;
	bool is_edge = hazard->from != hazard->to;

	clearance->node_count = hazard->graph->node_count;
	clearance->before = measure(hazard, hazard->from, true,
				    is_edge && nodes[hazard->from].no_transit);
	clearance->after = measure(hazard, hazard->to, false, nodes[hazard->to].no_transit);
}

void path_clearance_fini(struct path_clearance *clearance)
{
	XFREE(MTYPE_OSPF6_GRAPH, clearance->before);
	XFREE(MTYPE_OSPF6_GRAPH, clearance->after);
}
