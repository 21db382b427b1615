// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our E-Router-LSAs, in sparse mode (RFC 8362 section 6.2, RFC 9513 section 9).
 *
 * The links are copied from our own Router-LSAs, so the two agree. Only the attributes of a
 * link, and that it is drained, are sent ahead of it.
 */

#include <zebra.h>

#include "ospf6d/link/flex_local.h"
#include "ospf6d/origin/link_drain.h"
#include "ospf6d/origin/originate.h"
#include "ospf6d/origin/own_lsas.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/srv6_sid.h"
#include "ospf6d/wire/e_router.h"
#include "ospf6d/ospf6_flex_algo.h"

enum item_kind { ITEM_MSD, ITEM_ATTRIBUTES, ITEM_RISKS, ITEM_SID, ITEM_LABEL, ITEM_SHUTDOWN };

/* A sub-TLV of a Router-Link TLV, in the making */
struct item {
	struct ospf6_sr_item_key key;
	struct stream *stream;
	size_t parent_size;
};

static struct item open_item(struct ospf6_sr_origin *origin, const struct ospf6_link *link,
			     enum item_kind kind)
{
	struct item item = { .key = { .group = { htonl(link->interface_id) }, .kind = kind },
			     .stream = ospf6_sr_origin_stream(origin) };

	/* A LAN stays the same link when its DR changes. */
	if (link->type == OSPF6_ROUTER_LSDESC_POINTTOPOINT)
		item.key.group[1] = link->neighbor;
	ospf6_e_link_open(item.stream, link);
	item.parent_size = stream_get_endp(item.stream);
	return item;
}

static void add_msd(struct ospf6_sr_origin *origin, const struct ospf6_link *link,
		    const struct ospf6_msd *msd)
{
	struct item item = open_item(origin, link, ITEM_MSD);

	ospf6_msd_encode(item.stream, OSPF6_EXT_SUB_LINK_MSD, msd);
	ospf6_sr_origin_add(origin, &item.key, item.parent_size);
}

/* The greatest delay would prune the link from a plane with a limit, and only some need it. */
static uint32_t drained_delay(struct ospf6_area *area, uint32_t delay)
{
	struct ospf6_sr *sr = area->ospf6->sr;
	uint32_t most = OSPF6_DELAY_MASK;
	in_addr_t winner;

	for (size_t i = 0; i < sr->config.flex_algo_count; i++) {
		uint8_t algorithm = sr->config.flex_algos[i].definition.algorithm;
		const struct ospf6_definition *fad = ospf6_flex_algo_elect(sr, area, algorithm,
									   &winner);

		if (fad && fad->metric_type == OSPF6_METRIC_DELAY)
			return OSPF6_DELAY_MASK;
		if (fad && fad->rules.has_maximum_delay && fad->rules.maximum_delay >= delay)
			most = MIN(most, fad->rules.maximum_delay);
	}
	return most;
}

static bool has_twin_in_service(const struct ospf6_interface *oi, in_addr_t router_id)
{
	struct ospf6_neighbor *neighbor;
	struct ospf6_interface *other;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(oi->area->if_list, node, other)) {
		neighbor = ospf6_neighbor_lookup(router_id, other);
		if (neighbor && OSPF6_GR_COUNTS_AS_FULL(neighbor) &&
		    other->type != OSPF_IFTYPE_BROADCAST &&
		    !ospf6_link_is_last_resort(other, neighbor))
			return true;
	}
	return false;
}

static void drain(struct ospf6_interface *oi, in_addr_t neighbor, struct ospf6_own_attributes *own)
{
	ospf6_flex_make_last_resort(own, drained_delay(oi->area,
						       own->attributes.flex_algo.minimum_delay));

	/* An interface group ignores the metric of one member (RFC 9843 section 4.1.3.2). */
	if (oi->type != OSPF_IFTYPE_BROADCAST && has_twin_in_service(oi, neighbor))
		own->attributes.has_bandwidth = false;
}

bool ospf6_e_router_link_attributes(struct ospf6_interface *oi, in_addr_t neighbor,
				    struct ospf6_own_attributes *own, bool *is_drained)
{
	if (!ospf6_flex_own_attributes(oi, neighbor, own))
		return false;

	*is_drained = ospf6_link_is_last_resort(oi, ospf6_neighbor_lookup(neighbor, oi));
	if (*is_drained)
		drain(oi, neighbor, own);
	return true;
}

static void add_attributes(struct ospf6_sr_origin *origin, const struct ospf6_link *link,
			   struct ospf6_interface *oi)
{
	struct item item = open_item(origin, link, ITEM_ATTRIBUTES);
	const struct ospf6_sr_config *config = &oi->area->ospf6->sr->config;
	struct ospf6_own_attributes own;
	bool is_drained;

	if (!ospf6_e_router_link_attributes(oi, link->neighbor, &own, &is_drained))
		return;

	own.attributes.policy_shares_flex_algo = config->srv6;
	if (!config->flex_algo_count) {
		own.attributes.policy = own.attributes.flex_algo;
		own.attributes.flex_algo.present = false;
	}
	ospf6_link_attributes_encode(item.stream, &own.attributes);
	ospf6_sr_origin_add(origin, &item.key, item.parent_size);
}

static void add_shutdown(struct ospf6_sr_origin *origin, const struct ospf6_link *link)
{
	struct item item = open_item(origin, link, ITEM_SHUTDOWN);

	ospf6_link_shutdown_encode(item.stream);
	ospf6_sr_origin_add(origin, &item.key, item.parent_size);
}

/* What the other routers should know by the time that they use the link */
static void add_standing(struct ospf6_sr_origin *origin, const struct ospf6_link *link,
			 struct ospf6_interface *oi)
{
	const struct ospf6_sr_config *config = &oi->area->ospf6->sr->config;

	if (config->flex_algo_count || config->srv6 || oi->measurement)
		add_attributes(origin, link, oi);
	if (oi->sr_config.graceful_shutdown)
		add_shutdown(origin, link);
}

/* Other routers' SRLG protection needs them, whether or not we protect anything. */
static void add_risks(struct ospf6_sr_origin *origin, const struct ospf6_link *link,
		      struct ospf6_sr_interface_config *config)
{
	struct ospf6_link_attributes attributes = {
		.lfa = { .present = true, .srlgs = { true, config->srlg_count, config->srlgs } },
	};
	struct item item = open_item(origin, link, ITEM_RISKS);

	ospf6_link_attributes_encode(item.stream, &attributes);
	ospf6_sr_origin_add(origin, &item.key, item.parent_size);
}

static void add_sid(struct ospf6_sr_origin *origin, const struct ospf6_link *link,
		    const struct ospf6_local_sid *local, in_addr_t neighbor)
{
	struct item item = open_item(origin, link, ITEM_SID);
	struct ospf6_sid sid = local->sid;

	/* On a LAN the link's own neighbor is the DR. */
	if (neighbor != link->neighbor) {
		sid.kind = OSPF6_SID_LAN_END_X;
		sid.neighbor = neighbor;
	}
	item.key.address = sid.value;
	item.key.detail = neighbor;
	ospf6_sid_encode(item.stream, &sid);
	ospf6_sr_origin_add(origin, &item.key, item.parent_size);
}

static void add_label(struct ospf6_sr *sr, struct ospf6_sr_origin *origin,
		      const struct ospf6_link *link, const struct ospf6_adj_label *own)
{
	struct item item = open_item(origin, link, ITEM_LABEL);
	struct ospf6_adj_sid sid;

	if (!ospf6_adj_label_sid(own, &sid))
		return;

	sid.neighbor = own->adjacency.neighbor;
	sid.lan = sid.neighbor != link->neighbor;
	item.key.address.s6_addr[0] = own->algorithm;
	item.key.detail = sid.neighbor;
	ospf6_adj_sid_encode(item.stream, sr->config.mpls.adj_sid_types, &sid);
	ospf6_sr_origin_add(origin, &item.key, item.parent_size);
}

static bool is_on_link(const struct ospf6_adjacency *adjacency, const struct ospf6_link *link)
{
	return (uint32_t)adjacency->nexthop.ifindex == link->interface_id &&
	       (link->type == OSPF6_ROUTER_LSDESC_TRANSIT_NETWORK ||
		adjacency->neighbor == link->neighbor);
}

static void add_link(struct ospf6_sr *sr, struct ospf6_sr_origin *origin,
		     const struct ospf6_link *link)
{
	struct ospf6_interface *oi;

	oi = ospf6_interface_lookup_by_ifindex((ifindex_t)link->interface_id, sr->ospf6->vrf_id);
	if (oi && sr->config.srv6 && oi->sr_config.msd.advertised)
		add_msd(origin, link, &oi->sr_config.msd);
	if (oi && oi->area)
		add_standing(origin, link, oi);
	if (oi && ospf6_sr_has_data_plane(&sr->config) && oi->sr_config.srlg_count)
		add_risks(origin, link, &oi->sr_config);
}

static void add_sids(struct ospf6_sr *sr, struct ospf6_sr_origin *origin,
		     const struct ospf6_link *link)
{
	struct ospf6_adj_label *label;
	struct ospf6_local_sid *sid;

	frr_each (ospf6_local_sids, &sr->sids->all, sid)
		for (size_t i = 0; sid->advertised && i < darr_len(sid->adjacencies); i++)
			if (is_on_link(&sid->adjacencies[i], link))
				add_sid(origin, link, sid, sid->adjacencies[i].neighbor);
	frr_each (ospf6_adj_label_set, &sr->adj_labels->all, label)
		if (is_on_link(&label->adjacency, link))
			add_label(sr, origin, link, label);
}

/* Were a link to come before its colors, algorithms that exclude them would use it meanwhile. */
static void add_coming_links(struct ospf6_sr_origin *origin, struct ospf6_interface *oi)
{
	struct ospf6_neighbor *neighbor;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(oi->neighbor_list, node, neighbor)) {
		struct ospf6_link link = { .type = OSPF6_ROUTER_LSDESC_TRANSIT_NETWORK,
					   .metric = oi->cost,
					   .interface_id = oi->interface->ifindex,
					   .neighbor_interface_id = neighbor->ifindex,
					   .neighbor = neighbor->router_id };

		if (neighbor->state < OSPF6_NEIGHBOR_EXSTART)
			continue;
		if (oi->type != OSPF_IFTYPE_BROADCAST) {
			link.type = OSPF6_ROUTER_LSDESC_POINTTOPOINT;
			link.metric = ospf6_neighbor_cost(neighbor);
		} else if (oi->state == OSPF6_INTERFACE_DR) {
			link.neighbor_interface_id = link.interface_id;
			link.neighbor = oi->area->ospf6->router_id;
		} else if (neighbor->router_id != oi->drouter) {
			continue;
		}
		if (ospf6_link_is_last_resort(oi, neighbor))
			link.metric = OSPF6_MAX_LINK_METRIC;
		add_standing(origin, &link, oi);
	}
}

static void originate(struct ospf6_sr *sr, struct ospf6_area *area, bool with_sids)
{
	struct ospf6_sr_origin *origin = ospf6_sr_origin(sr, area, OSPF6_FCODE_E_ROUTER);
	uint8_t head[OSPF6_E_ROUTER_HEAD_SIZE] = {};
	struct ospf6_interface *oi;
	struct ospf6_lsa *lsa;
	struct listnode *node;

	memcpy(&head[1], area->options, sizeof(area->options));
	for (ALL_LSDB_TYPED_ADVRTR(area->lsdb_self, htons(OSPF6_LSTYPE_ROUTER),
				   sr->ospf6->router_id, lsa)) {
		struct ospf6_bytes body = ospf6_lsa_body(lsa);
		struct ospf6_link link;

		ospf6_bytes_get(&body, head, sizeof(head));
		while (ospf6_link_next(&body, &link)) {
			add_link(sr, origin, &link);
			if (with_sids)
				add_sids(sr, origin, &link);
		}
	}
	for (ALL_LIST_ELEMENTS_RO(area->if_list, node, oi))
		add_coming_links(origin, oi);
	ospf6_sr_origin_commit(origin, (struct ospf6_bytes){ head, sizeof(head) });
}

void ospf6_e_router_lsa_originate(struct ospf6_sr *sr, struct ospf6_area *area)
{
	originate(sr, area, true);
}

void ospf6_e_router_lsa_originate_links(struct ospf6_sr *sr, struct ospf6_area *area)
{
	struct ospf6_sr_origin *origin = ospf6_sr_origin(sr, area, OSPF6_FCODE_E_ROUTER);

	ospf6_sr_origin_keep(origin, ITEM_SID);
	ospf6_sr_origin_keep(origin, ITEM_LABEL);
	originate(sr, area, false);
}
