// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading from the database the SIDs that the repairs of one algorithm may use.
 */

#include <zebra.h>

#include "ospf6d/protect/repair_algo.h"
#include "ospf6d/spf/rules.h"
#include "ospf6d/spf/trees.h"
#include "ospf6d/wire/behavior.h"

/* Of one router in one algorithm */
#define LOCATORS_MAX 8

struct reading {
	struct ospf6_repair_algo *algo;
	struct ospf6_sr_router *router;
	uint32_t node;
	struct ospf6_msd msd;

	size_t locator_count;
	const struct prefix_ipv6 *locators[LOCATORS_MAX];

	/* The range of its functions */
	uint16_t lowest_function;
	uint16_t highest_function;
};

static bool finds_srv6_on_all(const struct ospf6_repair_algo *algo)
{
	const struct path_graph *graph = algo->query.graph;
	struct ospf6_area *area = algo->area;
	struct ospf6_sr_router *router;
	size_t without = 0;
	struct ospf6_ri ri;

	for (uint32_t node = 0; node < graph->node_count; node++)
		without += !graph->nodes[node].network &&
			   ospf6_sr_tree_distance(area, algo->algorithm, node) != PATH_INFINITE;

	frr_each (ospf6_sr_routers, &area->ospf6->sr->db->routers, router) {
		ospf6_sr_router_ri(router, area, &ri);
		without -= ri.has_srv6 &&
			   ospf6_sr_tree_reach_in(area, algo->algorithm, router->id, NULL);
	}
	return !without;
}

static bool all_have_srv6(struct ospf6_repair_algo *algo)
{
	if (algo->coverage == OSPF6_SRV6_UNKNOWN)
		algo->coverage = finds_srv6_on_all(algo) ? OSPF6_SRV6_ON_ALL : OSPF6_SRV6_ON_SOME;
	return algo->coverage == OSPF6_SRV6_ON_ALL;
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
static void add_to_algo(struct ospf6_repair_algo *algo, struct path_sid sid)
{
	if (!OSPF6_SR_REDUCED_SRH)
		sid.max_listed--;
	ospf6_repair_algo_add(algo, &sid);
}

/* Only the operator knows that all routers keep this convention, which is ours. */
static bool is_ipv4_counterpart(const struct reading *reading, const struct ospf6_sid *before,
				const struct ospf6_sid *sid)
{
	const struct ospf6_behavior *behavior = ospf6_behavior_by_codepoint(before->behavior);

	return reading->router->sr->config.ipv4_repair_sid && behavior &&
	       behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END_DT4 &&
	       before->has_structure == sid->has_structure &&
	       !memcmp(&before->structure, &sid->structure, sizeof(sid->structure));
}

/* "before" is the SID that precedes it in its locator, if any. */
static void add_sid(const struct reading *reading, const struct ospf6_sid *sid,
		    const struct ospf6_sid *before, uint32_t edge, uint32_t neighbor,
		    const struct ospf6_msd *link_msd)
{
	const struct ospf6_behavior *behavior = ospf6_behavior_by_codepoint(sid->behavior);
	struct path_sid out = { .value = sid->value,
				.router = reading->node,
				.edge = edge,
				.neighbor = neighbor,
				.max_left = ospf6_msd_depth(link_msd, &reading->msd,
							    OSPF6_MSD_SEGS_LEFT),
				.max_listed = UINT8_MAX };

	if (!behavior)
		return;

	describe_compression(&out, sid, behavior);
	if (behavior->flavors & OSPF6_FLAVOR_PSP)
		out.max_listed = ospf6_msd_depth(link_msd, &reading->msd, OSPF6_MSD_END_POP);
	if (passes_on(behavior))
		add_to_algo(reading->algo, out);

	/* End.DX6 is left out, since it may lead to a host on the link. */
	out.decapsulates = true;
	out.max_listed = ospf6_msd_depth(link_msd, &reading->msd, OSPF6_MSD_END_D);
	if (behavior->flavors & OSPF6_FLAVOR_USD)
		out.ipv4_value = sid->value;
	else if (before && is_ipv4_counterpart(reading, before, sid))
		out.ipv4_value = before->value;
	if (behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END_DT6 ||
	    (behavior->flavors & OSPF6_FLAVOR_USD))
		add_to_algo(reading->algo, out);
}

/* A packet for the locator must get to this router and no other, also past those without SRv6. */
static bool leads_to_its_router(struct ospf6_repair_algo *algo, struct ospf6_sr_advert *advert)
{
	struct ospf6_sr_router *router = advert->lsa->router;
	struct ospf6_sr_advert *other;
	bool has_twin = false, has_legacy = false;

	if (advert->locator->type != OSPF6_LOCATOR_INTRA_AREA ||
	    ospf6_algorithm_for_spf(advert->locator->algorithm) != algo->algorithm ||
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
		has_twin = has_twin || (intra_area && other->lsa->area == algo->area);
	}

	/* Any legacy route wins over the locator's own. */
	if (has_legacy)
		return has_twin && !ospf6_algorithm_is_flexible(algo->algorithm);
	return ospf6_algorithm_is_flexible(algo->algorithm) || all_have_srv6(algo);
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
	       ospf6_algorithm_for_spf(sid->algorithm) == reading->algo->algorithm &&
	       (sid->kind != OSPF6_SID_LAN_END_X ||
		link->link.type == OSPF6_ROUTER_LSDESC_TRANSIT_NETWORK);
}

static void read_link(struct reading *reading, const struct ospf6_sr_lsa *lsa,
		      const struct ospf6_e_link *link)
{
	struct ospf6_area *area = reading->algo->area;
	uint32_t edge = ospf6_sr_topology_edge_in(area, reading->algo->query.graph,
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

static void read_router(struct reading *reading)
{
	struct ospf6_area *area = reading->algo->area;
	struct ospf6_sr_lsa *lsa;
	struct ospf6_ri ri;

	ospf6_sr_router_ri(reading->router, area, &ri);
	reading->msd = ri.msd;

	ospf6_sr_each_lsa(reading->router, OSPF6_FCODE_LOCATOR, lsa)
		for (size_t i = 0; lsa->lsdb == area->lsdb && i < lsa->advert_count; i++)
			if (reading->locator_count < LOCATORS_MAX &&
			    leads_to_its_router(reading->algo, &lsa->adverts[i]))
				read_locator(reading, lsa->adverts[i].locator);

	ospf6_sr_each_lsa(reading->router, OSPF6_FCODE_E_ROUTER, lsa)
		for (size_t i = 0; lsa->lsdb == area->lsdb && i < lsa->e_router.link_count; i++)
			read_link(reading, lsa, &lsa->e_router.links[i]);

	for (uint32_t i = 0; i < darr_len(reading->algo->sids); i++) {
		struct path_sid *sid = &reading->algo->sids[i];

		sid->has_functions = sid->edge == PATH_NONE &&
				     reading->lowest_function <= reading->highest_function;
		sid->lowest_function = reading->lowest_function;
		sid->highest_function = reading->highest_function;
	}
}

/* NULL for a LAN, for this router, and for one that the algorithm does not reach */
static struct ospf6_sr_router *router_at(const struct ospf6_repair_algo *algo, uint32_t node)
{
	struct ospf6_area *area = algo->area;

	if (node == algo->query.root || algo->query.graph->nodes[node].network ||
	    ospf6_sr_tree_distance(area, algo->algorithm, node) == PATH_INFINITE)
		return NULL;
	return ospf6_sr_db_router(area->ospf6->sr, ospf6_sr_topology_name(area, node).router_id);
}

static void read_node(struct ospf6_repair_algo *algo, uint32_t node)
{
	struct reading reading = { .algo = algo,
				   .router = router_at(algo, node),
				   .node = node,
				   .lowest_function = UINT16_MAX };

	if (reading.router && algo->mpls)
		ospf6_repair_labels_read(algo, reading.router, node);
	else if (reading.router)
		read_router(&reading);

	/* Even an empty array says that the node has been read. */
	algo->node_sids[node] = darr_ensure_cap(algo->sids, 1);
	algo->sids = NULL;
}

static struct path_sid_list sids_of(void *arg, uint32_t node)
{
	struct ospf6_repair_algo *algo = arg;

	if (node >= algo->node_count)
		return (struct path_sid_list){};
	if (!algo->node_sids[node])
		read_node(algo, node);
	return (struct path_sid_list){ algo->node_sids[node], darr_len(algo->node_sids[node]) };
}

/* Every router on the way has to switch labels, whether its SIDs are used or not. */
static bool is_closed(void *arg, uint32_t node)
{
	struct ospf6_repair_algo *algo = arg;
	struct ospf6_sr_router *router;

	if (algo->query.graph->nodes[node].network)
		return false;

	if (algo->takes_labels[node] == OSPF6_LABELS_UNKNOWN) {
		router = router_at(algo, node);
		algo->takes_labels[node] = router && ospf6_repair_labels_are_taken(algo, router)
						   ? OSPF6_LABELS_TAKEN
						   : OSPF6_LABELS_DROPPED;
	}
	return algo->takes_labels[node] == OSPF6_LABELS_DROPPED;
}

bool ospf6_repair_algo_open(struct ospf6_repair_algo *algo, struct ospf6_area *area,
			    uint8_t algorithm, bool mpls, const struct path_graph *graph,
			    const uint32_t *weights, const struct ospf6_first_hop *first_hops)
{
	struct ospf6_sr_reached root;

	if (!ospf6_sr_tree_reach_in(area, algorithm, area->ospf6->router_id, &root) ||
	    root.node >= graph->node_count)
		return false;

	*algo = (struct ospf6_repair_algo){
		.area = area,
		.algorithm = algorithm,
		.mpls = mpls,
		.query = { .graph = graph,
			   .root = root.node,
			   .weights = weights,
			   .sids_of = sids_of,
			   .is_closed = mpls ? is_closed : NULL,
			   .arg = algo,
			   .exact = PATH_NONE },
		.node_count = graph->node_count,
	};
	algo->node_sids = XCALLOC(MTYPE_OSPF6_REPAIR, algo->node_count * sizeof(struct path_sid *));
	if (mpls)
		algo->takes_labels = XCALLOC(MTYPE_OSPF6_REPAIR,
					     algo->node_count * sizeof(*algo->takes_labels));
	ospf6_repair_algo_add_exits(algo, first_hops);
	return true;
}
