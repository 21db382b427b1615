// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Operational state for the northbound, read from the JSON of the show commands so that
 * the two cannot differ. Each list entry is a JSON object.
 *
 * "show yang operational-data" cannot make the northbound yield, and wants one whole tree. So we
 * run the same request again and again. Each list is a queue in its parent's entry, and a run uses
 * up the entries and leaves that it reads. After a few entries all lists seem to end, and the
 * next run starts with what is left. The small trees are written as one document.
 */

#include <zebra.h>

#include "lib/northbound_cli.h"

#include "ospf6d/core/slice.h"
#include "ospf6d/mgmt/hostnames.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/state_writer.h"
#include "ospf6d/mgmt/stream.h"
#include "ospf6d/mgmt/views.h"

/* The entries that one run may read, and the steps that it may take to get them */
#define RUN_BUDGET 100

/* A list of the module */
struct rows {
	/* Its member in the parent's entry; and the object that it is in, if not the parent */
	const char *array;
	const char *within;

	/* Makes the rows, unless the parent's entry comes with them. */
	ospf6_view_step *step;

	/* By default the row's position. The northbound cannot be asked for a keyless list. */
	const char *keys[2];
};

/* The userdata of a list's array */
struct queue {
	size_t head;
	int64_t position;

	/* Whether the view has more, and where */
	bool more;
	struct ospf6_walk walk;
};

struct request {
	char *xpath;
	json_object *root;
	struct ospf6_state_writer writer;

	/* Of the present run. One that has stopped within a search has a made-up entry. */
	int budget;
	struct ospf6_slice slice;
	bool stopped;
	bool searching;
};

/* NULL if the northbound runs for someone else, who gets everything at once */
static struct request *running;

static bool is_stopped(void)
{
	return running && running->stopped;
}

/* Each run has to get past the entry at which the last one stopped. */
static bool has_used_its_time(void)
{
	return running->budget < RUN_BUDGET - 1 && ospf6_slice_is_over(&running->slice);
}

static bool may_go_on(void)
{
	if (running && (running->budget-- <= 0 || has_used_its_time()))
		running->stopped = true;
	return !is_stopped();
}

static void forget_root(struct event *event)
{
	json_object_put(EVENT_ARG(event));
}

static json_object *view_root(void)
{
	json_object *root = json_object_new_object(), *rows = ospf6_json_array(root, "instances");
	struct listnode *node;
	struct ospf6 *ospf6;

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6))
		if (ospf6->sr)
			json_object_string_add(ospf6_json_row(rows), "vrf", ospf6->name);
	return root;
}

/* An entry's userdata is its parent. NULL if the instance has gone since the last run. */
static struct ospf6_sr *instance_of(json_object *entry)
{
	json_object *parent;
	struct ospf6 *ospf6;

	while ((parent = json_object_get_userdata(entry)) && json_object_get_userdata(parent))
		entry = parent;
	ospf6 = ospf6_lookup_by_vrf_name(ospf6_json_text(entry, "vrf"));
	return ospf6 ? ospf6->sr : NULL;
}

static void queue_free(json_object *array, void *queue)
{
	ospf6_walk_fini(&((struct queue *)queue)->walk);
	XFREE(MTYPE_OSPF6_SHOW, queue);
}

/* "filter" is optional, and counts when the list is first read. */
static struct queue *queue_of(const struct rows *rows, json_object *parent, json_object *array,
			      const struct ospf6_filter *filter)
{
	struct queue *queue = json_object_get_userdata(array);

	if (queue)
		return queue;

	queue = XCALLOC(MTYPE_OSPF6_SHOW, sizeof(*queue));
	json_object_set_userdata(array, queue, queue_free);
	queue->more = rows->step;
	if (filter)
		queue->walk.filter = *filter;
	if (rows->step == ospf6_view_participants) {
		inet_pton(AF_INET, ospf6_json_text(parent, "area"), &queue->walk.area_id);
		queue->walk.filter.algorithm =
			(uint8_t)json_object_get_int(ospf6_json_get(parent, "algorithm"));
	}
	return queue;
}

/* The first row that is left, after dropping one if asked to. NULL too if the run has to stop. */
static json_object *head_of(const struct rows *rows, json_object *parent, bool drop,
			    const struct ospf6_filter *filter)
{
	json_object *holder = rows->within ? ospf6_json_get(parent, rows->within) : parent;
	json_object *array = ospf6_json_get(holder, rows->array), *row;
	struct queue *queue;

	if (is_stopped() || (!array && !rows->step))
		return NULL;
	if (!array)
		array = ospf6_json_array(parent, rows->array);
	queue = queue_of(rows, parent, array, filter);
	queue->head += drop;
	queue->position += drop;

	while (queue->more && queue->head == json_object_array_length(array)) {
		struct ospf6_sr *sr = instance_of(parent);

		if (!filter && !may_go_on())
			return NULL;
		if (queue->head)
			json_object_array_del_idx(array, 0, queue->head);
		queue->head = 0;
		queue->more = sr && rows->step(sr, &queue->walk, array);
		if (sr && rows->step == ospf6_view_nodes)
			ospf6_add_hostnames(sr, array);
	}

	row = json_object_array_get_idx(array, queue->head);
	if (!row || (rows->step && drop && !filter && !may_go_on()))
		return NULL;
	json_object_int_add(row, "position", queue->position + 1);
	json_object_set_userdata(row, parent, NULL);
	return row;
}

static json_object *parent_of(const void *parent_entry, const void *sibling)
{
	json_object *root;

	if (parent_entry)
		return (json_object *)parent_entry;
	if (sibling)
		return json_object_get_userdata((json_object *)sibling);
	if (running)
		return running->root;

	root = view_root();
	event_add_event(master, forget_root, root, 0, NULL);
	return root;
}

static const void *next_row(const struct rows *rows, struct nb_cb_get_next_args *args)
{
	json_object *row = head_of(rows, parent_of(args->parent_list_entry, args->list_entry),
				   args->list_entry, NULL);

	/* A run that stops within a search is not written, so it must have no other instance. */
	if (row && running && args->list_entry && !args->parent_list_entry) {
		running->stopped = true;
		return NULL;
	}
	return row;
}

static const char *key_of(const struct rows *rows, const void *row, size_t which)
{
	return ospf6_json_text((json_object *)row,
			       rows->keys[which] ? rows->keys[which] : "position");
}

static int row_keys(const struct rows *rows, struct nb_cb_get_keys_args *args)
{
	args->keys->num = rows->keys[1] ? 2 : 1;
	for (size_t i = 0; i < args->keys->num; i++)
		strlcpy(args->keys->key[i], key_of(rows, args->list_entry, i),
			sizeof(args->keys->key[i]));
	return NB_OK;
}

/* The northbound logs a warning if it gets no entry, and the search is not over. */
static json_object *made_up_row(json_object *parent, const char *position)
{
	json_object *row = ospf6_json_object(parent, "madeUp");

	json_object_string_add(row, "position", position);
	json_object_set_userdata(row, parent, NULL);
	running->searching = true;
	return row;
}

/* A filter finds a key at once. A position has to be counted out, in as many runs as it takes. */
static const void *find_row(const struct rows *rows, struct nb_cb_lookup_entry_args *args)
{
	json_object *parent = parent_of(args->parent_list_entry, NULL), *row;
	const char *key = args->keys->key[0];
	struct ospf6_filter by_key = {}, *filter = rows->keys[0] ? &by_key : NULL;

	if (is_stopped())
		return NULL;
	if (filter && strmatch(rows->keys[0], "router"))
		filter->by_router = inet_pton(AF_INET, key, &filter->router) == 1;
	if (filter && strmatch(rows->keys[0], "color"))
		filter->color = strtoul(key, NULL, 10);
	if (filter && strmatch(rows->keys[0], "prefix"))
		filter->by_prefix = filter->is_exact = str2prefix_ipv6(key, &filter->prefix);

	for (bool drop = false; (row = head_of(rows, parent, drop, filter)); drop = true)
		if (strmatch(key_of(rows, row, 0), key) &&
		    (!rows->keys[1] || strmatch(key_of(rows, row, 1), args->keys->key[1])))
			return row;
	return is_stopped() ? made_up_row(parent, key) : NULL;
}

/* The leaf "route-type" is the member "routeType", and the leaf-list "flag" is "flags". */
static const char *key_for(json_object *object, const struct lysc_node *snode, char *key,
			   size_t size)
{
	size_t length = 0;

	memset(key, 0, size);
	for (const char *c = snode->name; *c && length < size - sizeof("s"); c++)
		if (*c != '-')
			key[length++] = (char)(c > snode->name && c[-1] == '-' ? toupper(*c) : *c);
	if (snode->nodetype == LYS_LEAFLIST && !ospf6_json_get(object, key))
		key[length] = 's';
	return key;
}

/* An instance's containers are made when they are first read. */
static void make_container(json_object *entry, const char *key)
{
	struct ospf6_sr *sr;

	if (ospf6_json_get(entry, key) || json_object_get_userdata(json_object_get_userdata(entry)))
		return;

	sr = instance_of(entry);
	if (sr && strmatch(key, "computed"))
		ospf6_view_stats(sr, entry);
	else if (sr && strmatch(key, "probes"))
		ospf6_view_oam(sr, entry);
	else if (sr && strmatch(key, "tiLfa"))
		ospf6_view_ti_lfa(sr, entry);
	else if (sr && sr->te && strmatch(key, "teExport"))
		ospf6_view_te_export(sr, ospf6_json_object(entry, key));
}

/* The object that has the leaves of that node. NULL if there is none. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as our module */
static json_object *container_of_leaf(json_object *entry, const struct lysc_node *snode)
{
	json_object *outer;
	char key[64];

	if (snode->nodetype != LYS_CONTAINER)
		return entry;

	outer = container_of_leaf(entry, snode->parent);
	key_for(outer, snode, key, sizeof(key));
	if (outer == entry)
		make_container(entry, key);
	return ospf6_json_get(outer, key);
}

static enum nb_error leaf_get(const struct nb_node *nb_node, const void *entry,
			      struct lyd_node *parent)
{
	const struct lysc_node *snode = nb_node->snode;
	json_object *object = (json_object *)entry, *value;
	bool many = snode->nodetype == LYS_LEAFLIST;
	char key[64];

	if (is_stopped())
		return NB_OK;

	object = container_of_leaf(object, snode->parent);
	value = ospf6_json_get(object, key_for(object, snode, key, sizeof(key)));

	for (size_t i = 0; value && i < (many ? json_object_array_length(value) : 1); i++) {
		json_object *item = many ? json_object_array_get_idx(value, i) : value;

		if (lyd_new_term(parent, snode->module, snode->name, json_object_get_string(item),
				 0, NULL))
			return NB_ERR_RESOURCE;
	}
	if (value)
		json_object_object_del(object, key);
	return NB_OK;
}

static bool view_counter_rows(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	json_object *json = json_object_new_object();
	struct json_object_iter counter;

	ospf6_view_counters(sr, json);
	json_object_object_foreachC(ospf6_json_get(json, "counters"), counter) {
		json_object *row = ospf6_json_row(rows);

		json_object_string_add(row, "reason", counter.key);
		json_object_object_add(row, "count", json_object_get(counter.val));
	}
	json_object_put(json);
	return false;
}

/* The callbacks of a list are not told which it is, so each list has its own. */
#define DEFINE_ROWS(name, ...)                                                                    \
	static const struct rows name = { __VA_ARGS__ };                                          \
	static const void *name##_next(struct nb_cb_get_next_args *args)                          \
	{                                                                                         \
		return next_row(&(name), args);                                                   \
	}                                                                                         \
	static int name##_keys(struct nb_cb_get_keys_args *args)                                  \
	{                                                                                         \
		return row_keys(&(name), args);                                                   \
	}                                                                                         \
	static const void *name##_lookup(struct nb_cb_lookup_entry_args *args)                    \
	{                                                                                         \
		return find_row(&(name), args);                                                   \
	}                                                                                         \
	MACRO_REQUIRE_SEMICOLON()

DEFINE_ROWS(instance_rows, "instances", .keys = { "vrf" });
DEFINE_ROWS(own_locator_rows, "ownLocators", .step = ospf6_view_own_locators, .keys = { "name" });
DEFINE_ROWS(local_sid_rows, "localSids", .step = ospf6_view_local_sids);
DEFINE_ROWS(adjacency_rows, .array = "adjacencies");
DEFINE_ROWS(node_rows, "nodes", .step = ospf6_view_nodes, .keys = { "router", "area" });
DEFINE_ROWS(global_block_rows, .array = "globalBlock");
DEFINE_ROWS(local_block_rows, .array = "localBlock");
DEFINE_ROWS(locator_rows, "locators", .step = ospf6_view_locators);
DEFINE_ROWS(sid_rows, "sids", .step = ospf6_view_sids);
DEFINE_ROWS(route_rows, "routes", .step = ospf6_view_routes, .keys = { "prefix" });
DEFINE_ROWS(nexthop_rows, .array = "nexthops");
DEFINE_ROWS(prefix_sid_rows, "prefixSids", .step = ospf6_view_prefix_sids);
DEFINE_ROWS(adjacency_sid_rows, "adjacencySids", .step = ospf6_view_adj_sids);
DEFINE_ROWS(flex_algo_rows, "flexAlgos", .step = ospf6_view_flex_algos,
	    .keys = { "algorithm", "area" });
DEFINE_ROWS(threshold_rows, "thresholds", .within = "definition");
DEFINE_ROWS(participant_rows, "participants", .step = ospf6_view_participants,
	    .keys = { "router" });
DEFINE_ROWS(repair_rows, "repairs", .step = ospf6_view_repairs);
DEFINE_ROWS(policy_rows, "policies", .step = ospf6_view_policies, .keys = { "color", "endpoint" });
DEFINE_ROWS(candidate_path_rows, "candidatePaths", .keys = { "preference" });
DEFINE_ROWS(segment_list_rows, .array = "segmentLists");
DEFINE_ROWS(event_rows, .array = "history");
DEFINE_ROWS(measured_link_rows, "measuredLinks", .step = ospf6_view_measured_links,
	    .keys = { "interface", "neighbor" });
DEFINE_ROWS(measured_interface_rows, "measuredInterfaces", .step = ospf6_view_measured_interfaces,
	    .keys = { "interface" });
DEFINE_ROWS(problem_rows, "problems", .step = ospf6_view_all_problems);
DEFINE_ROWS(counter_rows, "counterRows", .step = view_counter_rows, .keys = { "reason" });

/* clang-format off */
#define INSTANCE "/frr-ospf6-sr-state:ospf6/instance"

#define ROWS(path, name)                                                                          \
	{ .xpath = INSTANCE path,                                                                 \
	  .cbs = { .get_next = name##_next, .get_keys = name##_keys,                              \
		   .lookup_entry = name##_lookup } }

const struct frr_yang_module_info frr_ospf6_sr_state_info = {
	.name = "frr-ospf6-sr-state",
	/* Only until complete_node() has added the callbacks of the leaves */
	.ignore_cfg_cbs = true,
	.nodes = {
		ROWS("", instance_rows),
		ROWS("/own-locator", own_locator_rows),
		ROWS("/local-sid", local_sid_rows),
		ROWS("/local-sid/adjacency", adjacency_rows),
		ROWS("/node", node_rows),
		ROWS("/node/global-block", global_block_rows),
		ROWS("/node/local-block", local_block_rows),
		ROWS("/locator", locator_rows),
		ROWS("/sid", sid_rows),
		ROWS("/route", route_rows),
		ROWS("/route/nexthop", nexthop_rows),
		ROWS("/prefix-sid", prefix_sid_rows),
		ROWS("/adjacency-sid", adjacency_sid_rows),
		ROWS("/flex-algo", flex_algo_rows),
		ROWS("/flex-algo/definition/threshold", threshold_rows),
		ROWS("/flex-algo/participant", participant_rows),
		ROWS("/repair", repair_rows),
		ROWS("/policy", policy_rows),
		ROWS("/policy/candidate-path", candidate_path_rows),
		ROWS("/policy/candidate-path/segment-list", segment_list_rows),
		ROWS("/policy/event", event_rows),
		ROWS("/measured-link", measured_link_rows),
		ROWS("/measured-interface", measured_interface_rows),
		ROWS("/problem", problem_rows),
		ROWS("/counter", counter_rows),
		{ .xpath = NULL },
	},
};
/* clang-format on */

/* Reads what the budget allows. False on an error. */
static bool run(struct request *request, struct lyd_node **tree)
{
	enum nb_error result;

	request->budget = RUN_BUDGET;
	request->slice = ospf6_slice_begin();
	request->stopped = false;
	request->searching = false;

	*tree = NULL;
	running = request;
	result = nb_oper_iterate_legacy(request->xpath, NULL, 0, NULL, NULL, tree);
	running = NULL;
	return result == NB_OK;
}

static void write_run(struct request *request, struct lyd_node *tree)
{
	if (!request->searching)
		ospf6_state_write(&request->writer, tree);
	lyd_free_all(tree);
}

static bool step_request(struct vty *vty, void *arg)
{
	struct request *request = arg;
	struct lyd_node *tree;
	bool more = run(request, &tree) && request->stopped;

	write_run(request, tree);
	if (!more)
		ospf6_state_write_end(&request->writer);
	return more;
}

static void request_free(void *arg)
{
	struct request *request = arg;

	json_object_put(request->root);
	XFREE(MTYPE_OSPF6_SHOW, request->xpath);
	XFREE(MTYPE_OSPF6_SHOW, request);
}

/* An error, and an answer that fits one run, are left to the command. */
static int on_show_state(struct vty *vty, const char *xpath, LYD_FORMAT format)
{
	struct request *request;
	struct lyd_node *tree;

	if (!strstr(xpath, frr_ospf6_sr_state_info.name))
		return 0;

	request = XCALLOC(MTYPE_OSPF6_SHOW, sizeof(*request));
	request->xpath = XSTRDUP(MTYPE_OSPF6_SHOW, xpath);
	request->root = view_root();
	request->writer.vty = vty;
	request->writer.format = format;
	if (!run(request, &tree) || !request->stopped) {
		lyd_free_all(tree);
		request_free(request);
		return 0;
	}

	write_run(request, tree);
	vty_defer(vty, step_request, request_free, request);
	return 1;
}

static int complete_node(const struct lysc_node *snode, void *arg)
{
	struct nb_node *node = snode->priv;

	if (CHECK_FLAG(snode->nodetype, LYS_LEAF | LYS_LEAFLIST))
		node->cbs.get = leaf_get;
	UNSET_FLAG(node->flags, F_NB_NODE_IGNORE_CFG_CBS);
	return YANG_ITER_CONTINUE;
}

void ospf6_sr_northbound_state_init(void)
{
	yang_snodes_iterate(yang_module_find(frr_ospf6_sr_state_info.name)->info, complete_node, 0,
			    NULL);
	hook_register(nb_cli_show_state, on_show_state);
}
