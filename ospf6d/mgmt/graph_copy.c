// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An area's graph as one algorithm sees it, copied for a view that outlasts its changes.
 */

#include <zebra.h>

#include "ospf6d/mgmt/graph_copy.h"
#include "ospf6d/mgmt/stream.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/path/algo.h"
#include "ospf6d/spf/flex_weights.h"
#include "ospf6d/spf/trees.h"

struct source {
	struct ospf6_area *area;
	const struct path_graph *graph;
	uint8_t algorithm;

	/* Its members are NULL unless the algorithm is flexible. */
	struct ospf6_flex_weights weights;
};

static bool is_on_shortest_path(const struct source *source, uint32_t from, uint32_t to,
				uint32_t weight)
{
	uint32_t distance = ospf6_sr_tree_distance(source->area, source->algorithm, from);

	if (distance == PATH_INFINITE || (distance && source->graph->nodes[from].no_transit))
		return false;
	return path_sum(distance, weight) ==
	       ospf6_sr_tree_distance(source->area, source->algorithm, to);
}

static void copy_edge(const struct source *source, uint32_t from, const struct path_edge *edge,
		      struct ospf6_copied_edge *copy)
{
	size_t at = edge - source->graph->edges;

	copy->to = edge->to;
	copy->local_id = edge->local_id;
	if (source->weights.weights) {
		copy->verdict = source->weights.verdicts[at];
		copy->weight = source->weights.weights[at];
	} else {
		copy->verdict = edge->back == PATH_NONE ? PATH_PRUNED_ONE_WAY : PATH_KEPT;
		copy->weight = edge->metric;
	}
	copy->is_on_shortest_path = copy->verdict == PATH_KEPT &&
				    is_on_shortest_path(source, from, edge->to, copy->weight);
}

static void copy_node(const struct source *source, uint32_t node, struct ospf6_copied_node *copy)
{
	const struct path_node *original = &source->graph->nodes[node];

	if (!original->edge_count && !original->references)
		return;

	ospf6_sr_topology_label(source->area, node, copy->label);
	copy->router_id = ospf6_sr_topology_name(source->area, node).router_id;
	copy->is_network = original->network;
	copy->takes_part = original->network || !source->weights.takes_part ||
			   source->weights.takes_part[node];
	copy->edge_count = original->edge_count;
	for (uint32_t i = 0; i < original->edge_count; i++)
		copy_edge(source, node, path_graph_edge(source->graph, node, i), &copy->edges[i]);
}

struct ospf6_graph_copy *ospf6_graph_copy(struct ospf6_sr *sr, in_addr_t area_id, uint8_t algorithm)
{
	struct source source = { .area = ospf6_area_lookup(area_id, sr->ospf6),
				 .algorithm = algorithm };
	const struct ospf6_definition *definition;
	struct ospf6_graph_copy *copy;
	size_t edges = 0;
	in_addr_t winner;

	if (!source.area)
		return NULL;
	if (ospf6_algorithm_is_flexible(algorithm)) {
		definition = ospf6_flex_algo_elect(sr, source.area, algorithm, &winner);
		if (!definition || definition->unsupported)
			return NULL;
		ospf6_flex_weights_build(source.area, definition, &source.weights);
	}

	source.graph = ospf6_sr_topology_graph(source.area);
	copy = XCALLOC(MTYPE_OSPF6_SHOW, sizeof(*copy));
	copy->node_count = source.graph->node_count;
	copy->nodes = XCALLOC(MTYPE_OSPF6_SHOW, (copy->node_count + 1) * sizeof(*copy->nodes));
	copy->edges = XCALLOC(MTYPE_OSPF6_SHOW,
			      (source.graph->edges_used + 1) * sizeof(*copy->edges));
	for (uint32_t node = 0; node < copy->node_count; node++) {
		copy->nodes[node].edges = &copy->edges[edges];
		copy_node(&source, node, &copy->nodes[node]);
		edges += copy->nodes[node].edge_count;
	}
	ospf6_flex_weights_free(&source.weights);
	return copy;
}

void ospf6_graph_copy_free(void *arg)
{
	struct ospf6_graph_copy *copy = arg;

	if (!copy)
		return;
	XFREE(MTYPE_OSPF6_SHOW, copy->nodes);
	XFREE(MTYPE_OSPF6_SHOW, copy->edges);
	XFREE(MTYPE_OSPF6_SHOW, copy);
}

/* The name is the other router's choice, so it must not be able to end the string. */
static void draw_name(struct vty *vty, const char *hostname, const char *label)
{
	vty_out(vty, ", label=\"");
	for (const char *c = hostname; *c; c++)
		vty_out(vty, "%s%c", strchr("\"\\", *c) ? "\\" : "", *c);
	vty_out(vty, "\\n%s\"", label);
}

void ospf6_graph_draw_node(struct vty *vty, struct ospf6_sr *sr,
			   const struct ospf6_graph_copy *graph,
			   const struct ospf6_copied_node *node)
{
	const char *hostname = sr && !node->is_network ? ospf6_sr_hostname(sr, node->router_id)
						       : NULL;

	vty_out(vty, "  \"%s\" [shape=%s%s", node->label, node->is_network ? "ellipse" : "box",
		node->takes_part ? "" : ", style=dashed, color=gray");
	if (hostname)
		draw_name(vty, hostname, node->label);
	vty_out(vty, "];\n");

	for (uint32_t i = 0; i < node->edge_count; i++) {
		const struct ospf6_copied_edge *edge = &node->edges[i];

		vty_out(vty, "  \"%s\" -> \"%s\" ", node->label, graph->nodes[edge->to].label);
		if (edge->verdict != PATH_KEPT)
			vty_out(vty, "[label=\"%s\", style=dashed, color=gray];\n",
				path_verdict_name(edge->verdict));
		else
			vty_out(vty, "[label=\"%u\"%s];\n", edge->weight,
				edge->is_on_shortest_path ? ", style=bold" : "");
	}
}
