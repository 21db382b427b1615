// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "show ipv6 ospf6 segment-routing": which views each form has, and their text layout.
 */

#include <zebra.h>

#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/views.h"

#include "ospf6d/mgmt/show_clippy.c"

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

static void write_problems(struct vty *vty, json_object *problems)
{
	if (!json_object_array_length(problems))
		vty_out(vty, " None\n");

	for (size_t i = 0; i < json_object_array_length(problems); i++) {
		json_object *row = json_object_array_get_idx(problems, i);

		vty_out(vty, " %s.\n   %s\n",
			json_object_get_string(ospf6_json_get(row, "problem")),
			json_object_get_string(ospf6_json_get(row, "remedy")));
	}
}

static void write_counters(struct vty *vty, json_object *counters)
{
	for (int fault = OSPF6_FAULT_NONE + 1; fault < OSPF6_FAULT_COUNT; fault++)
		vty_out(vty, " %10s  %s\n",
			json_object_get_string(ospf6_json_get(counters,
								      ospf6_fault_key(fault))),
			ospf6_fault_text(fault));
}

/* A view is written as a table of the array under "key", or by a function of its own. */
struct section {
	const char *form;
	const char *title;
	void (*view)(struct ospf6_sr *sr, json_object *json);
	const char *key;
	const struct ospf6_column *columns;
	void (*write)(struct vty *vty, json_object *json);
};

static const struct section srv6_sections[] = {
	{ "", "SRv6", ospf6_view_settings, .write = write_settings },
	{ "", "Locators", ospf6_view_own_locators, "ownLocators", .columns = own_locator_columns },
	{ "", "Local SIDs", ospf6_view_local_sids, "localSids", .columns = local_sid_columns },
	{ "", "Problems", ospf6_view_problems, "problems", .write = write_problems },
	{ "node", "Routers", ospf6_view_nodes, "nodes", .columns = node_columns },
	{ "node", "Links with their own MSD", ospf6_view_links, "links", .columns = link_columns },
	{ "locator", "Advertised locators", ospf6_view_locators, "locators",
	  .columns = locator_columns },
	{ "sid", "Local SIDs", ospf6_view_local_sids, "localSids", .columns = local_sid_columns },
	{ "sid", "Resting values", ospf6_view_resting_sids, "restingSids",
	  .columns = resting_sid_columns },
	{ "sid", "Advertised SIDs", ospf6_view_sids, "sids", .columns = sid_columns },
	{ "route", "Locator routes", ospf6_view_routes, "routes", .columns = ospf6_route_columns },
	{ "prefix", "Anycast and node prefixes", ospf6_view_prefixes, "prefixes",
	  .columns = prefix_columns },
	{ "counters", "Ignored, by reason", ospf6_view_counters, "counters",
	  .write = write_counters },
	{ "counters", "Computed so far", ospf6_view_stats, "computed", .write = write_settings },
	{},
};

static const struct section mpls_sections[] = {
	{ "", "SR-MPLS", ospf6_view_mpls_settings, .write = write_settings },
	{ "", "Local Adj-SIDs", ospf6_view_local_labels, "localAdjacencySids",
	  .columns = local_label_columns },
	{ "", "Problems", ospf6_view_mpls_problems, "problems", .write = write_problems },
	{ "node", "Routers", ospf6_view_nodes, "nodes", .columns = mpls_node_columns },
	{ "prefix-sid", "Advertised Prefix-SIDs", ospf6_view_prefix_sids, "prefixSids",
	  .columns = prefix_sid_columns },
	{ "adjacency-sid", "Advertised Adj-SIDs", ospf6_view_adj_sids, "adjacencySids",
	  .columns = adj_sid_columns },
	{ "route", "Label-switched paths", ospf6_view_label_routes, "routes",
	  .columns = label_route_columns },
	{ "counters", "Ignored, by reason", ospf6_view_counters, "counters",
	  .write = write_counters },
	{ "counters", "Computed so far", ospf6_view_stats, "computed", .write = write_settings },
	{},
};

static void write_section(struct vty *vty, struct ospf6_sr *sr, const struct section *section)
{
	json_object *json = json_object_new_object(), *content;

	section->view(sr, json);
	content = section->key ? ospf6_json_get(json, section->key) : json;

	vty_out(vty, "%s:\n", section->title);
	if (section->columns)
		ospf6_output_table(vty, content, section->columns);
	else
		section->write(vty, content);
	vty_out(vty, "\n");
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
		      const struct section *section, const char *form)
{
	for (; section->form; section++) {
		if (!strmatch(section->form, form ? form : ""))
			continue;
		if (json)
			section->view(sr, json);
		else
			write_section(vty, sr, section);
	}
}

static void show_srv6(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *form)
{
	if (ospf6_sr_show_is_enabled(vty, json, ospf6->sr && ospf6->sr->config.srv6, "SRv6",
				     "srv6"))
		show_form(vty, ospf6->sr, json, srv6_sections, *(const char **)form);
}

static void show_mpls(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *form)
{
	bool enabled = ospf6->sr && ospf6->sr->config.mpls.enabled;

	if (ospf6_sr_show_is_enabled(vty, json, enabled, "SR-MPLS", "mpls"))
		show_form(vty, ospf6->sr, json, mpls_sections, *(const char **)form);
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
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] segment-routing srv6 [<node|locator|sid|route|prefix|counters>$form] [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       SR_STR
       OSPF6_SRV6_STR
       "Routers and their capabilities\n"
       "Advertised locators\n"
       "Local and advertised SIDs\n"
       "Routes to locators\n"
       "Prefixes with the anycast or the node attribute\n"
       "What was ignored, by reason\n"
       JSON_STR)
{
	return ospf6_sr_show_instances(vty, vrf, json, show_srv6, &form);
}

DEFPY (show_ospf6_mpls,
       show_ospf6_mpls_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] segment-routing mpls [<node|prefix-sid|adjacency-sid|route|counters>$form] [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       SR_STR
       OSPF6_MPLS_STR
       "Routers and their label blocks\n"
       "Advertised Prefix-SIDs and ranges\n"
       "Advertised Adj-SIDs\n"
       "The labels of the prefixes, and their next hops\n"
       "What was ignored, by reason\n"
       JSON_STR)
{
	return ospf6_sr_show_instances(vty, vrf, json, show_mpls, &form);
}

void ospf6_sr_show_init(void)
{
	install_element(VIEW_NODE, &show_ospf6_srv6_cmd);
	install_element(VIEW_NODE, &show_ospf6_mpls_cmd);
}
