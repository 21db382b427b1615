// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Operational state for the northbound, read from the JSON of the show commands so that
 * the two cannot differ. Each list entry is a JSON object.
 */

#include <zebra.h>

#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/views.h"

typedef void (*view_function)(struct ospf6_sr *sr, struct json_object *json);

/* A list of the module */
struct rows {
	/* The array, NULL for the instances; and the object that it is in, if not the parent */
	const char *array;
	const char *within;

	/* Adds the array to an instance's entry, once a request gets there. */
	view_function view;

	/* By default the row's position. The northbound cannot be asked for a keyless list. */
	const char *keys[2];
};

static void forget_rows(struct event *event)
{
	json_object_put(EVENT_ARG(event));
}

/* Without "lookup_next" the northbound never yields, so the rows have to last for one event. */
static json_object *view_instances(void)
{
	json_object *rows = json_object_new_array();
	struct listnode *node;
	struct ospf6 *ospf6;

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6))
		if (ospf6->sr)
			json_object_string_add(ospf6_json_row(rows), "vrf", ospf6->name);
	event_add_event(master, forget_rows, rows, 0, NULL);
	return rows;
}

static const char *text_of(const void *entry, const char *key)
{
	return json_object_get_string(ospf6_json_get((json_object *)entry, key));
}

static json_object *viewed(const void *entry, const char *key, view_function view)
{
	json_object *json = (json_object *)entry;

	if (view && !ospf6_json_get(json, key))
		view(ospf6_lookup_by_vrf_name(text_of(entry, "vrf"))->sr, json);
	return ospf6_json_get(json, key);
}

/* Also numbers the rows, and links each to the next. */
static json_object *first_row(const struct rows *rows, const void *parent)
{
	json_object *array, *first = NULL;

	if (rows->within)
		parent = ospf6_json_get((json_object *)parent, rows->within);
	array = rows->array ? viewed(parent, rows->array, rows->view) : view_instances();

	for (size_t i = array ? json_object_array_length(array) : 0; i > 0; i--) {
		json_object *row = json_object_array_get_idx(array, i - 1);

		json_object_int_add(row, "position", (int64_t)i);
		json_object_set_userdata(row, first, NULL);
		first = row;
	}
	return first;
}

static const void *next_row(const struct rows *rows, struct nb_cb_get_next_args *args)
{
	if (args->list_entry)
		return json_object_get_userdata((json_object *)args->list_entry);
	return first_row(rows, args->parent_list_entry);
}

static const char *key_of(const struct rows *rows, const void *row, size_t which)
{
	return text_of(row, rows->keys[which] ? rows->keys[which] : "position");
}

static int row_keys(const struct rows *rows, struct nb_cb_get_keys_args *args)
{
	args->keys->num = rows->keys[1] ? 2 : 1;
	for (size_t i = 0; i < args->keys->num; i++)
		strlcpy(args->keys->key[i], key_of(rows, args->list_entry, i),
			sizeof(args->keys->key[i]));
	return NB_OK;
}

static const void *find_row(const struct rows *rows, struct nb_cb_lookup_entry_args *args)
{
	json_object *row = first_row(rows, args->parent_list_entry);

	for (; row; row = json_object_get_userdata(row))
		if (strmatch(key_of(rows, row, 0), args->keys->key[0]) &&
		    (!rows->keys[1] || strmatch(key_of(rows, row, 1), args->keys->key[1])))
			break;
	return row;
}

/* The leaf "route-type" is the member "routeType", and the leaf-list "flag" is "flags". */
static json_object *member_for(json_object *object, const struct lysc_node *snode)
{
	char key[64] = "";
	size_t length = 0;

	for (const char *c = snode->name; *c && length < sizeof(key) - sizeof("s"); c++)
		if (*c != '-')
			key[length++] = (char)(c > snode->name && c[-1] == '-' ? toupper(*c) : *c);
	if (snode->nodetype == LYS_LEAFLIST && !ospf6_json_get(object, key))
		key[length] = 's';
	return ospf6_json_get(object, key);
}

static enum nb_error leaf_get(const struct nb_node *nb_node, const void *entry,
			      struct lyd_node *parent)
{
	const struct lysc_node *snode = nb_node->snode;
	json_object *value = (json_object *)entry;
	bool many = snode->nodetype == LYS_LEAFLIST;

	if (strmatch(snode->parent->name, "computed"))
		viewed(entry, "computed", ospf6_view_stats);
	if (snode->parent->nodetype == LYS_CONTAINER)
		value = member_for(value, snode->parent);
	value = member_for(value, snode);

	for (size_t i = 0; value && i < (many ? json_object_array_length(value) : 1); i++) {
		json_object *item = many ? json_object_array_get_idx(value, i) : value;

		if (lyd_new_term(parent, snode->module, snode->name, json_object_get_string(item),
				 0, NULL))
			return NB_ERR_RESOURCE;
	}
	return NB_OK;
}

static void view_counter_rows(struct ospf6_sr *sr, json_object *json)
{
	json_object *rows = ospf6_json_array(json, "counterRows");
	struct json_object_iter counter;

	ospf6_view_counters(sr, json);
	json_object_object_foreachC(ospf6_json_get(json, "counters"), counter) {
		json_object *row = ospf6_json_row(rows);

		json_object_string_add(row, "reason", counter.key);
		json_object_object_add(row, "count", json_object_get(counter.val));
	}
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

DEFINE_ROWS(instance_rows, .keys = { "vrf" });
DEFINE_ROWS(own_locator_rows, "ownLocators", .view = ospf6_view_own_locators, .keys = { "name" });
DEFINE_ROWS(local_sid_rows, "localSids", .view = ospf6_view_local_sids);
DEFINE_ROWS(adjacency_rows, .array = "adjacencies");
DEFINE_ROWS(node_rows, "nodes", .view = ospf6_view_nodes, .keys = { "router", "area" });
DEFINE_ROWS(global_block_rows, .array = "globalBlock");
DEFINE_ROWS(local_block_rows, .array = "localBlock");
DEFINE_ROWS(locator_rows, "locators", .view = ospf6_view_locators);
DEFINE_ROWS(sid_rows, "sids", .view = ospf6_view_sids);
DEFINE_ROWS(route_rows, "routes", .view = ospf6_view_routes, .keys = { "prefix" });
DEFINE_ROWS(nexthop_rows, .array = "nexthops");
DEFINE_ROWS(prefix_sid_rows, "prefixSids", .view = ospf6_view_prefix_sids);
DEFINE_ROWS(adjacency_sid_rows, "adjacencySids", .view = ospf6_view_adj_sids);
DEFINE_ROWS(flex_algo_rows, "flexAlgos", .view = ospf6_view_flex_algos,
	    .keys = { "algorithm", "area" });
DEFINE_ROWS(threshold_rows, "thresholds", .within = "definition");
DEFINE_ROWS(participant_rows, "participants", .keys = { "router" });
DEFINE_ROWS(counter_rows, "counterRows", .view = view_counter_rows, .keys = { "reason" });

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
		ROWS("/counter", counter_rows),
		{ .xpath = NULL },
	},
};
/* clang-format on */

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
}
