// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An algorithm's topology in Graphviz's DOT language, one graph for each area.
 */

#include <zebra.h>

#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/path/algo.h"
#include "ospf6d/spf/flex_weights.h"
#include "ospf6d/spf/trees.h"

#include "ospf6d/mgmt/show_dot_clippy.c"

struct drawing {
	struct vty *vty;
	struct ospf6_area *area;
	uint8_t algorithm;

	/* Its members are NULL unless the algorithm is flexible. */
	struct ospf6_flex_weights weights;
};

static bool is_on_shortest_path(const struct drawing *drawing, uint32_t from, uint32_t to,
				uint32_t weight)
{
	uint32_t distance = ospf6_sr_tree_distance(drawing->area, drawing->algorithm, from);

	if (distance == PATH_INFINITE ||
	    (distance && ospf6_sr_topology_graph(drawing->area)->nodes[from].no_transit))
		return false;
	return path_sum(distance, weight) ==
	       ospf6_sr_tree_distance(drawing->area, drawing->algorithm, to);
}

static void draw_edge(const struct drawing *drawing, uint32_t from, const struct path_edge *edge)
{
	size_t at = edge - ospf6_sr_topology_graph(drawing->area)->edges;
	enum path_verdict verdict = edge->back == PATH_NONE ? PATH_PRUNED_ONE_WAY : PATH_KEPT;
	char tail[OSPF6_SR_NODE_NAME_SIZE], head[OSPF6_SR_NODE_NAME_SIZE];
	uint32_t weight = edge->metric;

	if (drawing->weights.weights) {
		verdict = drawing->weights.verdicts[at];
		weight = drawing->weights.weights[at];
	}

	vty_out(drawing->vty, "  \"%s\" -> \"%s\" ",
		ospf6_sr_topology_label(drawing->area, from, tail),
		ospf6_sr_topology_label(drawing->area, edge->to, head));
	if (verdict != PATH_KEPT)
		vty_out(drawing->vty, "[label=\"%s\", style=dashed, color=gray];\n",
			path_verdict_name(verdict));
	else
		vty_out(drawing->vty, "[label=\"%u\"%s];\n", weight,
			is_on_shortest_path(drawing, from, edge->to, weight) ? ", style=bold" : "");
}

static void draw_node(const struct drawing *drawing, uint32_t node)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(drawing->area);
	bool network = graph->nodes[node].network;
	char name[OSPF6_SR_NODE_NAME_SIZE];

	vty_out(drawing->vty, "  \"%s\" [shape=%s%s];\n",
		ospf6_sr_topology_label(drawing->area, node, name), network ? "ellipse" : "box",
		network || !drawing->weights.takes_part || drawing->weights.takes_part[node]
			? ""
			: ", style=dashed, color=gray");
	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++)
		draw_edge(drawing, node, path_graph_edge(graph, node, i));
}

static void draw_area(struct vty *vty, struct ospf6_sr *sr, struct ospf6_area *area,
		      uint8_t algorithm)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	struct drawing drawing = { .vty = vty, .area = area, .algorithm = algorithm };
	const struct ospf6_definition *definition;
	in_addr_t winner;

	if (ospf6_algorithm_is_flexible(algorithm)) {
		definition = ospf6_flex_algo_elect(sr, area, algorithm, &winner);
		if (!definition || definition->unsupported) {
			vty_out(vty,
				"// Area %pI4 has no definition of algorithm %u that we support.\n",
				&area->area_id, algorithm);
			return;
		}
		ospf6_flex_weights_build(area, definition, &drawing.weights);
	}

	vty_out(vty, "digraph \"area %pI4\" {\n  label=\"Algorithm %u in area %pI4\";\n",
		&area->area_id, algorithm, &area->area_id);
	for (uint32_t node = 0; node < graph->node_count; node++)
		if (graph->nodes[node].edge_count || graph->nodes[node].references)
			draw_node(&drawing, node);
	vty_out(vty, "}\n");
	ospf6_flex_weights_free(&drawing.weights);
}

DEFPY (show_ospf6_sr_topology,
       show_ospf6_sr_topology_cmd,
       "show ipv6 ospf6 [vrf NAME$vrf] segment-routing topology [algorithm <(0-1)|(128-255)>$algorithm] dot",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       SR_STR
       "Routers and links, with our shortest paths in bold\n"
       "As an algorithm sees them\n"
       "SPF or strict SPF\n"
       "Flexible Algorithm\n"
       "In Graphviz's DOT language\n")
{
	struct ospf6 *ospf6 = ospf6_lookup_by_vrf_name(vrf ? vrf : VRF_DEFAULT_NAME);
	struct ospf6_area *area;
	struct listnode *node;

	if (!ospf6 || !ospf6->sr) {
		vty_out(vty, "%% Segment routing is not enabled\n");
		return CMD_WARNING;
	}

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
		draw_area(vty, ospf6->sr, area, algorithm);
	return CMD_SUCCESS;
}

void ospf6_sr_show_dot_init(void)
{
	install_element(VIEW_NODE, &show_ospf6_sr_topology_cmd);
}
