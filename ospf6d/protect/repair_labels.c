// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Repairs over SR-MPLS (RFC 9855 section 7.1).
 */

#include <zebra.h>

#include "ospf6d/db/topology.h"
#include "ospf6d/protect/repair_algo.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/spf/prefix_sid.h"
#include "ospf6d/spf/rules.h"

/* A stack can end after any label, so each SID also counts as one that decapsulates. */
static void add_sid(struct ospf6_repair_algo *algo, struct path_sid sid)
{
	sid.max_left = sid.max_listed = UINT8_MAX;
	ospf6_repair_algo_add(algo, &sid);
	sid.decapsulates = true;
	ospf6_repair_algo_add(algo, &sid);
}

static bool is_only_its_own(struct ospf6_sr_advert *advert)
{
	struct ospf6_sr_advert *other;

	frr_each (ospf6_sr_adverts, &advert->dest->legacy, other)
		if (other->lsa->type == OSPF6_LSTYPE_INTRA_PREFIX &&
		    other->lsa->router != advert->lsa->router &&
		    ospf6_sr_lsa_is_live(other->lsa->router->sr, other->lsa))
			return false;
	return true;
}

static const struct ospf6_prefix_label *node_sid(const struct ospf6_repair_algo *algo,
						 struct ospf6_sr_advert *advert)
{
	const struct ospf6_prefix_label *label;

	if (!(ospf6_sr_advert_options(advert) & OSPF6_PREFIX_OPTION_N) || !is_only_its_own(advert))
		return NULL;

	label = ospf6_prefix_label_find(algo->area->ospf6->sr, &advert->dest->prefix,
					algo->algorithm);
	return label && label->router == advert->lsa->router->id ? label : NULL;
}

static void read_node_sid(struct ospf6_repair_algo *algo, struct ospf6_sr_router *router,
			  uint32_t node)
{
	struct ospf6_sr_lsa *lsa;

	ospf6_sr_each_lsa(router, OSPF6_FCODE_E_INTRA_PREFIX, lsa) {
		for (size_t i = 0; lsa->lsdb == algo->area->lsdb && i < lsa->advert_count; i++) {
			const struct ospf6_prefix_label *label = node_sid(algo, &lsa->adverts[i]);

			if (!label)
				continue;
			add_sid(algo, (struct path_sid){ .label = label->index,
							 .router = node,
							 .edge = PATH_NONE,
							 .neighbor = PATH_NONE });
			return;
		}
	}
}

static in_addr_t far_end(const struct ospf6_e_link *link, const struct ospf6_adj_sid *sid)
{
	return sid->lan ? sid->neighbor : link->link.neighbor;
}

/* One for a group of links may take any of them. */
static bool is_usable(const struct ospf6_e_link *link, const struct ospf6_adj_sid *sid,
		      bool per_algorithm, uint8_t algorithm)
{
	return sid->per_algorithm == per_algorithm &&
	       (!per_algorithm || sid->algorithm == algorithm) &&
	       !(sid->flags & OSPF6_ADJ_SID_GROUP) &&
	       (!sid->lan || link->link.type == OSPF6_ROUTER_LSDESC_TRANSIT_NETWORK);
}

static bool has_sid_for(const struct ospf6_repair_algo *algo, uint32_t edge, uint32_t neighbor)
{
	for (uint32_t i = 0; i < darr_len(algo->sids); i++)
		if (algo->sids[i].edge == edge && algo->sids[i].neighbor == neighbor)
			return true;
	return false;
}

static void read_link(struct ospf6_repair_algo *algo, const struct ospf6_sr_lsa *lsa,
		      const struct ospf6_e_link *link, const struct ospf6_ri *ri,
		      bool per_algorithm)
{
	struct path_sid out = { .router = ospf6_sr_topology_node(algo->area, lsa->router->id),
				.edge = ospf6_sr_topology_edge_in(algo->area, algo->query.graph,
								  lsa->router->id, &link->link),
				.local = true };

	for (size_t i = 0; out.edge != PATH_NONE && i < link->label_count; i++) {
		const struct ospf6_adj_sid *sid = &link->labels[i];

		out.neighbor = ospf6_sr_topology_node(algo->area, far_end(link, sid));
		out.label = sid->flags & OSPF6_ADJ_SID_VALUE
				    ? sid->value
				    : ospf6_label_block_at(&ri->global_block, sid->value);
		if (out.neighbor != PATH_NONE && out.label != MPLS_INVALID_LABEL &&
		    is_usable(link, sid, per_algorithm, algo->algorithm) &&
		    !has_sid_for(algo, out.edge, out.neighbor))
			add_sid(algo, out);
	}
}

static void read_links(struct ospf6_repair_algo *algo, struct ospf6_sr_router *router,
		       const struct ospf6_ri *ri, bool per_algorithm)
{
	struct ospf6_sr_lsa *lsa;

	ospf6_sr_each_lsa(router, OSPF6_FCODE_E_ROUTER, lsa) {
		if (lsa->lsdb != algo->area->lsdb)
			continue;
		for (size_t i = 0; i < lsa->e_router.link_count; i++)
			read_link(algo, lsa, &lsa->e_router.links[i], ri, per_algorithm);
	}
}

bool ospf6_repair_labels_are_taken(const struct ospf6_repair_algo *algo,
				   struct ospf6_sr_router *router)
{
	struct ospf6_ri ri;

	ospf6_sr_router_ri(router, algo->area, &ri);
	return ri.global_block.count && ospf6_mpls_block(router->sr, OSPF6_BLOCK_SRGB).count;
}

void ospf6_repair_labels_read(struct ospf6_repair_algo *algo, struct ospf6_sr_router *router,
			      uint32_t node)
{
	struct ospf6_ri ri;

	if (!ospf6_repair_labels_are_taken(algo, router))
		return;

	ospf6_sr_router_ri(router, algo->area, &ri);
	read_node_sid(algo, router, node);

	/* The algorithm's own Adj-SID must be used where there is one (the draft's section 6). */
	if (ospf6_algorithm_is_flexible(algo->algorithm))
		read_links(algo, router, &ri, true);
	read_links(algo, router, &ri, false);
}

/* The area's graph may have lost the node since it was copied. */
static in_addr_t router_id_of(struct ospf6_area *area, uint32_t node)
{
	return ospf6_sr_topology_router_info(area, node)
		       ? ospf6_sr_topology_name(area, node).router_id
		       : 0;
}

/* Each label is the one that the router which finds it on top expects. */
struct ospf6_repair *ospf6_repair_labels_new(const struct ospf6_repair_algo *algo,
					     const struct path_repair *path,
					     const struct ospf6_prefix_label *destination,
					     unsigned int scope)
{
	uint32_t reader = algo->exits[path->exit].hop.router;
	struct ospf6_area *area = algo->area;
	mpls_label_t labels[PATH_SEGMENTS_MAX + 1];
	struct ospf6_repair *repair;
	size_t count = 0;

	for (size_t i = 0; i < path->sid_count; i++) {
		const struct path_sid *sid = path->sids[i];
		in_addr_t router = router_id_of(area, reader);

		labels[count++] = sid->local ? sid->label
					     : ospf6_label_at_router(area, router, NULL,
								     algo->algorithm, sid->label);
		reader = sid->local ? sid->neighbor : sid->router;
	}
	if (destination) {
		labels[count] =
			ospf6_label_at_router(area, router_id_of(area, reader),
					      ospf6_sr_db_dest(area->ospf6->sr,
							       &destination->prefix),
					      destination->algorithm, destination->index);
		count += labels[count] != MPLS_LABEL_IMPLICIT_NULL;
	}

	for (size_t i = 0; i < count; i++)
		if (labels[i] == MPLS_INVALID_LABEL)
			return NULL;

	repair = XMALLOC(MTYPE_OSPF6_REPAIR, sizeof(*repair));
	*repair = (struct ospf6_repair){ algo->nexthops[path->exit], scope, path->sid_count,
					 .mpls = true, .label_count = count };
	memcpy(repair->labels, labels, count * sizeof(*labels));
	return repair;
}
