// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "show ipv6 ospf6 maintenance": what is drained, here and in our areas.
 */

#include <zebra.h>

#include "ospf6d/db/topology.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/rows.h"
#include "ospf6d/mgmt/views.h"
#include "ospf6d/origin/link_drain.h"
#include "ospf6d/origin/stub_router.h"

#include "ospf6d/mgmt/maintenance_show_clippy.c"

/* clang-format off */
static const struct ospf6_column own_link_columns[] = {
	{ "Interface", "interface" }, { "Neighbor", "neighbor" }, { "Drained by", "drainedBy" },
	{ "Both directions", "bothDirections" }, {},
};

static const struct ospf6_column router_columns[] = {
	{ "Router", "router" }, { "Area", "area" }, {},
};

static const struct ospf6_column link_columns[] = {
	{ "Router", "router" }, { "Area", "area" }, { "Interface ID", "interfaceId" },
	{ "Neighbor", "neighborRouterId" }, {},
};
/* clang-format on */

static void view_stub_router(struct ospf6 *ospf6, json_object *json)
{
	static const char *const reasons[] = {
		[OSPF6_STUB_STARTUP] = "on-startup",
		[OSPF6_STUB_SHUTDOWN] = "on-shutdown",
		[OSPF6_STUB_ADMINISTRATIVE] = "administrative",
	};
	enum ospf6_stub_reason reason = ospf6_stub_router_reason(ospf6);
	long left = ospf6_stub_router_seconds_left(ospf6);

	json_object_boolean_add(json, "drained", reason != OSPF6_STUB_NONE);
	if (reason != OSPF6_STUB_NONE)
		json_object_string_add(json, "reason", reasons[reason]);
	if (left >= 0)
		json_object_int_add(json, "secondsLeft", left);
	if (reason == OSPF6_STUB_STARTUP)
		json_object_boolean_add(json, "waitsForBgp",
					ospf6_stub_router_config(ospf6).waits_for_bgp);
}

static bool view_own_links(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	const struct ospf6_drained_link *link;

	darr_foreach_p (sr->drained_links, link) {
		json_object *row = ospf6_json_row(rows), *by;

		json_object_string_add(row, "interface",
				       ifindex2ifname(link->ifindex, sr->ospf6->vrf_id));
		json_object_string_addf(row, "neighbor", "%pI4", &link->neighbor);
		by = ospf6_json_array(row, "drainedBy");
		if (link->by_us)
			json_array_string_add(by, "this router");
		if (link->by_neighbor)
			json_array_string_add(by, "neighbor");
		json_object_boolean_add(row, "bothDirections",
					ospf6_drained_link_is_two_way(sr, link));
	}
	return false;
}

static bool view_routers(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_sr_router *router = ospf6_walk_router(sr, walk);
	struct ospf6_area *area;
	struct listnode *node;

	if (!router)
		return false;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		uint32_t at = ospf6_sr_topology_node(area, router->id);
		const struct path_graph *graph = ospf6_sr_topology_graph(area);

		if (at != PATH_NONE && graph->nodes[at].no_transit && graph->nodes[at].edge_count)
			ospf6_view_row(rows, router, area);
	}
	return true;
}

static bool view_links(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	static const uint16_t fcodes[] = { OSPF6_FCODE_E_ROUTER, 0 };
	struct ospf6_sr_lsa *lsa = ospf6_walk_lsa(sr, walk, fcodes);

	for (size_t i = 0; lsa && lsa->area && i < lsa->e_router.link_count; i++) {
		const struct ospf6_e_link *link = &lsa->e_router.links[i];
		json_object *row;

		if (!link->is_shutting_down)
			continue;
		row = ospf6_view_row(rows, lsa->router, lsa->area);
		json_object_int_add(row, "interfaceId", link->link.interface_id);
		json_object_string_addf(row, "neighborRouterId", "%pI4", &link->link.neighbor);
	}
	return lsa;
}

static void show(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *arg)
{
	static const struct {
		const char *title;
		struct ospf6_list list;
	} tables[] = {
		{ "Drained links of this router",
		  { "ownLinks", view_own_links, own_link_columns } },
		{ "Drained routers", { "routers", view_routers, router_columns } },
		{ "Drained links, by who asks for it", { "links", view_links, link_columns } },
	};
	json_object *own = json ? ospf6_json_object(json, "stubRouter") : json_object_new_object();

	view_stub_router(ospf6, own);
	if (!json) {
		vty_out(vty, "This router:\n");
		ospf6_output_tree(vty, own, 1);
		json_object_put(own);
	}
	if (json)
		json_object_boolean_add(json, "signalsLinkDrains", ospf6->sr);
	else if (!ospf6->sr)
		vty_out(vty, "\nWithout segment routing, only this end of a link is drained.\n");

	for (size_t i = 0; ospf6->sr && i < array_size(tables); i++) {
		if (!json)
			vty_out(vty, "\n%s:\n", tables[i].title);
		ospf6_show_list(vty, ospf6->sr, json, &tables[i].list, &(struct ospf6_walk){});
	}
}

DEFPY (show_ospf6_maintenance,
       show_ospf6_maintenance_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] maintenance [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       "The routers and links that are drained\n"
       JSON_STR)
{
	return ospf6_sr_show_instances(vty, vrf, json, show, NULL);
}

void ospf6_maintenance_show_init(void)
{
	install_element(VIEW_NODE, &show_ospf6_maintenance_cmd);
}
