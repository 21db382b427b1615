// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "show ipv6 ospf6 segment-routing srv6 path": the best path under constraints, and its SIDs.
 */

#include <zebra.h>

#include "ospf6d/core/json_build.h"
#include "ospf6d/mgmt/constraints.h"
#include "ospf6d/mgmt/graph_copy.h"
#include "ospf6d/mgmt/hostnames.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/model.h"
#include "ospf6d/mgmt/output.h"
#include "ospf6d/mgmt/policy_describe.h"
#include "ospf6d/mgmt/stream.h"
#include "ospf6d/path/algo.h"
#include "ospf6d/spf/flex_weights.h"

/* The equal-cost paths across a grid pass all its routers. */
#define ROUTERS_LISTED 1000

struct question {
	struct ospf6_path_job job;
	struct ospf6_pruned_topology topology;
	struct ospf6_sid_cache cache;
	/* That of the policies when the search began, or 0 */
	uint64_t generation;

	bool wants_drawing;
	struct ospf6_graph_copy *graph;
	uint32_t next_node;
};

static void forget_search(struct question *question)
{
	ospf6_path_job_fini(&question->job);
	ospf6_pruned_topology_clear(&question->topology);
	ospf6_sid_cache_empty(&question->cache);
}

static void release(void *state)
{
	forget_search(state);
	ospf6_graph_copy_free(((struct question *)state)->graph);
}

/* False once the answer is there. */
static bool search(struct ospf6_sr *sr, struct question *question)
{
	struct ospf6_path_job *job = &question->job;

	if (question->generation == sr->policies->generation)
		return ospf6_path_job_advance(sr, job);

	forget_search(question);
	question->generation = sr->policies->generation;
	if (!ospf6_path_job_begin(sr, job))
		return false;

	question->topology.area = job->answer.endpoint.area;
	question->topology.root = job->request.from;
	question->topology.links = job->request.constraints.links;
	job->topology = &question->topology;
	job->cache = &question->cache;
	return true;
}

static void add_router(json_object *json, const char *key, struct ospf6_area *area, uint32_t node)
{
	in_addr_t router = ospf6_sr_topology_name(area, node).router_id;

	json_object_string_addf(json, key, "%pI4", &router);
}

/* Of the worst branch. A metric that some link lacks is left out. */
static void add_costs(json_object *json, struct ospf6_area *area, const struct path_list *list,
		      const struct path_nodes *nodes)
{
	static const uint8_t types[] = { OSPF6_METRIC_IGP, OSPF6_METRIC_TE, OSPF6_METRIC_DELAY };
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	uint32_t *weights = XMALLOC(MTYPE_TMP, (graph->edges_used + 1) * sizeof(*weights));

	json = ospf6_json_object(json, "costs");
	for (size_t i = 0; i < array_size(types); i++) {
		struct ospf6_definition definition = { .metric_type = types[i] };
		uint64_t cost;

		if (types[i] != OSPF6_METRIC_IGP)
			ospf6_flex_weights_update(area, &definition, nodes, weights, NULL);
		cost = path_list_cost(list, graph, types[i] == OSPF6_METRIC_IGP ? NULL : weights);
		if (cost != PATH_COST_INFINITE)
			json_object_int_add(json, ospf6_metric_type_name(types[i]), (int64_t)cost);
	}
	XFREE(MTYPE_TMP, weights);
}

static void add_way(json_object *json, const struct ospf6_path_job *job)
{
	struct ospf6_area *area = job->answer.endpoint.area;
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	const struct path_list *list = &job->answer.list;
	const struct path_list_edge *edge, *before = NULL;
	struct path_nodes nodes = {};
	json_object *rows;
	size_t count = 1;

	darr_foreach_p (list->edges, edge)
		path_nodes_add(&nodes, edge->from);
	add_costs(json, area, list, &nodes);
	path_nodes_fini(&nodes);

	rows = ospf6_json_array(json, "routers");
	darr_foreach_p (list->edges, edge) {
		if (!graph->nodes[edge->from].network && (!before || before->from != edge->from) &&
		    count++ < ROUTERS_LISTED)
			add_router(ospf6_json_row(rows), "router", area, edge->from);
		before = edge;
	}
	add_router(ospf6_json_row(rows), "router", area, job->query.goal.target);
	json_object_int_add(json, "routerCount", (int64_t)count);
}

static void add_sids(json_object *json, const struct ospf6_path_answer *answer)
{
	json_object *rows = ospf6_json_array(json, "sids");
	struct ospf6_area *area = answer->endpoint.area;
	const struct path_sid *sid;

	darr_foreach_p (answer->list.sids, sid) {
		json_object *row = ospf6_json_row(rows);

		json_object_string_addf(row, "sid", "%pI6", &sid->value);
		if (area)
			add_router(row, "router", area, sid->router);
		else
			json_object_string_addf(row, "router", "%pI4", &answer->endpoint.router);
		if (area && sid->edge != PATH_NONE)
			add_router(row, "neighbor", area, sid->neighbor);
	}
}

static void describe(struct ospf6_sr *sr, json_object *json, const struct ospf6_path_job *job)
{
	const struct ospf6_link_constraints *links = &job->request.constraints.links;
	const struct ospf6_path_answer *answer = &job->answer;
	struct ospf6_area *area = answer->endpoint.area;
	const char *metric = area ? ospf6_metric_type_name(ospf6_minimized_metric(area, links))
				  : NULL;

	json_object_string_addf(json, "from", "%pI4", &job->request.from);
	if (answer->endpoint.router)
		json_object_string_addf(json, "to", "%pI4", &answer->endpoint.router);
	if (area)
		json_object_string_addf(json, "area", "%pI4", &area->area_id);
	json_object_int_add(json, "algorithm", links->algorithm);
	if (metric)
		json_object_string_add(json, "metricType", metric);
	json_object_boolean_add(json, "found", !answer->verdict.kind);
	ospf6_describe_verdict(json, &answer->verdict);

	if (answer->verdict.kind) {
		ospf6_json_array(json, "segments");
		return;
	}

	json_object_int_add(json, "cost", (int64_t)answer->list.cost);
	if (area)
		add_way(json, job);
	add_sids(json, answer);
	ospf6_describe_stacks(json, sr, &answer->stacks);
}

/* The routers stand on one line, by their names where they have any. */
static void write_text(struct vty *vty, json_object *json)
{
	json_object *rows = ospf6_json_get(json, "routers"), *names = json_object_new_array();

	for (size_t i = 0; rows && i < json_object_array_length(rows); i++) {
		json_object *row = json_object_array_get_idx(rows, i);
		const char *name = ospf6_json_text(row, "router" OSPF6_HOSTNAME_SUFFIX);

		json_array_string_add(names, name ? name : ospf6_json_text(row, "router"));
	}
	json_object_object_add(json, "routers", names);
	ospf6_output_tree(vty, json, 1);
}

/* The bold edges are the path's, and the labels are what it minimizes. */
static void mark_path(struct question *question)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(question->topology.area);
	struct ospf6_copied_node *nodes = question->graph->nodes;
	const struct path_list_edge *taken;

	for (uint32_t node = 0; node < question->graph->node_count; node++) {
		for (uint32_t i = 0; i < nodes[node].edge_count; i++) {
			struct ospf6_copied_edge *edge = &nodes[node].edges[i];

			edge->is_on_shortest_path = false;
			edge->weight = question->topology.costs[graph->nodes[node].first_edge + i];
			if (edge->verdict == PATH_KEPT && edge->weight == PATH_INFINITE)
				edge->verdict = PATH_PRUNED_CONSTRAINTS;
		}
	}
	darr_foreach_p (question->job.answer.list.edges, taken)
		nodes[taken->from]
			.edges[taken->edge - graph->nodes[taken->from].first_edge]
			.is_on_shortest_path = true;
}

static bool begin_drawing(struct vty *vty, struct ospf6_sr *sr, struct question *question)
{
	const struct ospf6_path_job *job = &question->job;

	if (job->answer.verdict.kind)
		vty_out(vty, "// There is no path: %s.\n", job->answer.verdict.text);
	else if (!job->topology)
		vty_out(vty, "// The path leads to another area, whose links we cannot see.\n");
	if (job->topology)
		question->graph = ospf6_graph_copy(sr, job->topology->area->area_id,
						   job->topology->links.algorithm);
	if (!question->graph)
		return false;

	mark_path(question);
	vty_out(vty, "digraph \"path\" {\n  label=\"From %pI4 to %pI4\";\n", &job->request.from,
		&job->answer.endpoint.router);
	return true;
}

static bool draw(struct vty *vty, struct ospf6_sr *sr, struct question *question)
{
	const struct ospf6_copied_node *node = &question->graph->nodes[question->next_node];

	if (question->next_node++ == question->graph->node_count) {
		vty_out(vty, "}\n");
		return false;
	}
	if (node->label[0])
		ospf6_graph_draw_node(vty, sr, question->graph, node);
	return true;
}

static bool step(struct vty *vty, struct ospf6 *ospf6, void *state, json_object *json)
{
	struct question *question = state;
	struct ospf6_sr *sr = ospf6->sr;
	json_object *answer;

	if (question->graph)
		return draw(vty, sr, question);
	if (!sr)
		return false;
	if (search(sr, question))
		return true;
	if (question->wants_drawing)
		return begin_drawing(vty, sr, question);

	answer = json ? json_object_get(json) : json_object_new_object();
	if (json)
		json_object_boolean_add(json, "enabled", true);
	describe(sr, answer, &question->job);
	ospf6_add_hostnames(sr, answer);
	if (!json)
		write_text(vty, answer);
	json_object_put(answer);
	return false;
}

static void show_path(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *arg)
{
	static const struct ospf6_producer producer = { step, release, sizeof(struct question) };
	struct question question = *(struct question *)arg;

	if (!ospf6->sr || !ospf6->sr->config.srv6) {
		ospf6_sr_show_is_enabled(vty, json, false, "SRv6", "srv6");
		return;
	}

	if (!question.job.request.from)
		question.job.request.from = ospf6->router_id;
	ospf6_stream(vty, ospf6, json, &producer, &question);
}

static bool has_word(int argc, struct cmd_token *argv[], const char *word, int *index)
{
	*index = 0;
	return argv_find(argv, argc, word, index);
}

DEFUN (show_ospf6_srv6_path,
       show_ospf6_srv6_path_cmd,
       "show ipv6 ospf6 [vrf NAME] segment-routing srv6 path <A.B.C.D|X:X::X:X> [{from A.B.C.D|" OSPF6_CONSTRAINTS_CMD "}] [<json|dot>]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       SR_STR
       OSPF6_SRV6_STR
       "The best path under constraints, and the shortest segment list for it\n"
       "To this router\n"
       "To the router that has this address\n"
       "As another router would compute it\n"
       "Router ID\n"
       OSPF6_CONSTRAINTS_STR
       JSON_STR
       "Drawn on the topology, in Graphviz's DOT language\n")
{
	struct question question = {};
	struct ospf6_path_request *request = &question.job.request;
	const char *vrf;
	int index;

	if (!ospf6_constraints_parse(vty, argc, argv, &request->constraints))
		return CMD_WARNING;

	has_word(argc, argv, "path", &index);
	if (argv[index + 1]->type == IPV4_TKN)
		inet_pton(AF_INET, argv[index + 1]->arg, &request->router);
	else
		inet_pton(AF_INET6, argv[index + 1]->arg, &request->address);
	if (has_word(argc, argv, "from", &index))
		inet_pton(AF_INET, argv[index + 1]->arg, &request->from);
	question.wants_drawing = has_word(argc, argv, "dot", &index);
	vrf = has_word(argc, argv, "vrf", &index) ? argv[index + 1]->arg : NULL;
	return ospf6_sr_show_instances(vty, vrf, has_word(argc, argv, "json", &index), show_path,
				       &question);
}

void ospf6_path_show_init(void)
{
	install_element(VIEW_NODE, &show_ospf6_srv6_path_cmd);
}
