// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Resolving a nexthop with a color over its SRv6 policy.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/nexthop_group_private.h"

#include "zebra/zebra_srv6_policy.h"
#include "zebra/zebra_srv6_steer.h"

/* The most that every kernel takes */
#define WEIGHT_MAX 255U

/* One list, as the route would take it */
struct branch {
	const struct srv6_policy_list *list;
	size_t segment_count;
	struct in6_addr segments[SRV6_MAX_SEGS];
	struct nexthop own_hop;
	size_t hop_count;
	const struct nexthop *hops[MULTIPATH_NUM];
};

struct route {
	const struct prefix *dest;
	vrf_id_t vrf_id;
	/* It would be the way to a first segment, so it must neither be steered nor drop. */
	bool leads_into_itself;
};

/* The route's own SIDs come last (RFC 9256 section 8.4). */
static bool find_segments(struct branch *branch, const struct nexthop *nexthop, int family)
{
	enum srv6_payload payload = zebra_srv6_payload(nexthop, family);
	const struct srv6_policy_stack *stack = &branch->list->stacks[payload];
	const struct seg6_seg_stack *own = payload == SRV6_PAYLOAD_SERVICE
						   ? nexthop->nh_srv6->seg6_segs
						   : NULL;

	branch->segment_count = stack->count + (own ? own->num_segs : 0);
	if (!stack->is_usable || branch->segment_count > SRV6_MAX_SEGS)
		return false;

	memcpy(branch->segments, stack->segments, stack->count * sizeof(*stack->segments));
	if (own)
		memcpy(&branch->segments[stack->count], own->seg, own->num_segs * sizeof(*own->seg));
	return true;
}

static bool leads_out(const struct nexthop *hop)
{
	return CHECK_FLAG(hop->flags, NEXTHOP_FLAG_ACTIVE) &&
	       !CHECK_FLAG(hop->flags, NEXTHOP_FLAG_RECURSIVE | NEXTHOP_FLAG_DUPLICATE) &&
	       (hop->type == NEXTHOP_TYPE_IPV6_IFINDEX || hop->type == NEXTHOP_TYPE_IFINDEX);
}

static bool find_hops(struct branch *branch, vrf_id_t vrf_id, struct route *route)
{
	struct prefix_ipv6 first = { AF_INET6, IPV6_MAX_BITLEN, branch->segments[0] };
	struct route_entry *re;
	struct route_node *rn;
	struct nexthop *hop;

	branch->hop_count = 0;
	if (branch->list->ifindex) {
		branch->own_hop = (struct nexthop){ .type = NEXTHOP_TYPE_IPV6_IFINDEX,
						    .vrf_id = vrf_id,
						    .ifindex = branch->list->ifindex,
						    .gate.ipv6 = branch->list->gateway };
		branch->hops[branch->hop_count++] = &branch->own_hop;
		return true;
	}

	/* A packet that was routed into a policy again would be encapsulated for ever. */
	re = zebra_selected_route(&first, vrf_id, &rn);
	if (re && route->vrf_id == vrf_id && route->dest->family == AF_INET6 &&
	    route->dest->prefixlen >= rn->p.prefixlen && prefix_match(route->dest, &first)) {
		route->leads_into_itself = true;
		return false;
	}
	if (!re || zebra_srv6_is_steered(re))
		return false;

	for (ALL_NEXTHOPS(re->nhe->nhg, hop))
		if (leads_out(hop) && branch->hop_count < MULTIPATH_NUM)
			branch->hops[branch->hop_count++] = hop;
	return branch->hop_count;
}

static struct nexthop *add_resolved(struct nexthop *nexthop, enum nexthop_types_t type)
{
	struct nexthop *resolved = nexthop_new();

	resolved->type = type;
	resolved->vrf_id = nexthop->vrf_id;
	resolved->weight = nexthop->weight;
	resolved->rparent = nexthop;
	SET_FLAG(resolved->flags, NEXTHOP_FLAG_ACTIVE);
	SET_FLAG(nexthop->flags, NEXTHOP_FLAG_RECURSIVE);
	_nexthop_add(&nexthop->resolved, resolved);
	return resolved;
}

/*
 * Without nexthop objects, Linux refuses a multipath route of IPv6 unless each hop has a gateway.
 * Any will do, since the packet is routed again by its first segment.
 */
static void give_gateway(struct nexthop *resolved)
{
	if (resolved->type != NEXTHOP_TYPE_IFINDEX || zebra_nhg_kernel_nexthops_enabled())
		return;

	resolved->type = NEXTHOP_TYPE_IPV6_IFINDEX;
	resolved->gate.ipv6 = (struct in6_addr){ .s6_addr = { 0xfe, 0x80, [15] = 1 } };
}

/* With the weight 0 they keep that of their parent. */
static void add_branch(struct nexthop *nexthop, const struct branch *branch, uint32_t weight)
{
	for (size_t i = 0; i < branch->hop_count; i++) {
		const struct nexthop *hop = branch->hops[i];
		struct nexthop *resolved = add_resolved(nexthop, hop->type);

		resolved->vrf_id = hop->vrf_id;
		resolved->ifindex = hop->ifindex;
		resolved->gate = hop->gate;
		resolved->flags |= hop->flags & NEXTHOP_FLAG_ONLINK;
		give_gateway(resolved);
		if (weight)
			resolved->weight = weight;
#if defined(HAVE_SRV6_ENCAP_SOURCE)
		nexthop_add_srv6_seg6(resolved, branch->segments, (int)branch->segment_count,
				      SRV6_HEADEND_BEHAVIOR_H_ENCAPS_RED, &in6addr_any);
#elif defined(HAVE_SRV6_ENCAP_BEHAVIOR)
		nexthop_add_srv6_seg6(resolved, branch->segments, (int)branch->segment_count,
				      SRV6_HEADEND_BEHAVIOR_H_ENCAPS_RED);
#else /* There is only H.Encaps. */
		nexthop_add_srv6_seg6(resolved, branch->segments, (int)branch->segment_count);
#endif
	}
}

static uint64_t common_divisor(uint64_t a, uint64_t b)
{
	while (b) {
		uint64_t rest = a % b;

		a = b;
		b = rest;
	}
	return a;
}

/*
 * A list's weight is divided among its hops (RFC 9256 section 2.11). The numbers are kept small,
 * since they also count against the route's other nexthops; equal ones are all 0.
 */
static void weigh(const struct branch *branches, size_t count, uint64_t *weights)
{
	uint64_t product = 1, divisor = 0, largest = 0;

	for (size_t i = 0; i < count; i++)
		product *= branches[i].hop_count / common_divisor(product, branches[i].hop_count);
	for (size_t i = 0; i < count; i++) {
		weights[i] = product / branches[i].hop_count * MAX(branches[i].list->weight, 1U);
		divisor = common_divisor(divisor, weights[i]);
		largest = MAX(largest, weights[i]);
	}
	if (largest == divisor) {
		memset(weights, 0, count * sizeof(*weights));
		return;
	}

	divisor = MAX(divisor, (largest + WEIGHT_MAX - 1) / WEIGHT_MAX);
	for (size_t i = 0; i < count; i++)
		weights[i] = MAX(weights[i] / divisor, (uint64_t)1);
}

static bool add_branches(struct nexthop *nexthop, const struct srv6_policy_list *lists,
			 struct route *route)
{
	struct branch branches[SRV6_POLICY_LISTS_MAX];
	uint64_t weights[SRV6_POLICY_LISTS_MAX];
	size_t count = 0;

	for (size_t i = 0; i < darr_len(lists); i++) {
		struct branch *branch = &branches[count];

		branch->list = &lists[i];
		count += find_segments(branch, nexthop, route->dest->family) &&
			 find_hops(branch, nexthop->vrf_id, route);
	}

	weigh(branches, count, weights);
	for (size_t i = 0; i < count; i++)
		add_branch(nexthop, &branches[i], weights[i]);
	return count;
}

static bool would_drop(const struct nexthop *nexthop, struct route *route)
{
	struct zebra_srv6_policy_paths paths = zebra_srv6_policy_paths(nexthop);
	struct branch branch;

	for (size_t i = 0; i < darr_len(paths.lists); i++) {
		branch.list = &paths.lists[i];
		if (find_segments(&branch, nexthop, route->dest->family) &&
		    find_hops(&branch, nexthop->vrf_id, route))
			return false;
	}
	return paths.drops;
}

/* A black hole cannot be one of several nexthops, and the others can take its share. */
static bool drops_for_all(const struct nexthop *nexthop, const struct nhg_hash_entry *nhe,
			  struct route *route)
{
	if (!nhe || nexthop != nhe->nhg.nexthop)
		return false;

	while ((nexthop = nexthop->next))
		if (!would_drop(nexthop, route))
			return false;
	return true;
}

bool zebra_srv6_steer(struct nexthop *nexthop, const struct nhg_hash_entry *nhe,
		      const struct prefix *dest, vrf_id_t dest_vrf_id)
{
	struct zebra_srv6_policy_paths paths = zebra_srv6_policy_paths(nexthop);
	struct route route = { dest, dest_vrf_id };

	if (add_branches(nexthop, paths.lists, &route))
		return true;

	if (route.leads_into_itself)
		return false;
	if (paths.drops && drops_for_all(nexthop, nhe, &route))
		add_resolved(nexthop, NEXTHOP_TYPE_BLACKHOLE)->bh_type = BLACKHOLE_NULL;
	return paths.drops;
}
