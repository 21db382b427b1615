// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "show ipv6 ospf6 flex-algo": each algorithm's definition, participants, links and routes.
 */

#include <zebra.h>

#include "ospf6d/link/flex_local.h"
#include "ospf6d/mgmt/flex_describe.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/views.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/path/algo.h"
#include "ospf6d/spf/flex_weights.h"
#include "ospf6d/spf/trees.h"

#include "ospf6d/mgmt/flex_show_clippy.c"

/* clang-format off */
static const struct ospf6_column participant_columns[] = {
	{ "Router", "router" }, { "Reachable", "reachable" }, { "Distance", "distance" }, {},
};

static const struct ospf6_column pruned_columns[] = {
	{ "From", "from" }, { "To", "to" }, { "Interface ID", "interfaceId" }, { "Rule", "rule" },
	{},
};
/* clang-format on */

static void add_participants(struct ospf6_sr *sr, struct ospf6_area *area, uint8_t algorithm,
			     const struct ospf6_flex_weights *weights, json_object *json)
{
	json_object *rows = ospf6_json_array(json, "participants");
	struct ospf6_sr_router *router;

	frr_each (ospf6_sr_routers, &sr->db->routers, router) {
		uint32_t node = ospf6_sr_topology_node(area, router->id), distance;
		json_object *row;

		if (node == PATH_NONE || !weights->takes_part[node])
			continue;
		distance = ospf6_sr_tree_distance(area, algorithm, node);
		row = ospf6_json_row(rows);
		json_object_string_addf(row, "router", "%pI4", &router->id);
		json_object_boolean_add(row, "reachable", distance != PATH_INFINITE);
		if (distance != PATH_INFINITE)
			json_object_int_add(row, "distance", distance);
	}
}

static void add_pruned_links(struct ospf6_area *area, const struct ospf6_flex_weights *weights,
			     json_object *json)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	json_object *rows = ospf6_json_array(json, "prunedLinks");
	char name[OSPF6_SR_NODE_NAME_SIZE];

	for (uint32_t from = 0; from < graph->node_count; from++) {
		for (uint32_t i = 0; i < graph->nodes[from].edge_count; i++) {
			const struct path_edge *edge = path_graph_edge(graph, from, i);
			enum path_verdict verdict = weights->verdicts[edge - graph->edges];
			json_object *row;

			if (verdict == PATH_KEPT)
				continue;
			row = ospf6_json_row(rows);
			json_object_string_add(row, "from",
					       ospf6_sr_topology_label(area, from, name));
			json_object_string_add(row, "to",
					       ospf6_sr_topology_label(area, edge->to, name));
			if (!graph->nodes[from].network)
				json_object_int_add(row, "interfaceId", edge->local_id);
			json_object_string_add(row, "rule", path_verdict_name(verdict));
		}
	}
}

static void add_algo(struct ospf6_sr *sr, struct ospf6_area *area,
		     const struct ospf6_definition *definition, json_object *json)
{
	struct ospf6_flex_weights weights;
	struct ospf6_sr_dest *dest;
	json_object *routes;

	ospf6_flex_weights_build(area, definition, &weights);
	add_participants(sr, area, definition->algorithm, &weights, json);
	add_pruned_links(area, &weights, json);
	ospf6_flex_weights_free(&weights);

	routes = ospf6_json_array(json, "routes");
	frr_each (ospf6_sr_locator_dests, &sr->db->locators, dest)
		if (dest->route.type && dest->route.algorithm == definition->algorithm &&
		    dest->route.area_id == area->area_id)
			ospf6_view_route(sr, ospf6_json_row(routes), dest);
}

static void add_own_problem(struct ospf6_sr *sr, uint8_t algorithm, json_object *json)
{
	struct ospf6_flex_algo_config *config = ospf6_flex_algo_config(sr, algorithm);
	struct ospf6_own_definition own;
	const char *color = config && config->advertise ? ospf6_flex_own_definition(config, &own)
							: NULL;

	if (color)
		json_object_string_addf(json, "problem",
					"our definition is not advertised: no affinity-map %s",
					color);
}

/* Adds a row if the algorithm is configured here or defined by anyone. */
static void add_algorithm(struct ospf6_sr *sr, struct ospf6_area *area, uint8_t algorithm,
			  json_object *rows)
{
	const struct ospf6_area_algo *algo = ospf6_flex_algo_in(area, algorithm);
	bool active = ospf6_sr_runs_algorithm(sr, area, algorithm);
	const struct ospf6_definition *definition;
	in_addr_t winner;
	json_object *row;

	definition = ospf6_flex_algo_elect(sr, area, algorithm, &winner);
	if (!algo && !definition)
		return;

	row = ospf6_json_row(rows);
	json_object_int_add(row, "algorithm", algorithm);
	json_object_string_addf(row, "area", "%pI4", &area->area_id);
	json_object_boolean_add(row, "participating", active);
	json_object_string_add(row, "state",
			       ospf6_algo_state_text(algo ? algo->state
							  : OSPF6_ALGO_NOT_CONFIGURED));
	add_own_problem(sr, algorithm, row);
	if (!definition)
		return;

	json_object_string_addf(row, "definedBy", "%pI4", &winner);
	ospf6_describe_definition(ospf6_json_object(row, "definition"), definition);
	if (active && !definition->unsupported)
		add_algo(sr, area, definition, row);
}

static void write_algorithm(struct vty *vty, json_object *row)
{
	static const struct {
		const char *title;
		const char *key;
		const struct ospf6_column *columns;
	} tables[] = {
		{ "Participants", "participants", participant_columns },
		{ "Pruned links", "prunedLinks", pruned_columns },
		{ "Routes", "routes", ospf6_route_columns },
	};
	json_object *head = json_object_new_object();
	struct json_object_iter member;

	json_object_object_foreachC(row, member)
		if (!json_object_is_type(member.val, json_type_array))
			json_object_object_add(head, member.key, json_object_get(member.val));
	ospf6_output_tree(vty, head, 0);
	json_object_put(head);

	for (size_t i = 0; i < array_size(tables) && ospf6_json_get(row, tables[i].key); i++) {
		vty_out(vty, "\n%s:\n", tables[i].title);
		ospf6_output_table(vty, ospf6_json_get(row, tables[i].key), tables[i].columns);
	}
	vty_out(vty, "\n");
}

/* "wanted" is the one algorithm to add, or 0. */
static void add_algorithms(struct ospf6_sr *sr, long wanted, json_object *rows)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (int algorithm = SR_ALGORITHM_FLEX_MIN; algorithm <= UINT8_MAX; algorithm++)
		for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
			if (!wanted || wanted == algorithm)
				add_algorithm(sr, area, algorithm, rows);
}

void ospf6_view_flex_algos(struct ospf6_sr *sr, json_object *json)
{
	add_algorithms(sr, 0, ospf6_json_array(json, "flexAlgos"));
}

static void show_algorithms(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *wanted)
{
	json_object *rows = json_object_new_array();

	if (ospf6->sr)
		add_algorithms(ospf6->sr, *(const long *)wanted, rows);
	if (json) {
		json_object_object_add(json, "flexAlgos", rows);
		return;
	}
	for (size_t i = 0; i < json_object_array_length(rows); i++)
		write_algorithm(vty, json_object_array_get_idx(rows, i));
	if (!json_object_array_length(rows))
		vty_out(vty, "Nothing to show. Configure 'flex-algo' under 'router ospf6'.\n");
	json_object_put(rows);
}

DEFPY (show_ospf6_flex_algo,
       show_ospf6_flex_algo_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] flex-algo [(128-255)$algorithm] [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       "Flexible Algorithms\n"
       "Algorithm number\n"
       JSON_STR)
{
	return ospf6_sr_show_instances(vty, vrf, json, show_algorithms, &algorithm);
}

void ospf6_flex_show_init(void)
{
	install_element(VIEW_NODE, &show_ospf6_flex_algo_cmd);
}
