// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "show ipv6 ospf6 fast-reroute": the repairs, the share of routes that have them, and the
 * state of microloop avoidance.
 */

#include <zebra.h>

#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/rows.h"
#include "ospf6d/mgmt/views.h"
#include "ospf6d/protect/microloop.h"
#include "ospf6d/protect/switchover.h"
#include "ospf6d/protect/tilfa.h"

#include "ospf6d/mgmt/repair_show_clippy.c"

struct request {
	bool summary_only;
	struct ospf6_walk start;
};

static const struct {
	const char *key;
	const char *text;
} obstacles[OSPF6_OBSTACLE_COUNT] = {
	[OSPF6_OBSTACLE_NOT_CONFIGURED] = { "notConfigured", "TI-LFA is off on the interface" },
	[OSPF6_OBSTACLE_NO_ROUTER] = { "noRouter", "the next hop is no router of the area" },
	[OSPF6_OBSTACLE_NO_PATH] = { "noPath", "there is no other path" },
	[OSPF6_OBSTACLE_NO_SIDS] = { "noSids", "routers on the other path lack the SIDs" },
	[OSPF6_OBSTACLE_MSD] = { "tooManySegments", "the repair would exceed an MSD" },
	[OSPF6_OBSTACLE_PENDING] = { "pending", "the repair is not computed yet" },
};

/* clang-format off */
static const struct ospf6_column repair_columns[] = {
	{ "Destination", "destination" }, { "Label", "label" }, { "Algorithm", "algorithm" },
	{ "Next hop", "nexthop.address" }, { "Interface", "nexthop.interface" },
	{ "On loss of", "lossOf" }, { "Avoids", "avoids" }, { "Repair via", "via.address" },
	{ "Interface", "via.interface" }, { "SIDs", "sidCount" }, { "Segments", "segments" },
	{ "Labels", "labels" }, { "In use", "active" }, { "Switched by", "switchedBy" },
	{ "Unprotected because", "reasonText" }, {},
};

static const struct ospf6_column watch_columns[] = {
	{ "Area", "area" }, { "Algorithm", "algorithm" }, { "State", "state" },
	{ "Left (ms)", "remainingMsec" }, {},
};

static const struct ospf6_column detour_columns[] = {
	{ "Destination", "destination" }, { "Label", "label" }, { "Algorithm", "algorithm" },
	{ "Via", "via.address" }, { "Interface", "via.interface" }, { "SIDs", "sidCount" },
	{ "Segments", "segments" }, { "Labels", "labels" }, {},
};
/* clang-format on */

static void add_nexthop(struct ospf6_sr *sr, json_object *row, const char *key,
			const struct ospf6_sr_nexthop *nexthop)
{
	json_object *json = ospf6_json_object(row, key);

	json_object_string_addf(json, "address", "%pI6", &nexthop->address);
	json_object_string_add(json, "interface",
			       ifindex2ifname(nexthop->ifindex, sr->ospf6->vrf_id));
}

static void add_repair(struct ospf6_sr *sr, json_object *row, const struct ospf6_repair *repair)
{
	json_object *items;

	add_nexthop(sr, row, "via", &repair->nexthop);
	json_object_int_add(row, "sidCount", repair->sid_count);
	items = ospf6_json_array(row, repair->mpls ? "labels" : "segments");
	for (size_t i = 0; i < repair->segment_count; i++)
		json_array_string_addf(items, "%pI6", &repair->segments[i]);
	if (!IN6_IS_ADDR_UNSPECIFIED(&repair->ipv4_last))
		json_object_string_addf(row, "ipv4LastSegment", "%pI6", &repair->ipv4_last);
	for (size_t i = 0; i < repair->label_count; i++)
		json_object_array_add(items, json_object_new_int64(repair->labels[i]));
}

static void add_destination(json_object *row, const struct ospf6_protected_route *route)
{
	mpls_label_t label = ospf6_key_label(&route->prefix);
	bool of_adjacency = route->layer == OSPF6_SR_LAYER_SID;

	if (!of_adjacency)
		json_object_string_addf(row, "destination", "%pFX", &route->destination);
	else if (label == MPLS_INVALID_LABEL)
		json_object_string_addf(row, "destination", "%pI6", &route->sid);
	else
		json_object_string_addf(row, "destination", "%pI4", &route->neighbor);

	if (label == MPLS_INVALID_LABEL) {
		json_object_string_add(row, "kind", of_adjacency ? "endX" : "route");
		return;
	}
	json_object_string_add(row, "kind", of_adjacency ? "adjacencySid" : "prefixSid");
	json_object_int_add(row, "label", label);
}

static void add_scope(json_object *row, unsigned int scope)
{
	json_object *avoids = ospf6_json_array(row, "avoids");

	json_array_string_add(avoids, "link");
	if (scope & PATH_FAILS_LAN)
		json_array_string_add(avoids, "lan");
	if (scope & PATH_FAILS_NODE)
		json_array_string_add(avoids, "node");
	if (scope & PATH_FAILS_SRLG)
		json_array_string_add(avoids, "srlg");
}

static void add_plan(struct ospf6_sr *sr, json_object *row,
		     const struct ospf6_protected_route *route,
		     const struct ospf6_protected_hop *hop, enum ospf6_loss loss)
{
	const struct ospf6_plan *plan = &hop->plans[loss];

	add_destination(row, route);
	json_object_int_add(row, "algorithm", route->algorithm);
	add_nexthop(sr, row, "nexthop", &hop->nexthop);
	if (hop->plans[OSPF6_LOSS_NEIGHBOR].repair)
		json_object_string_add(row, "lossOf",
				       loss == OSPF6_LOSS_CARRIER ? "carrier" : "neighbor");

	json_object_boolean_add(row, "protected", plan->repair);
	if (!plan->repair) {
		json_object_string_add(row, "reason", obstacles[hop->obstacle].key);
		json_object_string_add(row, "reasonText", obstacles[hop->obstacle].text);
		return;
	}
	add_scope(row, plan->repair->scope);
	add_repair(sr, row, plan->repair);
	json_object_boolean_add(row, "active",
				route->active && hop->loss != OSPF6_LOSS_NONE &&
					ospf6_protected_hop_plan(hop, hop->loss) == plan);
	json_object_string_add(row, "switchedBy",
			       ospf6_switchover_is_by_kernel(route, hop) &&
					       plan == &hop->plans[OSPF6_LOSS_CARRIER]
				       ? "kernel"
				       : "ospf6d");
}

/* The place has the prefix of the next route. */
bool ospf6_view_repairs(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_protected_routes_head *routes = &sr->tilfa->routes;
	struct ospf6_protected_route key = { .prefix = walk->place.prefix }, *route;
	bool passes;

	route = walk->place.started ? ospf6_protected_routes_find_gteq(routes, &key)
				    : ospf6_protected_routes_first(routes);
	if (!route)
		return false;

	passes = ospf6_filter_prefix(&walk->filter, &route->destination) &&
		 ospf6_filter_algorithm(&walk->filter, route->algorithm);
	for (size_t i = 0; passes && i < route->hop_count; i++) {
		const struct ospf6_protected_hop *hop = &route->hops[i];

		add_plan(sr, ospf6_json_row(rows), route, hop, OSPF6_LOSS_CARRIER);
		if (hop->plans[OSPF6_LOSS_NEIGHBOR].repair)
			add_plan(sr, ospf6_json_row(rows), route, hop, OSPF6_LOSS_NEIGHBOR);
	}

	route = ospf6_protected_routes_next(routes, route);
	if (route)
		walk->place = (struct ospf6_place){ .started = true, .prefix = route->prefix };
	return route;
}

/* A route counts as protected if each of its next hops has a repair for losing the carrier. */
static void count_routes(struct ospf6_sr *sr, json_object *json, bool of_sids)
{
	size_t unprotected[OSPF6_OBSTACLE_COUNT] = {}, total = 0, protected = 0, active = 0;
	struct ospf6_protected_route *route;

	frr_each (ospf6_protected_routes, &sr->tilfa->routes, route) {
		size_t i = 0;

		if (of_sids != (route->layer == OSPF6_SR_LAYER_SID))
			continue;
		while (i < route->hop_count && route->hops[i].plans[OSPF6_LOSS_CARRIER].repair)
			i++;
		total++;
		active += route->active;
		if (route->has_moved)
			unprotected[OSPF6_OBSTACLE_PENDING]++;
		else if (i == route->hop_count)
			protected++;
		else
			unprotected[route->hops[i].obstacle]++;
	}

	json_object_int_add(json, "total", (int64_t)total);
	json_object_int_add(json, "protected", (int64_t) protected);
	if (total)
		json_object_int_add(json, "protectedPercent", (int64_t)(100 * protected / total));
	json_object_int_add(json, "onRepair", (int64_t)active);
	json = ospf6_json_object(json, "unprotected");
	for (int obstacle = 0; obstacle < OSPF6_OBSTACLE_COUNT; obstacle++)
		json_object_int_add(json, obstacles[obstacle].key, (int64_t)unprotected[obstacle]);
}

json_object *ospf6_view_ti_lfa(struct ospf6_sr *sr, json_object *parent)
{
	json_object *json = ospf6_json_object(parent, "tiLfa");
	const struct ospf6_tilfa *tilfa = sr->tilfa;

	json_object_boolean_add(json, "enabled", ospf6_tilfa_is_configured(sr));
	if (!ospf6_tilfa_is_configured(sr))
		return json;

	json_object_boolean_add(json, "upToDate", !tilfa->outdated && !tilfa->job);
	count_routes(sr, ospf6_json_object(json, "routes"), false);
	count_routes(sr, ospf6_json_object(json, "adjacencySids"), true);
	json_object_int_add(json, "slices", (int64_t)tilfa->slices);
	json_object_int_add(json, "partialRuns", (int64_t)tilfa->partial_runs);
	json_object_int_add(json, "longestSliceUsec", tilfa->longest_slice_usec);
	json_object_int_add(json, "activations", (int64_t)tilfa->activations);
	if (tilfa->activations) {
		json_object *last = ospf6_json_object(json, "lastActivation");

		json_object_int_add(last, "routes", (int64_t)tilfa->last_activated_routes);
		json_object_int_add(last, "durationUsec", tilfa->last_activation_usec);
	}
	return json;
}

static json_object *view_microloop(struct ospf6_sr *sr, json_object *parent)
{
	json_object *json = ospf6_json_object(parent, "microloopAvoidance");

	json_object_boolean_add(json, "enabled", ospf6_microloop_msec(sr));
	if (ospf6_microloop_msec(sr)) {
		json_object_int_add(json, "delayMsec", ospf6_microloop_msec(sr));
		json_object_int_add(json, "started", (int64_t)sr->microloop->started);
		json_object_int_add(json, "endedEarly", (int64_t)sr->microloop->ended_early);
	}
	return json;
}

static bool view_watches(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	static const char *const states[] = {
		[OSPF6_WATCH_CALM] = "calm",
		[OSPF6_WATCH_AVOIDING] = "avoiding",
		[OSPF6_WATCH_UNSETTLED] = "unsettled",
	};
	struct ospf6_watch *watch;

	frr_each (ospf6_watches, &sr->microloop->watches, watch) {
		json_object *row = ospf6_json_row(rows);

		json_object_string_addf(row, "area", "%pI4", &watch->area->area_id);
		json_object_int_add(row, "algorithm", watch->algorithm);
		json_object_string_add(row, "state", states[watch->state]);
		if (watch->t_end)
			json_object_int_add(row, "remainingMsec",
					    (int64_t)event_timer_remain_msec(watch->t_end));
	}
	return false;
}

static bool view_detours(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_detours_head *detours = &sr->microloop->detours;
	struct ospf6_detour key = { .prefix = walk->place.prefix }, *detour;

	detour = walk->place.started ? ospf6_detours_find_gteq(detours, &key)
				     : ospf6_detours_first(detours);
	if (!detour)
		return false;

	if (ospf6_filter_prefix(&walk->filter, &detour->destination) &&
	    ospf6_filter_algorithm(&walk->filter, detour->watch->algorithm)) {
		json_object *row = ospf6_json_row(rows);

		json_object_string_addf(row, "destination", "%pFX", &detour->destination);
		if (detour->prefix.family != AF_INET6)
			json_object_int_add(row, "label", ospf6_key_label(&detour->prefix));
		json_object_int_add(row, "algorithm", detour->watch->algorithm);
		if (detour->repair)
			add_repair(sr, row, detour->repair);
	}

	detour = ospf6_detours_next(detours, detour);
	if (detour)
		walk->place = (struct ospf6_place){ .started = true, .prefix = detour->prefix };
	return detour;
}

static void show_state(struct vty *vty, struct ospf6_sr *sr, json_object *json, const char *title,
		       json_object *(*view)(struct ospf6_sr *sr, json_object *parent))
{
	json_object *parent = json ? json : json_object_new_object();
	json_object *content = view(sr, parent);

	if (json)
		return;

	vty_out(vty, "%s:\n", title);
	ospf6_output_tree(vty, content, 1);
	vty_out(vty, "\n");
	json_object_put(parent);
}

static void show_table(struct vty *vty, struct ospf6_sr *sr, json_object *json, const char *title,
		       const struct ospf6_list *list, const struct request *request)
{
	if (!json)
		vty_out(vty, "%s:\n", title);
	ospf6_show_list(vty, sr, json, list, &request->start);
	if (!json)
		vty_out(vty, "\n");
}

static void show_all(struct vty *vty, struct ospf6_sr *sr, json_object *json,
		     const struct request *request)
{
	static const struct ospf6_list watches = { "planes", view_watches, watch_columns };
	static const struct ospf6_list repairs = { "repairs", ospf6_view_repairs, repair_columns };
	static const struct ospf6_list detours = { "explicitPaths", view_detours, detour_columns };
	const struct ospf6_filter *filter = &request->start.filter;
	bool with_microloops = json || ospf6_microloop_msec(sr);

	if (!filter->by_prefix && !filter->by_algorithm) {
		show_state(vty, sr, json, "TI-LFA", ospf6_view_ti_lfa);
		show_state(vty, sr, json, "Microloop avoidance", view_microloop);
		if (with_microloops)
			show_table(vty, sr, json, "Planes", &watches, request);
	}
	if (request->summary_only)
		return;

	show_table(vty, sr, json, "Repairs", &repairs, request);
	if (with_microloops)
		show_table(vty, sr, json, "Explicit paths", &detours, request);
}

static void show_instance(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *request)
{
	bool enabled = ospf6->sr && ospf6_sr_has_data_plane(&ospf6->sr->config);

	if (ospf6_sr_show_is_enabled(vty, json, enabled, "Segment routing", "<srv6|mpls>") &&
	    enabled)
		show_all(vty, ospf6->sr, json, request);
}

DEFPY (show_ospf6_fast_reroute,
       show_ospf6_fast_reroute_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] fast-reroute [<summary$summary|X:X::X:X/M$route|{prefix X:X::X:X/M$prefix|algorithm (0-255)$algorithm}>] [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       "TI-LFA and microloop avoidance\n"
       "Only the share of routes that are protected, and the state\n"
       "Only this route\n"
       OSPF6_FILTER_PREFIX_STR
       OSPF6_FILTER_ALGORITHM_STR
       JSON_STR)
{
	struct request request = { .summary_only = summary };

	if (route_str)
		prefix = route;
	request.start.filter = ospf6_filter_of(NULL, route_str || prefix_str ? prefix : NULL,
					       algorithm_str ? algorithm : -1);
	request.start.filter.is_exact = route_str;
	return ospf6_sr_show_instances(vty, vrf, json, show_instance, &request);
}

void ospf6_repair_show_init(void)
{
	install_element(VIEW_NODE, &show_ospf6_fast_reroute_cmd);
}
