// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A set of a graph's nodes.
 */

#include <zebra.h>

#include "ospf6d/path/nodes.h"

void path_nodes_add(struct path_nodes *set, uint32_t node)
{
	if (path_nodes_have(set, node))
		return;

	if (node >= set->room) {
		size_t room = 2 * (size_t)node + 16;

		set->items = XREALLOC(MTYPE_OSPF6_GRAPH, set->items, room * sizeof(*set->items));
		set->members = XREALLOC(MTYPE_OSPF6_GRAPH, set->members,
					room * sizeof(*set->members));
		memset(&set->members[set->room], 0, (room - set->room) * sizeof(*set->members));
		set->room = room;
	}
	set->members[node] = true;
	set->items[set->count++] = node;
}

void path_nodes_add_around(struct path_nodes *set, const struct path_graph *graph, uint32_t node)
{
	path_nodes_add(set, node);
	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++)
		path_nodes_add(set, path_graph_edge(graph, node, i)->to);
}

void path_nodes_clear(struct path_nodes *set)
{
	while (set->count)
		set->members[set->items[--set->count]] = false;
}

void path_nodes_fini(struct path_nodes *set)
{
	XFREE(MTYPE_OSPF6_GRAPH, set->items);
	XFREE(MTYPE_OSPF6_GRAPH, set->members);
	memset(set, 0, sizeof(*set));
}
