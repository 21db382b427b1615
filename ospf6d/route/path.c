// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our path, in one algorithm, to what an advertisement points at.
 */

#include <zebra.h>

#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/route/flex_asbr.h"
#include "ospf6d/route/path.h"
#include "ospf6d/sid/own_locator.h"
#include "ospf6d/spf/trees.h"

/*
 * An ABR follows the backbone's summaries (RFC 2328 section 16.2). Where those lead nowhere, it
 * takes another area's as RFC 3509 does, because that area's paths to other ABRs may cross it.
 */
static bool is_backbone(const struct ospf6_sr_path *path)
{
	return path->area->area_id == OSPF_AREA_BACKBONE;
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

static bool path_by_summaries(struct ospf6_sr *sr, struct ospf6_area *area, uint8_t algorithm,
			      in_addr_t router, struct ospf6_sr_path *path)
{
	struct ospf6_route *route;
	struct prefix name;

	if (ospf6_algorithm_is_flexible(algorithm)) {
		*path = (struct ospf6_sr_path){
			.area = area,
			.length = ospf6_flex_asbr_length(sr, area, algorithm, router, NULL),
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

static bool is_last_resort(const struct ospf6_sr_path *path)
{
	return path->kind == OSPF6_SR_PATH_SUMMARIES && !is_backbone(path);
}

static bool is_better_to_asbr(const struct ospf6_sr_path *a, const struct ospf6_sr_path *b)
{
	if (!b->area || ospf6_sr_path_is_favored(a) != ospf6_sr_path_is_favored(b))
		return !b->area || ospf6_sr_path_is_favored(a);
	if (is_last_resort(a) != is_last_resort(b))
		return is_last_resort(b);
	if (a->length != b->length)
		return a->length < b->length;
	return ntohl(a->area->area_id) > ntohl(b->area->area_id);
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

		if (found && ospf6_area_has_externals(area) && is_better_to_asbr(&path, best))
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

	ospf6_sr_each_match(sr, address, dest)
	{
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
	struct ospf6_sr_nexthops of_locator;

	switch (path->kind) {
	case OSPF6_SR_PATH_NODE:
		ospf6_sr_tree_add_nexthops(path->area, path->algorithm, path->node, nexthops);
		break;
	case OSPF6_SR_PATH_SUMMARIES:
		ospf6_flex_asbr_length(sr, path->area, path->algorithm, path->asbr, nexthops);
		break;
	case OSPF6_SR_PATH_BASE_ROUTE:
		add_base_nexthops(path, nexthops);
		break;
	case OSPF6_SR_PATH_LOCATOR_ROUTE:
		ospf6_sr_fib_route_nexthops(sr, &path->locator->prefix, &of_locator);
		for (size_t i = 0; i < of_locator.count; i++)
			ospf6_sr_nexthops_add(nexthops, &of_locator.items[i]);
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

static uint64_t length_of(const struct ospf6_candidate *candidate)
{
	return ospf6_length_plus(candidate->path.length,
				 ospf6_locator_is_type_2(candidate->type) ? 0 : candidate->metric);
}

int ospf6_candidate_compare(const struct ospf6_candidate *a, const struct ospf6_candidate *b)
{
	bool external = ospf6_locator_is_external(a->type);

	if (ospf6_locator_path_type(a->type) != ospf6_locator_path_type(b->type))
		return numcmp(ospf6_locator_path_type(a->type), ospf6_locator_path_type(b->type));
	if (a->type == OSPF6_LOCATOR_INTER_AREA && is_backbone(&a->path) != is_backbone(&b->path))
		return is_backbone(&a->path) ? -1 : 1;
	if (ospf6_algorithm_for_spf(a->algorithm) != ospf6_algorithm_for_spf(b->algorithm))
		return numcmp(a->algorithm, b->algorithm);
	if (ospf6_locator_is_type_2(a->type) && a->metric != b->metric)
		return numcmp(a->metric, b->metric);
	if (external && ospf6_sr_path_is_favored(&a->path) != ospf6_sr_path_is_favored(&b->path))
		return ospf6_sr_path_is_favored(&a->path) ? -1 : 1;
	if (length_of(a) != length_of(b))
		return numcmp(length_of(a), length_of(b));
	if (a->algorithm != b->algorithm || external)
		return numcmp(a->algorithm, b->algorithm);
	return numcmp(ntohl(a->path.area->area_id), ntohl(b->path.area->area_id));
}

struct ospf6_locator_route ospf6_candidate_route(const struct ospf6_candidate *candidate)
{
	return (struct ospf6_locator_route){
		.type = candidate->type,
		.algorithm = candidate->algorithm,
		.area_id = candidate->path.area->area_id,
		.length = length_of(candidate),
		.cost = path_distance(length_of(candidate)),
		.type_2_cost = ospf6_locator_is_type_2(candidate->type) ? candidate->metric : 0,
	};
}
