// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An algorithm's topology in Graphviz's DOT language, one graph for each area.
 */

#include <zebra.h>

#include "ospf6d/mgmt/graph_copy.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/stream.h"
#include "ospf6d/ospf6_flex_algo.h"

#include "ospf6d/mgmt/show_dot_clippy.c"

struct drawing {
	in_addr_t area_id;
	uint8_t algorithm;

	struct ospf6_graph_copy *graph;
	uint32_t next_node;
};

static bool step(struct vty *vty, struct ospf6 *ospf6, void *state, json_object *json)
{
	struct drawing *drawing = state;
	const struct ospf6_copied_node *node;

	if (!drawing->graph && ospf6->sr)
		drawing->graph = ospf6_graph_copy(ospf6->sr, drawing->area_id, drawing->algorithm);
	if (!drawing->graph || drawing->next_node == drawing->graph->node_count)
		return false;

	node = &drawing->graph->nodes[drawing->next_node++];
	if (node->label[0])
		ospf6_graph_draw_node(vty, ospf6->sr, drawing->graph, node);
	return true;
}

static void release(void *state)
{
	ospf6_graph_copy_free(((struct drawing *)state)->graph);
}

static void draw_area(struct vty *vty, struct ospf6_sr *sr, struct ospf6_area *area,
		      uint8_t algorithm)
{
	static const struct ospf6_producer producer = { step, release, sizeof(struct drawing) };
	struct drawing drawing = { .area_id = area->area_id, .algorithm = algorithm };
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
	}

	vty_out(vty, "digraph \"area %pI4\" {\n  label=\"Algorithm %u in area %pI4\";\n",
		&area->area_id, algorithm, &area->area_id);
	ospf6_stream(vty, sr->ospf6, NULL, &producer, &drawing);
	vty_out(vty, "}\n");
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
	struct ospf6_sr *sr = ospf6_sr_of_command(vty, vrf);
	struct ospf6_area *area;
	struct listnode *node;

	if (!sr)
		return CMD_WARNING;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		draw_area(vty, sr, area, algorithm);
	return CMD_SUCCESS;
}

void ospf6_sr_show_dot_init(void)
{
	install_element(VIEW_NODE, &show_ospf6_sr_topology_cmd);
}
