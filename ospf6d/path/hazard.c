// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a packet must not meet while routers disagree on the topology.
 */

#include <zebra.h>

#include "ospf6d/path/hazard.h"

/* "alone" is a node that paths can only start or end at, or PATH_NONE. */
static uint64_t *lengths_of(const struct path_tree *tree, uint32_t alone, uint64_t extra)
{
	uint64_t *lengths = XMALLOC(MTYPE_OSPF6_GRAPH, tree->node_count * sizeof(*lengths));

	for (uint32_t i = 0; i < tree->node_count; i++) {
		if ((alone != PATH_NONE && i != alone) || tree->length[i] == PATH_LENGTH_INFINITE)
			lengths[i] = PATH_LENGTH_INFINITE;
		else
			lengths[i] = tree->length[i] + extra;
	}
	return lengths;
}

/* The onward search is up to date. */
static void fill(struct path_hazard_spf *hazard_spf, const struct path_hazard *hazard)
{
	struct path_query query = { hazard->from, true, hazard->weights };
	const struct path_node *nodes = hazard->graph->nodes;
	bool stops = hazard->from != hazard->to && nodes[hazard->from].no_transit;
	struct path_tree towards = {};

	path_spf(hazard->graph, &query, &towards);
	hazard_spf->node_count = hazard->graph->node_count;
	hazard_spf->before = lengths_of(&towards, stops ? hazard->from : PATH_NONE,
					(uint64_t)hazard->weight << PATH_LENGTH_SHIFT);
	hazard_spf->after = lengths_of(&hazard_spf->onward,
				       nodes[hazard->to].no_transit ? hazard->to : PATH_NONE, 0);
	path_tree_fini(&towards);
}

void path_hazard_spf_measure(struct path_hazard_spf *hazard_spf, const struct path_hazard *hazard)
{
	memset(hazard_spf, 0, sizeof(*hazard_spf));
	path_spf(hazard->graph, &(struct path_query){ hazard->to, false, hazard->weights },
		 &hazard_spf->onward);
	fill(hazard_spf, hazard);
}

void path_hazard_spf_update(struct path_hazard_spf *hazard_spf, const struct path_hazard *hazard,
			    const struct path_nodes *touched, struct path_nodes *changed)
{
	struct path_hazard_spf old = *hazard_spf;
	struct path_nodes moved = {};

	path_spf_update(hazard->graph, &(struct path_query){ hazard->to, false, hazard->weights },
			&hazard_spf->onward, touched, &moved);
	fill(hazard_spf, hazard);
	for (uint32_t node = 0; node < hazard_spf->node_count; node++)
		if (node >= old.node_count || old.before[node] != hazard_spf->before[node] ||
		    old.after[node] != hazard_spf->after[node])
			path_nodes_add(changed, node);

	path_nodes_fini(&moved);
	XFREE(MTYPE_OSPF6_GRAPH, old.before);
	XFREE(MTYPE_OSPF6_GRAPH, old.after);
}

void path_hazard_spf_fini(struct path_hazard_spf *hazard_spf)
{
	XFREE(MTYPE_OSPF6_GRAPH, hazard_spf->before);
	XFREE(MTYPE_OSPF6_GRAPH, hazard_spf->after);
	path_tree_fini(&hazard_spf->onward);
}
