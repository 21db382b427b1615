// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading from the database the SIDs that the segment lists of one algorithm may use.
 */

#include <zebra.h>

#include "ospf6d/spf/rules.h"
#include "ospf6d/spf/trees.h"
#include "ospf6d/spf/usable_sids.h"
#include "ospf6d/wire/behavior.h"

/* Of one router in one algorithm */
#define LOCATORS_MAX 8

struct reading {
	struct ospf6_sid_source *source;
	struct ospf6_sr_router *router;
	uint32_t node;
	/* NULL for a router of another area, whose limits are not known */
	const struct ospf6_msd *msd;
	bool takes_ipv4;
	/* A darr array */
	struct path_sid *sids;

	size_t locator_count;
	const struct prefix_ipv6 *locators[LOCATORS_MAX];

	/* The range of its functions */
	uint16_t lowest_function;
	uint16_t highest_function;
};

static bool finds_srv6_on_all(const struct ospf6_sid_source *source)
{
	const struct path_graph *graph = source->graph;
	struct ospf6_area *area = source->area;
	struct ospf6_sr_router *router;
	size_t without = 0;
	struct ospf6_ri ri;

	for (uint32_t node = 0; node < graph->node_count; node++)
		without += !graph->nodes[node].network &&
			   ospf6_sr_tree_distance(area, source->algorithm, node) != PATH_INFINITE;

	frr_each (ospf6_sr_routers, &area->ospf6->sr->db->routers, router) {
		ospf6_sr_router_ri(router, area, &ri);
		without -= ri.has_srv6 &&
			   ospf6_sr_tree_reach_in(area, source->algorithm, router->id, NULL);
	}
	return !without;
}

static bool all_have_srv6(struct ospf6_sid_source *source)
{
	if (source->coverage == OSPF6_SRV6_UNKNOWN)
		source->coverage = finds_srv6_on_all(source) ? OSPF6_SRV6_ON_ALL : OSPF6_SRV6_ON_SOME;
	return source->coverage == OSPF6_SRV6_ON_ALL;
}

static bool passes_on(const struct ospf6_behavior *behavior)
{
	return behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END ||
	       behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END_X;
}

/* RFC 9800 sections 6.1 and 6.2: the structure must be valid, and the argument zero. */
static void describe_compression(struct path_sid *out, const struct ospf6_sid *sid,
				 const struct ospf6_behavior *behavior)
{
	const struct ospf6_sid_structure *lengths = &sid->structure;
	bool compressed = behavior->flavors & OSPF6_FLAVOR_NEXT_CSID;
	bool shifts = compressed && passes_on(behavior);
	unsigned int own = lengths->node + lengths->function + (compressed ? 0 : lengths->argument);
	struct prefix_ipv6 used = { AF_INET6, lengths->block + own, sid->value };

	if (!sid->has_structure || !lengths->block || !own ||
	    (shifts && used.prefixlen + lengths->argument != IPV6_MAX_BITLEN))
		return;

	apply_mask_ipv6(&used);
	if (!IPV6_ADDR_SAME(&used.prefix, &sid->value))
		return;
	out->block_bits = lengths->block;
	out->own_bits = own;
	out->shifts = shifts;
}

/* path/ counts on a reduced SRH. A full one has an address more. */
static int16_t most_listed(unsigned int depth)
{
	return (int16_t)(depth - !OSPF6_SR_REDUCED_SRH);
}

struct path_sid ospf6_path_sid(const struct ospf6_sid *sid, const struct ospf6_behavior *behavior,
			       const struct ospf6_msd *link, const struct ospf6_msd *node)
{
	struct path_sid out = { .value = sid->value,
				.router = PATH_NONE,
				.edge = PATH_NONE,
				.neighbor = PATH_NONE,
				.decapsulates = !passes_on(behavior),
				.max_left = UINT8_MAX,
				.max_listed = UINT8_MAX };

	describe_compression(&out, sid, behavior);
	if (!node)
		return out;

	out.max_left = ospf6_msd_depth(link, node, OSPF6_MSD_SEGS_LEFT);
	if (out.decapsulates)
		out.max_listed = most_listed(ospf6_msd_depth(link, node, OSPF6_MSD_END_D));
	else if (behavior->flavors & OSPF6_FLAVOR_PSP)
		out.max_listed = most_listed(ospf6_msd_depth(link, node, OSPF6_MSD_END_POP));
	return out;
}

static void add(struct reading *reading, struct path_sid sid)
{
	if (darr_len(reading->sids) < OSPF6_USABLE_SIDS_MAX)
		darr_push(reading->sids, sid);
}

/* Only the operator knows that all routers keep this convention, which is ours. */
static bool is_ipv4_counterpart(const struct reading *reading, const struct ospf6_sid *before,
				const struct ospf6_sid *sid)
{
	const struct ospf6_behavior *behavior = ospf6_behavior_by_codepoint(before->behavior);

	return reading->takes_ipv4 && behavior &&
	       behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END_DT4 &&
	       before->has_structure == sid->has_structure &&
	       !memcmp(&before->structure, &sid->structure, sizeof(sid->structure));
}

/* "before" is the SID that precedes it in its locator, if any. */
static void add_sid(struct reading *reading, const struct ospf6_sid *sid,
		    const struct ospf6_sid *before, uint32_t edge, uint32_t neighbor,
		    const struct ospf6_msd *link_msd)
{
	const struct ospf6_behavior *behavior = ospf6_behavior_by_codepoint(sid->behavior);
	struct path_sid out;

	if (!behavior)
		return;

	out = ospf6_path_sid(sid, behavior, link_msd, reading->msd);
	out.router = reading->node;
	out.edge = edge;
	out.neighbor = neighbor;
	if (!out.decapsulates)
		add(reading, out);

	/* End.DX6 is left out, since it may lead to a host on the link. */
	out.decapsulates = true;
	if (reading->msd)
		out.max_listed =
			most_listed(ospf6_msd_depth(link_msd, reading->msd, OSPF6_MSD_END_D));
	if (behavior->flavors & OSPF6_FLAVOR_USD)
		out.ipv4_value = sid->value;
	else if (before && is_ipv4_counterpart(reading, before, sid))
		out.ipv4_value = before->value;
	if (behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END_DT6 ||
	    (behavior->flavors & OSPF6_FLAVOR_USD))
		add(reading, out);
}

/* A packet for the locator must get to this router and no other, also past those without SRv6. */
static bool leads_to_its_router(struct ospf6_sid_source *source, struct ospf6_sr_advert *advert)
{
	struct ospf6_sr_router *router = advert->lsa->router;
	struct ospf6_sr_advert *other;
	bool has_twin = false, has_legacy = false;

	if (advert->locator->type != OSPF6_LOCATOR_INTRA_AREA ||
	    ospf6_algorithm_for_spf(advert->locator->algorithm) != source->algorithm ||
	    ospf6_sr_locator_fault(advert) ||
	    (ospf6_sr_advert_options(advert) & OSPF6_PREFIX_OPTION_AC))
		return false;

	frr_each (ospf6_sr_adverts, &advert->dest->locators, other)
		if (other->lsa->router != router &&
		    other->locator->type == OSPF6_LOCATOR_INTRA_AREA &&
		    ospf6_sr_lsa_is_live(router->sr, other->lsa))
			return false;

	frr_each (ospf6_sr_adverts, &advert->dest->legacy, other) {
		bool intra_area = other->lsa->type == OSPF6_LSTYPE_INTRA_PREFIX;

		if (!ospf6_sr_lsa_is_live(router->sr, other->lsa))
			continue;
		if (intra_area && other->lsa->router != router)
			return false;
		has_legacy = true;
		has_twin = has_twin || (intra_area && other->lsa->area == source->area);
	}

	/* Any legacy route wins over the locator's own. */
	if (has_legacy)
		return has_twin && !ospf6_algorithm_is_flexible(source->algorithm);
	return ospf6_algorithm_is_flexible(source->algorithm) || all_have_srv6(source);
}

/* Returns whether the SID is in one of the locators that we use. */
static bool note_function(struct reading *reading, const struct ospf6_sid *sid)
{
	for (size_t i = 0; i < reading->locator_count; i++) {
		const struct prefix_ipv6 *locator = reading->locators[i];
		uint16_t lowest = path_address_bits(&sid->value, locator->prefixlen);
		unsigned int bits = sid->has_structure ? MIN(sid->structure.function, 16) : 16;

		if (!ospf6_sid_is_within(&sid->value, locator))
			continue;
		if (!IPV6_ADDR_SAME(&sid->value, &locator->prefix)) {
			uint16_t highest = lowest | UINT16_MAX >> bits;

			reading->lowest_function = MIN(reading->lowest_function, lowest);
			reading->highest_function = MAX(reading->highest_function, highest);
		}
		return true;
	}
	return false;
}

/* Nothing says which table an End.DT6 SID looks in. By convention the first is the IGP's. */
static void read_locator(struct reading *reading, const struct ospf6_locator *locator)
{
	bool has_table = false;

	reading->locators[reading->locator_count++] = &locator->prefix;
	for (size_t i = 0; i < locator->sid_count; i++) {
		const struct ospf6_sid *sid = &locator->sids[i];
		const struct ospf6_behavior *behavior = ospf6_behavior_by_codepoint(sid->behavior);
		bool is_table = behavior && behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END_DT6;

		note_function(reading, sid);
		if (!is_table || !has_table)
			add_sid(reading, sid, i ? sid - 1 : NULL, PATH_NONE, PATH_NONE, NULL);
		has_table = has_table || is_table;
	}
}

/* A SID for a set of links may take any of them. */
static bool is_usable(const struct reading *reading, const struct ospf6_e_link *link,
		      const struct ospf6_sid *sid)
{
	return !(sid->flags & OSPF6_END_X_SET) &&
	       ospf6_algorithm_for_spf(sid->algorithm) == reading->source->algorithm &&
	       (sid->kind != OSPF6_SID_LAN_END_X ||
		link->link.type == OSPF6_ROUTER_LSDESC_TRANSIT_NETWORK);
}

static void read_link(struct reading *reading, const struct ospf6_sr_lsa *lsa,
		      const struct ospf6_e_link *link)
{
	struct ospf6_area *area = reading->source->area;
	uint32_t edge = ospf6_sr_topology_edge_in(area, reading->source->graph,
						  reading->router->id, &link->link);
	const struct ospf6_msd *msd;

	if (edge == PATH_NONE || !link->sid_count)
		return;

	msd = ospf6_sr_link_msd(lsa, link);
	for (size_t i = 0; i < link->sid_count; i++) {
		const struct ospf6_sid *sid = &link->sids[i];
		in_addr_t id = sid->kind == OSPF6_SID_LAN_END_X ? sid->neighbor
								: link->link.neighbor;
		uint32_t neighbor = ospf6_sr_topology_node(area, id);

		if (note_function(reading, sid) && neighbor != PATH_NONE &&
		    is_usable(reading, link, sid) &&
		    !ospf6_sr_end_x_fault(reading->router->sr, lsa, link, sid))
			add_sid(reading, sid, NULL, edge, neighbor, msd);
	}
}

static struct path_sid *finish(struct reading *reading)
{
	for (uint32_t i = 0; i < darr_len(reading->sids); i++) {
		struct path_sid *sid = &reading->sids[i];

		sid->has_functions = sid->edge == PATH_NONE &&
				     reading->lowest_function <= reading->highest_function;
		sid->lowest_function = reading->lowest_function;
		sid->highest_function = reading->highest_function;
	}
	return darr_ensure_cap(reading->sids, 1);
}

struct path_sid *ospf6_usable_sids(struct ospf6_sid_source *source, struct ospf6_sr_router *router,
				   uint32_t node)
{
	struct ospf6_area *area = source->area;
	struct ospf6_sr_lsa *lsa;
	struct ospf6_ri ri;
	struct reading reading = { source, router, node, &ri.msd, router->sr->config.ipv4_repair_sid,
				   .lowest_function = UINT16_MAX };

	ospf6_sr_router_ri(router, area, &ri);
	ospf6_sr_each_lsa(router, OSPF6_FCODE_LOCATOR, lsa)
		for (size_t i = 0; lsa->lsdb == area->lsdb && i < lsa->advert_count; i++)
			if (reading.locator_count < LOCATORS_MAX &&
			    leads_to_its_router(source, &lsa->adverts[i]))
				read_locator(&reading, lsa->adverts[i].locator);

	ospf6_sr_each_lsa(router, OSPF6_FCODE_E_ROUTER, lsa)
		for (size_t i = 0; lsa->lsdb == area->lsdb && i < lsa->e_router.link_count; i++)
			read_link(&reading, lsa, &lsa->e_router.links[i]);
	return finish(&reading);
}

struct path_sid *ospf6_locator_sids(const struct ospf6_sr_advert *advert)
{
	struct ospf6_sr_router *router = advert->lsa->router;
	struct reading reading = { .node = PATH_NONE,
				   .takes_ipv4 = router->sr->config.ipv4_repair_sid,
				   .lowest_function = UINT16_MAX };
	struct ospf6_ri ri;

	if (advert->locator->type == OSPF6_LOCATOR_INTRA_AREA) {
		ospf6_sr_router_ri(router, advert->lsa->area, &ri);
		reading.msd = &ri.msd;
	}
	read_locator(&reading, advert->locator);
	return finish(&reading);
}
