// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The views of "show ipv6 ospf6 segment-routing mpls".
 */

#include <zebra.h>

#include "ospf6d/mgmt/mpls_describe.h"
#include "ospf6d/mgmt/views.h"
#include "ospf6d/route/prefix_label.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/spf/prefix_sid.h"
#include "ospf6d/spf/rules.h"

void ospf6_view_mpls_settings(struct ospf6_sr *sr, json_object *json)
{
	static const char *const keys[OSPF6_BLOCK_COUNT] = { "globalBlock", "localBlock" };
	const struct ospf6_mpls_config *config = &sr->config.mpls;

	json_object_string_addf(json, "routerId", "%pI4", &sr->ospf6->router_id);
	for (int kind = 0; kind < OSPF6_BLOCK_COUNT; kind++) {
		json_object *block = ospf6_json_object(json, keys[kind]);

		json_object_int_add(block, "first", config->blocks[kind].first);
		json_object_int_add(block, "last",
				    config->blocks[kind].first + config->blocks[kind].size - 1);
		json_object_boolean_add(block, "reserved", sr->mpls->blocks[kind].range.size);
	}
	json_object_boolean_add(json, "kernelReady", sr->mpls->kernel_ready);
	json_object_boolean_add(json, "advertiseUninstalledSids", config->advertise_uninstalled);
	json_object_boolean_add(json, "perAlgorithmAdjacencySids", config->adj_sid_types.plain);
}

bool ospf6_view_local_labels(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_adj_label *own = ospf6_walk_adj_label(sr, walk);
	struct ospf6_adj_sid sid;
	json_object *row;

	if (!own)
		return false;

	row = ospf6_json_row(rows);
	json_object_boolean_add(row, "advertised", ospf6_adj_label_sid(own, &sid));
	if (own->label != MPLS_INVALID_LABEL)
		ospf6_describe_adj_sid(row, &sid);
	json_object_string_add(row, "interface",
			       ifindex2ifname(own->adjacency.nexthop.ifindex, sr->ospf6->vrf_id));
	json_object_string_addf(row, "neighbor", "%pI4", &own->adjacency.neighbor);
	if (own->protection.held)
		json_object_boolean_add(row, "held", true);
	return true;
}

/* "advert" is NULL for a range. */
static const char *prefix_sid_status(const struct ospf6_sr_lsa *lsa, struct ospf6_sr_advert *advert,
				     const struct ospf6_prefix_sid *sid)
{
	enum ospf6_fault fault = advert ? ospf6_prefix_sid_fault(advert, sid) : OSPF6_FAULT_NONE;

	if (fault)
		return ospf6_fault_key(fault);
	if (!advert || ospf6_prefix_sid_is_only_shown(sid))
		return "notUsed";
	return ospf6_sr_lsa_is_live(lsa->router->sr, lsa) ? "ok" : "unreachableRouter";
}

static void add_prefix_sids(const struct ospf6_filter *filter, json_object *rows,
			    const struct ospf6_sr_lsa *lsa)
{
	struct ospf6_sr_advert *next = lsa->adverts;

	for (size_t i = 0; i < lsa->prefixes.count; i++) {
		const struct ospf6_e_prefix *prefix = &lsa->prefixes.items[i];
		struct ospf6_sr_advert *advert = prefix->is_range ? NULL : next++;

		if (prefix->is_ipv4 ? filter->by_prefix
				    : !ospf6_filter_prefix(filter, &prefix->prefix))
			continue;

		for (size_t j = 0; j < prefix->sid_count; j++) {
			json_object *row;

			if (!ospf6_filter_algorithm(filter, prefix->sids[j].algorithm))
				continue;
			row = ospf6_view_row(rows, lsa->router, lsa->area);
			ospf6_describe_prefix_range(row, prefix);
			json_object_string_add(row, "lsaType", ospf6_lstype_name(htons(lsa->type)));
			ospf6_describe_prefix_sid(row, &prefix->sids[j]);
			json_object_string_add(row, "status",
					       prefix_sid_status(lsa, advert, &prefix->sids[j]));
		}
	}
}

bool ospf6_view_prefix_sids(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_sr_lsa *lsa = ospf6_walk_lsa(sr, walk, NULL);

	if (lsa && ospf6_fcode_is_e_prefix(ospf6_sr_lsa_fcode(lsa)))
		add_prefix_sids(&walk->filter, rows, lsa);
	return lsa;
}

static void add_adj_sids(const struct ospf6_filter *filter, json_object *rows,
			 const struct ospf6_sr_lsa *lsa, const struct ospf6_e_link *link)
{
	for (size_t i = 0; i < link->label_count; i++) {
		const struct ospf6_adj_sid *sid = &link->labels[i];
		enum ospf6_fault fault = ospf6_sr_link_sid_fault(lsa, link, sid->lan);
		json_object *row;

		if (!ospf6_filter_algorithm(filter, sid->per_algorithm ? sid->algorithm
								       : SR_ALGORITHM_SPF))
			continue;
		row = ospf6_view_row(rows, lsa->router, lsa->area);
		ospf6_describe_adj_sid(row, sid);
		json_object_string_addf(row, "neighbor", "%pI4",
					sid->lan ? &sid->neighbor : &link->link.neighbor);
		json_object_int_add(row, "interfaceId", link->link.interface_id);
		json_object_string_add(row, "status", fault ? ospf6_fault_key(fault) : "ok");
	}
}

bool ospf6_view_adj_sids(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	static const uint16_t fcodes[] = { OSPF6_FCODE_E_ROUTER, 0 };
	struct ospf6_sr_lsa *lsa = ospf6_walk_lsa(sr, walk, fcodes);

	for (size_t i = 0; lsa && i < lsa->e_router.link_count; i++)
		add_adj_sids(&walk->filter, rows, lsa, &lsa->e_router.links[i]);
	return lsa;
}

static void add_hop(struct ospf6_sr *sr, json_object *row, const struct ospf6_label_hop *hop)
{
	if (!IN6_IS_ADDR_UNSPECIFIED(&hop->nexthop.address))
		json_object_string_addf(row, "address", "%pI6", &hop->nexthop.address);
	json_object_string_add(row, "interface",
			       ifindex2ifname(hop->nexthop.ifindex, sr->ospf6->vrf_id));
	if (hop->label != MPLS_INVALID_LABEL)
		json_object_int_add(row, "label", hop->label);
}

static void add_label_route(struct ospf6_sr *sr, json_object *row,
			    const struct ospf6_prefix_label *label)
{
	json_object *hops;

	json_object_string_addf(row, "prefix", "%pFX", &label->prefix);
	json_object_int_add(row, "algorithm", label->algorithm);
	json_object_int_add(row, "index", label->index);
	json_object_string_add(row, "routeType", ospf6_locator_type_name(label->route.type));
	json_object_int_add(row, "cost", label->route.cost);
	if (ospf6_locator_is_type_2(label->route.type))
		json_object_int_add(row, "type2Cost", label->route.type_2_cost);
	json_object_string_add(row, "status", label->fault ? ospf6_fault_key(label->fault) : "ok");
	if (label->fault)
		return;

	json_object_int_add(row, "label", label->label);
	hops = ospf6_json_array(row, "nexthops");
	for (size_t i = 0; i < label->hop_count; i++)
		add_hop(sr, ospf6_json_row(hops), &label->hops[i]);
}

/* The place has the prefix and the algorithm of the next row. */
bool ospf6_view_label_routes(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_prefix_label_set_head *all = &sr->prefix_labels->all;
	struct ospf6_prefix_label key = { .prefix = walk->place.prefix,
					  .algorithm = (uint8_t)walk->place.index };
	struct ospf6_prefix_label *label = ospf6_prefix_label_set_find_gteq(all, &key);

	if (!label)
		return false;
	if (ospf6_filter_prefix(&walk->filter, &label->prefix) &&
	    ospf6_filter_algorithm(&walk->filter, label->algorithm))
		add_label_route(sr, ospf6_json_row(rows), label);

	label = ospf6_prefix_label_set_next(all, label);
	if (label) {
		walk->place.prefix = label->prefix;
		walk->place.index = label->algorithm;
	}
	return label;
}
