// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "show ipv6 ospf6 flex-algo": each algorithm's definition, participants, links and routes.
 */

#include <zebra.h>

#include "ospf6d/link/flex_local.h"
#include "ospf6d/mgmt/flex_describe.h"
#include "ospf6d/mgmt/graph_copy.h"
#include "ospf6d/mgmt/hostnames.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/rows.h"
#include "ospf6d/mgmt/views.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/path/algo.h"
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

static bool takes_part(struct ospf6_sr_router *router, struct ospf6_area *area, uint8_t algorithm)
{
	struct ospf6_ri ri;

	/* We do before our own LSA says so. */
	if (router->id == area->ospf6->router_id)
		return true;

	ospf6_sr_router_ri(router, area, &ri);
	return ospf6_algorithms_have(&ri.algorithms, algorithm);
}

bool ospf6_view_participants(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_area *area = ospf6_area_lookup(walk->area_id, sr->ospf6);
	struct ospf6_sr_router *router = ospf6_walk_router(sr, walk);
	uint8_t algorithm = walk->filter.algorithm;
	uint32_t node, distance;
	json_object *row;

	if (!area || !router || !ospf6_sr_runs_algorithm(sr, area, algorithm) ||
	    walk->filter.by_prefix)
		return false;

	node = ospf6_sr_topology_node(area, router->id);
	if (node == PATH_NONE || !ospf6_sr_topology_router_info(area, node) ||
	    !takes_part(router, area, algorithm))
		return true;

	distance = ospf6_sr_tree_distance(area, algorithm, node);
	row = ospf6_json_row(rows);
	json_object_string_addf(row, "router", "%pI4", &router->id);
	json_object_boolean_add(row, "reachable", distance != PATH_INFINITE);
	if (distance != PATH_INFINITE)
		json_object_int_add(row, "distance", distance);
	return true;
}

static bool is_wanted(const struct ospf6_filter *filter, const struct ospf6_copied_node *node)
{
	return !filter->by_router || (!node->is_network && node->router_id == filter->router);
}

static bool view_pruned_links(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	const struct ospf6_graph_copy *graph;
	const struct ospf6_copied_node *from;

	if (!walk->held && !walk->filter.by_prefix) {
		walk->held = ospf6_graph_copy(sr, walk->area_id, walk->filter.algorithm);
		walk->release = ospf6_graph_copy_free;
	}
	graph = walk->held;
	if (!graph || walk->place.index == graph->node_count)
		return false;

	from = &graph->nodes[walk->place.index++];
	for (uint32_t i = 0; i < from->edge_count; i++) {
		const struct ospf6_copied_edge *edge = &from->edges[i];
		const struct ospf6_copied_node *to = &graph->nodes[edge->to];
		json_object *row;

		if (edge->verdict == PATH_KEPT ||
		    (!is_wanted(&walk->filter, from) && !is_wanted(&walk->filter, to)))
			continue;
		row = ospf6_json_row(rows);
		json_object_string_add(row, "from", from->label);
		json_object_string_add(row, "to", to->label);
		if (!from->is_network)
			json_object_int_add(row, "interfaceId", edge->local_id);
		json_object_string_add(row, "rule", path_verdict_name(edge->verdict));
	}
	return true;
}

static bool view_routes(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_sr_dest *dest = ospf6_walk_locator(sr, walk);

	if (dest && dest->route.area_id == walk->area_id)
		ospf6_view_route(sr, &walk->filter, rows, dest);
	return dest;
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

/* NULL unless the algorithm is configured here or defined by anyone */
static json_object *add_algorithm(struct ospf6_sr *sr, struct ospf6_area *area, uint8_t algorithm,
				  json_object *rows)
{
	const struct ospf6_area_algo *algo = ospf6_flex_algo_in(area, algorithm);
	bool active = ospf6_sr_runs_algorithm(sr, area, algorithm);
	const struct ospf6_definition *definition;
	in_addr_t winner;
	json_object *row;

	definition = ospf6_flex_algo_elect(sr, area, algorithm, &winner);
	if (!algo && !definition)
		return NULL;

	row = ospf6_json_row(rows);
	json_object_int_add(row, "algorithm", algorithm);
	json_object_string_addf(row, "area", "%pI4", &area->area_id);
	json_object_boolean_add(row, "participating", active);
	json_object_string_add(row, "state",
			       ospf6_algo_state_text(algo ? algo->state
							  : OSPF6_ALGO_NOT_CONFIGURED));
	add_own_problem(sr, algorithm, row);
	if (definition) {
		json_object_string_addf(row, "definedBy", "%pI4", &winner);
		ospf6_describe_definition(ospf6_json_object(row, "definition"), definition);
	}
	return row;
}

bool ospf6_view_flex_algos(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	uint8_t algorithm = (uint8_t)(SR_ALGORITHM_FLEX_MIN + walk->place.index++);
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		add_algorithm(sr, area, algorithm, rows);
	return algorithm < UINT8_MAX;
}

/* "json" is the algorithm's row, or NULL for text. */
static void show_lists(struct vty *vty, struct ospf6_sr *sr, json_object *json,
		       const struct ospf6_walk *start)
{
	static const struct {
		const char *title;
		struct ospf6_list list;
	} tables[] = {
		{ "Participants",
		  { "participants", ospf6_view_participants, participant_columns } },
		{ "Pruned links", { "prunedLinks", view_pruned_links, pruned_columns } },
		{ "Routes", { "routes", view_routes, ospf6_route_columns } },
	};

	for (size_t i = 0; i < array_size(tables); i++) {
		if (!json)
			vty_out(vty, "\n%s:\n", tables[i].title);
		ospf6_show_list(vty, sr, json, &tables[i].list, start);
	}
}

static void show_algorithm(struct vty *vty, struct ospf6_area *area, json_object *rows,
			   bool use_json, const struct ospf6_filter *filter)
{
	struct ospf6_sr *sr = area->ospf6->sr;
	struct ospf6_walk start = { .filter = *filter, .area_id = area->area_id };
	json_object *row = add_algorithm(sr, area, filter->algorithm, rows);
	const struct ospf6_definition *definition;
	in_addr_t winner;

	if (!row)
		return;

	ospf6_add_hostnames(sr, row);
	if (!use_json)
		ospf6_output_tree(vty, row, 0);
	definition = ospf6_flex_algo_elect(sr, area, filter->algorithm, &winner);
	if (definition && !definition->unsupported &&
	    ospf6_sr_runs_algorithm(sr, area, filter->algorithm))
		show_lists(vty, sr, use_json ? row : NULL, &start);
	if (!use_json)
		vty_out(vty, "\n");
}

static void show_algorithms(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *wanted)
{
	json_object *rows = json ? ospf6_json_array(json, "flexAlgos") : json_object_new_array();
	struct ospf6_filter filter = *(struct ospf6_filter *)wanted;
	struct ospf6_area *area;
	struct listnode *node;

	filter.by_algorithm = true;
	for (int each = SR_ALGORITHM_FLEX_MIN; ospf6->sr && each <= UINT8_MAX; each++) {
		filter.algorithm = (uint8_t)each;
		if (ospf6_filter_algorithm(wanted, filter.algorithm))
			for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
				show_algorithm(vty, area, rows, json, &filter);
	}
	if (json)
		return;

	if (!json_object_array_length(rows))
		vty_out(vty, "Nothing to show. Configure 'flex-algo' under 'router ospf6'.\n");
	json_object_put(rows);
}

DEFPY (show_ospf6_flex_algo,
       show_ospf6_flex_algo_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] flex-algo [(128-255)$algorithm] [{router A.B.C.D$router|prefix X:X::X:X/M$prefix}] [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       "Flexible Algorithms\n"
       "Algorithm number\n"
       OSPF6_FILTER_ROUTER_STR
       OSPF6_FILTER_PREFIX_STR
       JSON_STR)
{
	struct ospf6_filter filter = ospf6_filter_of(router_str ? &router : NULL,
						     prefix_str ? prefix : NULL,
						     algorithm_str ? algorithm : -1);

	return ospf6_sr_show_instances(vty, vrf, json, show_algorithms, &filter);
}

void ospf6_flex_show_init(void)
{
	install_element(VIEW_NODE, &show_ospf6_flex_algo_cmd);
}
