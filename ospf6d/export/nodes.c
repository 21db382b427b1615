// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routers, LANs and their links as link-state objects.
 */

#include <zebra.h>

#include "ospf6d/db/database.h"
#include "ospf6d/db/topology.h"
#include "ospf6d/export/nodes.h"
#include "ospf6d/spf/rules.h"
#include "ospf6d/spf/trees.h"
#include "ospf6d/wire/bgp_ls.h"

/* A Router-Link TLV. There may be several for one edge, in the order of their LSAs' preference. */
struct mention {
	uint32_t edge;
	uint32_t rank;
	const struct ospf6_sr_lsa *lsa;
	const struct ospf6_e_link *link;
	/* It has both ends' addresses, and no other edge has the same. */
	bool is_numbered;
};

static void add_definitions(uint8_t **tlvs, const struct ospf6_ri *ri, struct ospf6_algorithms *seen)
{
	for (size_t i = 0; i < ri->definition_count; i++) {
		if (ospf6_algorithms_have(seen, ri->definitions[i].algorithm))
			continue;
		ospf6_algorithms_add(seen, ri->definitions[i].algorithm);
		ospf6_ls_add_definition(tlvs, &ri->definitions[i]);
	}
}

static void add_information(uint8_t **tlvs, struct ospf6_sr_router *router,
			    const struct ospf6_area *area)
{
	struct ospf6_algorithms defined = {};
	struct ospf6_sr_lsa *lsa;
	struct ospf6_ri ri;

	ospf6_sr_router_ri(router, area, &ri);
	ospf6_ls_add_msd(tlvs, LS_TLV_NODE_MSD, &ri.msd);
	ospf6_ls_add_capabilities(tlvs, &ri);

	ospf6_sr_each_lsa(router, OSPF6_FCODE_RI, lsa) {
		if (!ospf6_sr_lsa_covers(lsa, area))
			continue;
		if (lsa->ri->hostname)
			ls_tlv_add(tlvs, LS_TLV_NODE_NAME, lsa->ri->hostname,
				   strlen(lsa->ri->hostname));
		add_definitions(tlvs, lsa->ri, &defined);
	}
}

static uint8_t node_flags(const struct ospf6_sr_router_info *info)
{
	return (info->advertised_bits & OSPF6_ROUTER_BIT_E ? LS_TLV_NODE_EXTERNAL : 0) |
	       (info->advertised_bits & OSPF6_ROUTER_BIT_B ? LS_TLV_NODE_ABR : 0) |
	       (OSPF6_OPT_ISSET(info->options, OSPF6_OPT_R) ? LS_TLV_NODE_ROUTER : 0) |
	       (OSPF6_OPT_ISSET(info->options, OSPF6_OPT_V6) ? LS_TLV_NODE_V6 : 0);
}

static int compare_mentions(const void *first, const void *second)
{
	const struct mention *a = first, *b = second;

	return a->edge != b->edge ? numcmp(a->edge, b->edge) : numcmp(a->rank, b->rank);
}

static int compare_addresses(const void *first, const void *second)
{
	const struct mention *a = *(struct mention *const *)first;
	const struct mention *b = *(struct mention *const *)second;
	const struct ospf6_link_attributes *x = a->link->attributes, *y = b->link->attributes;
	int order = IPV6_ADDR_CMP(&x->local_address, &y->local_address);

	return order ? order : IPV6_ADDR_CMP(&x->remote_address, &y->remote_address);
}

/* Parallel links that borrow the routers' addresses would share one NLRI. */
static void mark_numbered(struct mention *mentions)
{
	struct mention **found = NULL, *mention;

	darr_foreach_p (mentions, mention) {
		const struct ospf6_link_attributes *attributes = mention->link->attributes;

		if (attributes && !IN6_IS_ADDR_UNSPECIFIED(&attributes->local_address) &&
		    !IN6_IS_ADDR_UNSPECIFIED(&attributes->remote_address))
			darr_push(found, mention);
	}
	if (found)
		qsort(found, darr_len(found), sizeof(struct mention *), compare_addresses);

	for (size_t first = 0, end; first < darr_len(found); first = end) {
		bool is_unique = true;

		for (end = first + 1;
		     end < darr_len(found) && !compare_addresses(&found[first], &found[end]); end++)
			is_unique &= found[end]->edge == found[first]->edge;
		found[first]->is_numbered = is_unique;
	}
	darr_free(found);
}

/* A darr array, in the order of the edges */
static struct mention *list_mentions(struct ospf6_sr_router *router, struct ospf6_area *area)
{
	struct mention *mentions = NULL;
	struct ospf6_sr_lsa *lsa;

	ospf6_sr_each_lsa(router, OSPF6_FCODE_E_ROUTER, lsa) {
		if (lsa->area != area || (lsa->type & OSPF6_LSTYPE_SCOPE_MASK) != OSPF6_SCOPE_AREA)
			continue;

		for (size_t i = 0; i < lsa->e_router.link_count; i++) {
			const struct ospf6_e_link *link = &lsa->e_router.links[i];
			struct mention mention = { ospf6_sr_topology_edge(area, router->id, &link->link),
						   darr_len(mentions), lsa, link };

			if (mention.edge != PATH_NONE)
				darr_push(mentions, mention);
		}
	}
	if (mentions)
		qsort(mentions, darr_len(mentions), sizeof(*mentions), compare_mentions);
	mark_numbered(mentions);
	return mentions;
}

/* A consumer may use an algorithm that we take no part in. */
static void add_link_sids(uint8_t **tlvs, const struct mention *mention)
{
	const struct ospf6_e_link *link = mention->link;
	const struct ospf6_sr_lsa *lsa = mention->lsa;

	for (size_t i = 0; i < link->sid_count; i++) {
		enum ospf6_fault fault =
			ospf6_sr_end_x_fault(lsa->router->sr, lsa, link, &link->sids[i]);

		if (!fault || fault == OSPF6_FAULT_UNSUPPORTED_ALGORITHM)
			ospf6_ls_add_end_x_sid(tlvs, &link->sids[i]);
	}

	/* BGP-LS has no TLV for an Adj-SID of one algorithm. */
	for (size_t i = 0; i < link->label_count; i++)
		if (!link->labels[i].per_algorithm &&
		    !ospf6_sr_link_sid_fault(lsa, link, link->labels[i].lan))
			ospf6_ls_add_adj_sid(tlvs, &link->labels[i]);
}

/* With both addresses, they name the link, and the IDs become an attribute (RFC 9552 5.2.2). */
static void take_addresses(uint8_t **tlvs, struct ls_object_id *id,
			   const struct ospf6_link_attributes *attributes)
{
	uint32_t ids[] = { htonl(id->local_id), htonl(id->remote_id) };

	if (!IN6_IS_ADDR_UNSPECIFIED(&id->address))
		return;

	id->address = attributes->local_address;
	id->remote_address = attributes->remote_address;
	ls_tlv_add(tlvs, LS_TLV_LINK_IDS, ids, sizeof(ids));
}

static void add_mention(uint8_t **tlvs, struct ls_object_id *id, const struct mention *mention)
{
	const struct ospf6_e_link *link = mention->link;

	ospf6_ls_add_msd(tlvs, LS_TLV_LINK_MSD, &link->msd);
	add_link_sids(tlvs, mention);
	if (link->is_shutting_down)
		ls_tlv_add(tlvs, LS_TLV_LINK_SHUTDOWN, NULL, 0);
	if (!link->attributes)
		return;

	ospf6_ls_add_link_attributes(tlvs, link->attributes);
	if (mention->is_numbered)
		take_addresses(tlvs, id, link->attributes);
}

static struct ls_object_node object_node(struct ospf6_area *area, uint32_t node)
{
	struct ospf6_sr_node_name name = ospf6_sr_topology_name(area, node);

	return (struct ls_object_node){ { name.router_id }, name.interface_id, name.is_network };
}

/* The node, of which the draft has the TLVs, and its links */
static void add_node(struct ospf6_te_objects *objects, struct ospf6_area *area, uint32_t node,
		     const struct mention *mentions)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	struct ls_object_id node_id = ospf6_te_node_id(area, 0);
	size_t next = 0;

	node_id.node = object_node(area, node);
	ospf6_te_objects_add(objects, &node_id);

	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
		const struct path_edge *edge = path_graph_edge(graph, node, i);
		struct ls_object_id id = node_id;

		id.kind = LS_OBJECT_LINK;
		id.remote = object_node(area, edge->to);
		id.local_id = edge->local_id;
		id.remote_id = edge->remote_id;
		ls_tlv_add_number(&objects->draft, LS_TLV_IGP_METRIC, edge->metric, sizeof(uint16_t));
		while (next < darr_len(mentions) && mentions[next].edge == edge - graph->edges)
			add_mention(&objects->draft, &id, &mentions[next++]);
		ospf6_te_objects_add(objects, &id);
	}
}

void ospf6_te_add_router(struct ospf6_te_objects *objects, struct ospf6_area *area,
			 in_addr_t router_id)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(area->ospf6->sr, router_id);
	struct mention *mentions = NULL;
	struct ospf6_sr_reached reached;

	if (!ospf6_sr_tree_reach(area, router_id, &reached))
		return;

	ls_tlv_add_number(&objects->draft, LS_TLV_NODE_FLAGS,
			  node_flags(ospf6_sr_topology_router_info(area, reached.node)), 1);
	if (router) {
		add_information(&objects->draft, router, area);
		mentions = list_mentions(router, area);
	}
	add_node(objects, area, reached.node, mentions);
	darr_free(mentions);
}

bool ospf6_te_reaches_lan(struct ospf6_area *area, in_addr_t dr, uint32_t interface_id)
{
	uint32_t node = ospf6_sr_topology_lan(area, dr, interface_id);

	return node != PATH_NONE &&
	       ospf6_sr_tree_distance(area, SR_ALGORITHM_SPF, node) != PATH_INFINITE;
}

void ospf6_te_add_lan(struct ospf6_te_objects *objects, struct ospf6_area *area, in_addr_t dr,
		      uint32_t interface_id)
{
	if (ospf6_te_reaches_lan(area, dr, interface_id))
		add_node(objects, area, ospf6_sr_topology_lan(area, dr, interface_id), NULL);
}

static const struct ospf6_sr_lsa *any_of_as_scope(struct ospf6_sr_router *router)
{
	static const uint16_t fcodes[] = { OSPF6_LSTYPE_AS_EXTERNAL & OSPF6_LSTYPE_FCODE_MASK,
					   OSPF6_FCODE_RI, OSPF6_FCODE_E_EXTERNAL,
					   OSPF6_FCODE_LOCATOR };

	for (size_t i = 0; i < array_size(fcodes); i++) {
		struct ospf6_sr_lsa lowest = { .type = OSPF6_SCOPE_AS | fcodes[i] };
		const struct ospf6_sr_lsa *lsa = ospf6_sr_lsas_find_gteq(&router->lsas, &lowest);

		if (lsa && !lsa->area && ospf6_sr_lsa_fcode(lsa) == fcodes[i])
			return lsa;
	}
	return NULL;
}

bool ospf6_te_add_as_router(struct ospf6_te_objects *objects, struct ospf6_sr *sr,
			    in_addr_t router_id)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, router_id);
	const struct ospf6_sr_lsa *lsa = router ? any_of_as_scope(router) : NULL;
	struct ls_object_id id = ospf6_te_node_id(NULL, router_id);

	if (lsa && ospf6_sr_lsa_is_live(sr, lsa)) {
		add_information(&objects->draft, router, NULL);
		ospf6_te_objects_add(objects, &id);
	}
	return lsa;
}
