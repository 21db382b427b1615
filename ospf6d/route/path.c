// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our path, in one algorithm, to what an advertisement points at.
 */

#include <zebra.h>

#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/route/path.h"
#include "ospf6d/sid/own_locator.h"
#include "ospf6d/spf/trees.h"

static_assert(OSPF6_INTRA_AREA == OSPF6_PATH_TYPE_INTRA &&
		      OSPF6_EXTERNAL_2 == OSPF6_PATH_TYPE_EXTERNAL2,
	      "a path type of ospf6d must be an ospf6_path_kind");

static struct ospf6_merit merit_of_path(const struct ospf6_sr_path *path, uint8_t algorithm)
{
	return (struct ospf6_merit){ .algorithm = algorithm,
				     .area_id = ntohl(path->area->area_id),
				     .intra_area = path->intra_area,
				     .is_drained = ospf6_sr_area(path->area)->is_last_resort,
				     .length = path->length };
}

bool ospf6_sr_path_to_router(struct ospf6_area *area, uint8_t algorithm, in_addr_t router,
			     uint8_t needed_bits, struct ospf6_sr_path *path)
{
	struct ospf6_sr_reached reached;

	if (!ospf6_sr_tree_reach_in(area, algorithm, router, &reached) ||
	    (reached.bits & needed_bits) != needed_bits)
		return false;

	*path = (struct ospf6_sr_path){ .area = area,
					.length = reached.length,
					.intra_area = true,
					.kind = OSPF6_SR_PATH_NODE,
					.algorithm = algorithm,
					.node = reached.node };
	return true;
}

bool ospf6_sr_path_to_lan(struct ospf6_area *area, in_addr_t dr, uint32_t interface_id,
			  struct ospf6_sr_path *path)
{
	uint32_t node = ospf6_sr_topology_lan(area, dr, interface_id);
	uint32_t distance = ospf6_sr_tree_distance(area, SR_ALGORITHM_SPF, node);

	*path = (struct ospf6_sr_path){ .area = area,
					.length = ospf6_length_plus(0, distance),
					.intra_area = true,
					.kind = OSPF6_SR_PATH_NODE,
					.node = node };
	return distance != PATH_INFINITE;
}

bool ospf6_sr_path_of_route(struct ospf6 *ospf6, const struct ospf6_route *route,
			    struct ospf6_sr_path *path)
{
	*path = (struct ospf6_sr_path){ .area = ospf6_area_lookup(route->path.area_id, ospf6),
					.length = ospf6_length_plus(0, route->path.cost),
					.intra_area = route->path.type == OSPF6_PATH_TYPE_INTRA,
					.kind = OSPF6_SR_PATH_BASE_ROUTE,
					.base = route };
	return path->area && (path->intra_area || route->path.type == OSPF6_PATH_TYPE_INTER);
}

/* With the M-flag only the FAAM counts, and without it only the legacy LSA. */
bool ospf6_sr_asbr_metric(const struct ospf6_sr_asbr *entry, const struct ospf6_area *area,
			  uint8_t algorithm, uint32_t *metric)
{
	const struct ospf6_area_algo *algo = ospf6_flex_algo_in(area, algorithm);

	if (entry->lsa->lsdb != area->lsdb)
		return false;
	if (algo && algo->m_flag)
		return ospf6_asbr_summary_metric(&entry->summary, algorithm, metric);

	*metric = entry->summary.metric;
	return entry->lsa->type == OSPF6_LSTYPE_INTER_ROUTER && *metric != OSPF_LS_INFINITY;
}

static uint64_t length_by(struct ospf6_sr *sr, const struct ospf6_sr_asbr *entry,
			  struct ospf6_area *area, uint8_t algorithm, struct ospf6_sr_reached *abr)
{
	in_addr_t router = entry->lsa->router->id;
	uint32_t metric;

	if (router == sr->ospf6->router_id ||
	    !ospf6_sr_asbr_metric(entry, area, algorithm, &metric) ||
	    !ospf6_sr_tree_reach_in(area, algorithm, router, abr) ||
	    !CHECK_FLAG(abr->bits, OSPF6_ROUTER_BIT_B))
		return PATH_LENGTH_INFINITE;
	return ospf6_length_plus(abr->length, metric);
}

/*
 * The length of the path to an ASBR through the area's ABRs (RFC 9350 sections 10.2 and 13.1), or
 * PATH_LENGTH_INFINITE. Adds its next hops to "nexthops", unless that is NULL.
 */
static uint64_t flex_asbr_length(struct ospf6_sr *sr, struct ospf6_area *area, uint8_t algorithm,
				 in_addr_t asbr, struct ospf6_sr_nexthops *nexthops)
{
	uint64_t best = PATH_LENGTH_INFINITE;
	struct ospf6_sr_reached abr;
	struct ospf6_sr_asbr *entry;

	if (!ospf6_flex_algo_in(area, algorithm))
		return best;

	ospf6_sr_each_summary(sr, asbr, entry) {
		uint64_t length = length_by(sr, entry, area, algorithm, &abr);

		best = MIN(best, length);
	}
	if (!nexthops || best == PATH_LENGTH_INFINITE)
		return best;

	ospf6_sr_each_summary(sr, asbr, entry)
		if (length_by(sr, entry, area, algorithm, &abr) == best)
			ospf6_sr_tree_add_nexthops(area, algorithm, abr.node, nexthops);
	return best;
}

static bool path_by_summaries(struct ospf6_sr *sr, struct ospf6_area *area, uint8_t algorithm,
			      in_addr_t router, struct ospf6_sr_path *path)
{
	struct ospf6_route *route;
	struct prefix name;

	if (ospf6_algorithm_is_flexible(algorithm)) {
		*path = (struct ospf6_sr_path){
			.area = area,
			.length = flex_asbr_length(sr, area, algorithm, router, NULL),
			.kind = OSPF6_SR_PATH_SUMMARIES,
			.algorithm = algorithm,
			.asbr = router,
		};
		return path->length != PATH_LENGTH_INFINITE;
	}

	ospf6_linkstate_prefix(router, 0, &name);
	for (route = ospf6_route_lookup(&name, sr->ospf6->brouter_table);
	     route && ospf6_route_is_prefix(&name, route); route = route->next)
		if (ospf6_sr_path_of_route(sr->ospf6, route, path) && !path->intra_area &&
		    path->area == area)
			return true;
	return false;
}

static bool is_better_to_asbr(const struct ospf6_sr_path *a, const struct ospf6_sr_path *b,
			      uint8_t algorithm)
{
	struct ospf6_merit x = merit_of_path(a, algorithm), y = merit_of_path(b, algorithm);

	return ospf6_select_asbr_path(&x, &y) < 0;
}

bool ospf6_sr_path_to_asbr(struct ospf6_sr *sr, uint8_t algorithm, in_addr_t router,
			   struct ospf6_sr_path *best)
{
	struct ospf6_area *area;
	struct listnode *node;
	struct ospf6_sr_path path;

	best->area = NULL;
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		/* Within one area, a path of its own beats a summary. */
		bool found = ospf6_sr_tree_reach_in(area, algorithm, router, NULL)
				     ? ospf6_sr_path_to_router(area, algorithm, router,
							       OSPF6_ROUTER_BIT_E, &path)
				     : path_by_summaries(sr, area, algorithm, router, &path);

		if (found && ospf6_area_has_externals(area) &&
		    (!best->area || is_better_to_asbr(&path, best, algorithm)))
			*best = path;
	}
	return best->area;
}

/* The longest of the algorithm's intra-area and inter-area locators that covers the address */
static bool path_by_locator(struct ospf6_sr *sr, uint8_t algorithm, const struct in6_addr *address,
			    struct ospf6_sr_path *path)
{
	const struct ospf6_own_locator *own = ospf6_srv6_locator_of(sr, address);
	const struct ospf6_sr_dest *dest;

	ospf6_sr_each_match(sr, sr->db->locators_of_length, address, dest) {
		/* A range around our own locator would only lead back to us. */
		if (own && own->prefix.prefixlen >= dest->prefix.prefixlen)
			return false;
		if (!dest->route.type || dest->route.algorithm != algorithm ||
		    ospf6_locator_is_external(dest->route.type))
			continue;

		*path = (struct ospf6_sr_path){
			.area = ospf6_area_lookup(dest->route.area_id, sr->ospf6),
			.length = dest->route.length,
			.intra_area = dest->route.type == OSPF6_LOCATOR_INTRA_AREA,
			.kind = OSPF6_SR_PATH_LOCATOR_ROUTE,
			.locator = dest,
		};
		return path->area;
	}
	return false;
}

bool ospf6_sr_path_to_address(struct ospf6_sr *sr, uint8_t algorithm,
			      const struct in6_addr *address, struct ospf6_sr_path *path)
{
	struct prefix host = { .family = AF_INET6,
			       .prefixlen = IPV6_MAX_BITLEN,
			       .u.prefix6 = *address };
	struct ospf6_route *route;

	if (if_lookup_address_local(address, AF_INET6, sr->ospf6->vrf_id))
		return false;
	if (ospf6_algorithm_is_flexible(algorithm))
		return path_by_locator(sr, algorithm, address, path);

	/* Only intra-area and inter-area routes count (RFC 2328 section 16.4, step 3). */
	route = ospf6_route_lookup_bestmatch(&host, sr->ospf6->route_table);
	for (struct route_node *node = route ? route->rnode : NULL; node; node = node->parent) {
		if (node->info && ospf6_sr_path_of_route(sr->ospf6, node->info, path)) {
			path->forwarding_address = *address;
			return true;
		}
	}
	return false;
}

static void add_base_nexthops(const struct ospf6_sr_path *path, struct ospf6_sr_nexthops *nexthops)
{
	struct ospf6_nexthop *base;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(path->base->nh_list, node, base)) {
		struct ospf6_sr_nexthop nexthop = { base->ifindex, base->address };

		/* On one of our own links, the forwarding address is the next hop. */
		if (IN6_IS_ADDR_UNSPECIFIED(&nexthop.address))
			nexthop.address = path->forwarding_address;
		if (nexthop.ifindex)
			ospf6_sr_nexthops_add(nexthops, &nexthop);
	}
}

void ospf6_sr_path_add_nexthops(struct ospf6_sr *sr, const struct ospf6_sr_path *path,
				struct ospf6_sr_nexthops *nexthops)
{
	switch (path->kind) {
	case OSPF6_SR_PATH_NODE:
		ospf6_sr_tree_add_nexthops(path->area, path->algorithm, path->node, nexthops);
		break;
	case OSPF6_SR_PATH_SUMMARIES:
		flex_asbr_length(sr, path->area, path->algorithm, path->asbr, nexthops);
		break;
	case OSPF6_SR_PATH_BASE_ROUTE:
		add_base_nexthops(path, nexthops);
		break;
	case OSPF6_SR_PATH_LOCATOR_ROUTE:
		ospf6_sr_fib_route_nexthops(sr, &path->locator->prefix, nexthops);
		break;
	}
}

bool ospf6_sr_path_suits_address(const struct ospf6_sr_path *path, const struct ospf6_sr_lsa *lsa,
				 enum ospf6_locator_type type)
{
	if (ospf6_locator_is_nssa(type))
		return path->intra_area && path->area == lsa->area;
	return ospf6_area_has_externals(path->area);
}

static bool path_external(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa,
			  const struct in6_addr *address, struct ospf6_candidate *candidate)
{
	uint8_t algorithm = candidate->algorithm;
	struct ospf6_sr_path *path = &candidate->path;
	in_addr_t asbr = lsa->router->id;

	if (lsa->area
		    ? !ospf6_sr_path_to_router(lsa->area, algorithm, asbr, OSPF6_ROUTER_BIT_E, path)
		    : !ospf6_sr_path_to_asbr(sr, algorithm, asbr, path))
		return false;
	return IN6_IS_ADDR_UNSPECIFIED(address) ||
	       (ospf6_sr_path_to_address(sr, algorithm, address, path) &&
		ospf6_sr_path_suits_address(path, lsa, candidate->type));
}

static bool path_intra_area(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa, uint8_t algorithm,
			    struct ospf6_sr_path *best)
{
	struct ospf6_area *area;
	struct listnode *node;
	struct ospf6_sr_path path;

	best->area = NULL;
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		if (ospf6_sr_lsa_covers(lsa, area) &&
		    ospf6_sr_path_to_router(area, algorithm, lsa->router->id, 0, &path) &&
		    (!best->area || path.length < best->length))
			*best = path;
	return best->area;
}

bool ospf6_candidate_find_path(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa,
			       const struct in6_addr *forwarding_address,
			       struct ospf6_candidate *candidate)
{
	if (candidate->type == OSPF6_LOCATOR_INTRA_AREA)
		return path_intra_area(sr, lsa, candidate->algorithm, &candidate->path);
	if (candidate->type != OSPF6_LOCATOR_INTER_AREA)
		return path_external(sr, lsa, forwarding_address, candidate);
	return ospf6_sr_path_to_router(lsa->area, candidate->algorithm, lsa->router->id,
				       OSPF6_ROUTER_BIT_B, &candidate->path);
}

static struct ospf6_merit merit_of(const struct ospf6_candidate *candidate)
{
	struct ospf6_merit merit = merit_of_path(&candidate->path, candidate->algorithm);

	merit.kind = ospf6_locator_path_type(candidate->type);
	if (merit.kind == OSPF6_EXTERNAL_2)
		merit.type_2_metric = candidate->metric;
	else
		merit.length = ospf6_length_plus(merit.length, candidate->metric);
	return merit;
}

int ospf6_candidate_compare(const struct ospf6_candidate *a, const struct ospf6_candidate *b)
{
	struct ospf6_merit x = merit_of(a), y = merit_of(b);

	return ospf6_select_route(&x, &y, OSPF6_BY_THE_RFCS);
}

struct ospf6_locator_route ospf6_candidate_route(const struct ospf6_candidate *candidate)
{
	struct ospf6_merit merit = merit_of(candidate);

	return (struct ospf6_locator_route){
		.type = candidate->type,
		.algorithm = candidate->algorithm,
		.area_id = candidate->path.area->area_id,
		.length = merit.length,
		.cost = path_distance(merit.length),
		.type_2_cost = merit.type_2_metric,
	};
}
