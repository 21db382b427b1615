// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "show ipv6 ospf6 segment-routing": which views each form has, and their text layout.
 */

#include <zebra.h>

#include "ospf6d/mgmt/list_lsdb.h"
#include "ospf6d/mgmt/list_routes.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/rows.h"
#include "ospf6d/mgmt/views.h"

#include "ospf6d/mgmt/show_clippy.c"
#include "ospf6d/sid/oam.h"
#include "ospf6d/sid/srv6_traffic.h"

/* clang-format off */
static const struct ospf6_column own_locator_columns[] = {
	{ "Name", "name" }, { "Prefix", "prefix" }, { "Algorithm", "algorithm" },
	{ "Metric", "metric" }, { "Anycast", "anycast" }, { "External", "external" },
	{ "uSID", "compressed" }, { "State", "state" }, {},
};

static const struct ospf6_column local_sid_columns[] = {
	{ "SID", "sid" }, { "Behavior", "behavior" }, { "Locator", "locator" },
	{ "State", "state" }, { "Advertised", "advertised" }, { "Held", "held" },
	{ "VRF", "vrf" }, { "Next hop", "nexthop" }, { "Adjacency", "adjacencies" }, {},
};

static const struct ospf6_column traffic_columns[] = {
	{ "SID", "sid" }, { "Behavior", "behavior" }, { "Algorithm", "algorithm" },
	{ "State", "state" }, { "Packets", "traffic.packets" }, { "Bytes", "traffic.bytes" },
	{ "Errors", "traffic.errors" }, { "Probes", "traffic.probes" },
	{ "Adjacency", "adjacencies" }, {},
};

static const struct ospf6_column resting_sid_columns[] = {
	{ "SID", "sid" }, { "Interface", "interface" }, { "Neighbor", "neighbor" },
	{ "Seconds left", "secondsLeft" }, {},
};

static const struct ospf6_column node_columns[] = {
	{ "Router", "router" }, { "Area", "area" }, { "Reachable", "reachable" },
	{ "SRv6", "srv6Capable" }, { "O-flag", "oFlag" }, { "Algorithms", "algorithms" },
	{ "Segs left", "msd.maxSegsLeft" }, { "End pop", "msd.maxEndPop" },
	{ "H.Encaps", "msd.maxHEncaps" }, { "End.D", "msd.maxEndD" }, {},
};

static const struct ospf6_column link_columns[] = {
	{ "Router", "router" }, { "Area", "area" }, { "Interface ID", "interfaceId" },
	{ "Neighbor", "neighborRouterId" }, { "Segs left", "msd.maxSegsLeft" },
	{ "End pop", "msd.maxEndPop" }, { "H.Encaps", "msd.maxHEncaps" },
	{ "End.D", "msd.maxEndD" }, {},
};

static const struct ospf6_column locator_columns[] = {
	{ "Locator", "prefix" }, { "Router", "router" }, { "Area", "area" },
	{ "Type", "routeType" }, { "Algorithm", "algorithm" }, { "Metric", "metric" },
	{ "Options", "prefixOptions" }, { "Tag", "tag" }, { "Forward to", "forwardingAddress" },
	{ "Source", "sources" }, { "Status", "status" }, {},
};

static const struct ospf6_column sid_columns[] = {
	{ "SID", "sid" }, { "Behavior", "behavior" }, { "Router", "router" },
	{ "Neighbor", "neighbor" }, { "Area", "area" }, { "Algorithm", "algorithm" },
	{ "Flags", "flags" }, { "Structure", "structure" }, { "Status", "status" }, {},
};

const struct ospf6_column ospf6_route_columns[] = {
	{ "Locator", "prefix" }, { "Type", "routeType" }, { "Algorithm", "algorithm" },
	{ "Cost", "cost" }, { "Type 2", "type2Cost" }, { "Tag", "tag" },
	{ "Forwarded by", "forwardedBy" }, { "Next hops", "nexthops" }, {},
};

static const struct ospf6_column prefix_columns[] = {
	{ "Prefix", "prefix" }, { "Router", "router" }, { "Area", "area" }, { "LSA", "lsaType" },
	{ "Options", "prefixOptions" }, { "Anycast", "anycast" }, {},
};

static const struct ospf6_column local_label_columns[] = {
	{ "Label", "label" }, { "Algorithm", "algorithm" }, { "Interface", "interface" },
	{ "Neighbor", "neighbor" }, { "Flags", "flags" }, { "Advertised", "advertised" },
	{ "Held", "held" }, {},
};

static const struct ospf6_column mpls_node_columns[] = {
	{ "Router", "router" }, { "Area", "area" }, { "Reachable", "reachable" },
	{ "Algorithms", "algorithms" }, { "Global block", "globalBlock" },
	{ "Local block", "localBlock" }, { "Mapping preference", "mappingServerPreference" }, {},
};

static const struct ospf6_column prefix_sid_columns[] = {
	{ "Prefix", "prefix" }, { "Range", "rangeSize" }, { "Router", "router" },
	{ "Area", "area" }, { "LSA", "lsaType" }, { "Options", "prefixOptions" },
	{ "Algorithm", "algorithm" }, { "Index", "index" }, { "Label", "label" },
	{ "Flags", "flags" }, { "Status", "status" }, {},
};

static const struct ospf6_column adj_sid_columns[] = {
	{ "Router", "router" }, { "Neighbor", "neighbor" }, { "Area", "area" },
	{ "Interface ID", "interfaceId" }, { "Algorithm", "algorithm" }, { "Label", "label" },
	{ "Index", "index" }, { "Flags", "flags" }, { "Status", "status" }, {},
};

static const struct ospf6_column label_route_columns[] = {
	{ "Prefix", "prefix" }, { "Algorithm", "algorithm" }, { "Index", "index" },
	{ "Label", "label" }, { "Type", "routeType" }, { "Cost", "cost" },
	{ "Type 2", "type2Cost" }, { "Status", "status" }, { "Next hops", "nexthops" }, {},
};
/* clang-format on */

static void write_settings(struct vty *vty, json_object *json)
{
	ospf6_output_tree(vty, json, 1);
}

static void write_problem(struct vty *vty, json_object *row)
{
	vty_out(vty, " %s.\n   %s\n", json_object_get_string(ospf6_json_get(row, "problem")),
		json_object_get_string(ospf6_json_get(row, "remedy")));
}

static void write_counters(struct vty *vty, json_object *counters)
{
	for (int fault = OSPF6_FAULT_NONE + 1; fault < OSPF6_FAULT_COUNT; fault++)
		vty_out(vty, " %10s  %s\n",
			json_object_get_string(ospf6_json_get(counters,
								      ospf6_fault_key(fault))),
			ospf6_fault_text(fault));
}

/* A list; or else a short view, whose member "key" or whole is written by its own function */
struct section {
	const char *form;
	const char *title;
	struct ospf6_list list;

	void (*view)(struct ospf6_sr *sr, json_object *json);
	void (*write)(struct vty *vty, json_object *json);
	const char *key;
};

static const struct section srv6_sections[] = {
	{ "", "SRv6", .view = ospf6_view_settings, write_settings },
	{ "", "Locators", { "ownLocators", ospf6_view_own_locators, own_locator_columns } },
	{ "", "Local SIDs", { "localSids", ospf6_view_local_sids, local_sid_columns } },
	{ "", "Problems", { "problems", ospf6_view_problems, .write_row = write_problem } },
	{ "node", "Routers", { "nodes", ospf6_view_nodes, node_columns } },
	{ "node", "Links with their own MSD", { "links", ospf6_view_links, link_columns } },
	{ "locator", "Advertised locators", { "locators", ospf6_view_locators, locator_columns } },
	{ "sid", "Local SIDs", { "localSids", ospf6_view_local_sids, local_sid_columns } },
	{ "sid", "Resting values",
	  { "restingSids", ospf6_view_resting_sids, resting_sid_columns } },
	{ "sid", "Advertised SIDs", { "sids", ospf6_view_sids, sid_columns } },
	{ "traffic", "Local SIDs", { "localSids", ospf6_view_local_sids, traffic_columns } },
	{ "traffic", "Pings and traceroutes to them", .view = ospf6_view_oam, write_settings,
	  "probes" },
	{ "route", "Locator routes", { "routes", ospf6_view_routes, ospf6_route_columns } },
	{ "prefix", "Anycast and node prefixes",
	  { "prefixes", ospf6_view_prefixes, prefix_columns } },
	{ "counters", "Ignored, by reason", .view = ospf6_view_counters, write_counters,
	  "counters" },
	{ "counters", "Computed so far", .view = ospf6_view_stats, write_settings, "computed" },
	{},
};

static const struct section mpls_sections[] = {
	{ "", "SR-MPLS", .view = ospf6_view_mpls_settings, write_settings },
	{ "", "Local Adj-SIDs",
	  { "localAdjacencySids", ospf6_view_local_labels, local_label_columns } },
	{ "", "Problems", { "problems", ospf6_view_mpls_problems, .write_row = write_problem } },
	{ "node", "Routers", { "nodes", ospf6_view_nodes, mpls_node_columns } },
	{ "prefix-sid", "Advertised Prefix-SIDs",
	  { "prefixSids", ospf6_view_prefix_sids, prefix_sid_columns } },
	{ "adjacency-sid", "Advertised Adj-SIDs",
	  { "adjacencySids", ospf6_view_adj_sids, adj_sid_columns } },
	{ "route", "Label-switched paths",
	  { "routes", ospf6_view_label_routes, label_route_columns } },
	{ "counters", "Ignored, by reason", .view = ospf6_view_counters, write_counters,
	  "counters" },
	{ "counters", "Computed so far", .view = ospf6_view_stats, write_settings, "computed" },
	{},
};

struct request {
	const char *form;
	struct ospf6_walk start;
};

static void write_view(struct vty *vty, struct ospf6_sr *sr, const struct section *section)
{
	json_object *json = json_object_new_object();

	section->view(sr, json);
	section->write(vty, section->key ? ospf6_json_get(json, section->key) : json);
	json_object_put(json);
}

bool ospf6_sr_show_is_enabled(struct vty *vty, json_object *json, bool enabled, const char *name,
			      const char *keyword)
{
	if (json)
		json_object_boolean_add(json, "enabled", enabled);
	else if (!enabled)
		vty_out(vty,
			"%s is not enabled. Configure 'segment-routing %s' under 'router ospf6'.\n",
			name, keyword);
	return enabled;
}

static void show_form(struct vty *vty, struct ospf6_sr *sr, json_object *json,
		      const struct section *section, const struct request *request)
{
	for (; section->form; section++) {
		if (!strmatch(section->form, request->form ? request->form : ""))
			continue;

		if (!json)
			vty_out(vty, "%s:\n", section->title);
		if (section->list.step)
			ospf6_show_list(vty, sr, json, &section->list, &request->start);
		else if (json)
			section->view(sr, json);
		else
			write_view(vty, sr, section);
		if (!json)
			vty_out(vty, "\n");
	}
}

static void show_srv6(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *request)
{
	if (ospf6_sr_show_is_enabled(vty, json, ospf6->sr && ospf6->sr->config.srv6, "SRv6",
				     "srv6"))
		show_form(vty, ospf6->sr, json, srv6_sections, request);
}

static void show_mpls(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *request)
{
	bool enabled = ospf6->sr && ospf6->sr->config.mpls.enabled;

	if (ospf6_sr_show_is_enabled(vty, json, enabled, "SR-MPLS", "mpls"))
		show_form(vty, ospf6->sr, json, mpls_sections, request);
}

int ospf6_sr_show_instances(struct vty *vty, const char *vrf, bool use_json,
			    void (*show)(struct vty *, struct ospf6 *, json_object *, void *),
			    void *arg)
{
	json_object *json = use_json ? json_object_new_object() : NULL;
	struct ospf6 *ospf6 = ospf6_lookup_by_vrf_name(vrf ? vrf : VRF_DEFAULT_NAME);
	struct listnode *node;

	if (vrf && strmatch(vrf, "all")) {
		for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6)) {
			if (!json)
				vty_out(vty, "VRF %s\n", ospf6->name);
			show(vty, ospf6, json ? ospf6_json_object(json, ospf6->name) : NULL, arg);
		}
	} else if (ospf6) {
		show(vty, ospf6, json, arg);
	} else if (!json) {
		vty_out(vty, "%% OSPFv3 instance not found\n");
	}
	return json ? vty_json(vty, json) : CMD_SUCCESS;
}

DEFPY (show_ospf6_srv6,
       show_ospf6_srv6_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] segment-routing srv6 [<\
	node$form [{router A.B.C.D$router|algorithm (0-255)$algorithm}]\
	|<locator|sid|route>$form [{router A.B.C.D$router|prefix X:X::X:X/M$prefix\
		|algorithm (0-255)$algorithm}]\
	|prefix$form [{router A.B.C.D$router|prefix X:X::X:X/M$prefix}]\
	|traffic$form [{prefix X:X::X:X/M$prefix|algorithm (0-255)$algorithm}]\
	|counters$form\
	>] [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       SR_STR
       OSPF6_SRV6_STR
       "Routers and their capabilities\n"
       OSPF6_FILTER_ROUTER_STR
       OSPF6_FILTER_ALGORITHM_STR
       "Advertised locators\n"
       "Local and advertised SIDs\n"
       "Routes to locators\n"
       OSPF6_FILTER_ROUTER_STR
       OSPF6_FILTER_PREFIX_STR
       OSPF6_FILTER_ALGORITHM_STR
       "Prefixes with the anycast or the node attribute\n"
       OSPF6_FILTER_ROUTER_STR
       OSPF6_FILTER_PREFIX_STR
       "The packets that each local SID has handled\n"
       OSPF6_FILTER_PREFIX_STR
       OSPF6_FILTER_ALGORITHM_STR
       "What was ignored, by reason\n"
       JSON_STR)
{
	struct request request = { .form = form };

	request.start.filter = ospf6_filter_of(router_str ? &router : NULL,
					       prefix_str ? prefix : NULL,
					       algorithm_str ? algorithm : -1);
	return ospf6_sr_show_instances(vty, vrf, json, show_srv6, &request);
}

DEFPY (show_ospf6_mpls,
       show_ospf6_mpls_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] segment-routing mpls [<\
	<node|adjacency-sid>$form [{router A.B.C.D$router|algorithm (0-255)$algorithm}]\
	|prefix-sid$form [{router A.B.C.D$router|prefix X:X::X:X/M$prefix\
		|algorithm (0-255)$algorithm}]\
	|route$form [{prefix X:X::X:X/M$prefix|algorithm (0-255)$algorithm}]\
	|counters$form\
	>] [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       SR_STR
       OSPF6_MPLS_STR
       "Routers and their label blocks\n"
       "Advertised Adj-SIDs\n"
       OSPF6_FILTER_ROUTER_STR
       OSPF6_FILTER_ALGORITHM_STR
       "Advertised Prefix-SIDs and ranges\n"
       OSPF6_FILTER_ROUTER_STR
       OSPF6_FILTER_PREFIX_STR
       OSPF6_FILTER_ALGORITHM_STR
       "The labels of the prefixes, and their next hops\n"
       OSPF6_FILTER_PREFIX_STR
       OSPF6_FILTER_ALGORITHM_STR
       "What was ignored, by reason\n"
       JSON_STR)
{
	struct request request = { .form = form };

	request.start.filter = ospf6_filter_of(router_str ? &router : NULL,
					       prefix_str ? prefix : NULL,
					       algorithm_str ? algorithm : -1);
	return ospf6_sr_show_instances(vty, vrf, json, show_mpls, &request);
}

struct ospf6_sr *ospf6_sr_of_command(struct vty *vty, const char *vrf)
{
	struct ospf6 *ospf6 = ospf6_lookup_by_vrf_name(vrf ? vrf : VRF_DEFAULT_NAME);

	if (!ospf6 || !ospf6->sr)
		vty_out(vty, "%% Segment routing is not enabled\n");
	return ospf6 ? ospf6->sr : NULL;
}

DEFPY (clear_ospf6_srv6_traffic,
       clear_ospf6_srv6_traffic_cmd,
       "clear ipv6 ospf6 [vrf NAME$vrf] segment-routing srv6 traffic [X:X::X:X$sid]",
       CLEAR_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       SR_STR
       OSPF6_SRV6_STR
       "Count the packets of the local SIDs from zero\n"
       "Only those of this SID\n")
{
	struct ospf6_sr *sr = ospf6_sr_of_command(vty, vrf);

	if (!sr)
		return CMD_WARNING;
	if (!ospf6_sid_traffic_clear(sr, sid_str ? &sid : NULL)) {
		vty_out(vty, "%% %s is no local SID\n", sid_str);
		return CMD_WARNING;
	}
	if (!sid_str && sr->oam)
		memset(&sr->oam->counters, 0, sizeof(sr->oam->counters));
	return CMD_SUCCESS;
}

void ospf6_sr_show_init(void)
{
	ospf6_list_lsdb_init();
	ospf6_list_routes_init();
	ospf6_list_spf_init();
	install_element(VIEW_NODE, &show_ospf6_srv6_cmd);
	install_element(VIEW_NODE, &show_ospf6_mpls_cmd);
	install_element(ENABLE_NODE, &clear_ospf6_srv6_traffic_cmd);
}
