// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A repair, and how it goes into a route on its way to zebra.
 */

#include <zebra.h>

#include "ospf6d/protect/backup.h"

DEFINE_MTYPE(OSPF6D, OSPF6_REPAIR, "OSPF6 fast reroute");

static_assert(PATH_SEGMENTS_MAX <= SRV6_MAX_SEGS, "a repair must fit zebra's next hop");

/* Two DR-Others get no further than 2-Way. */
static bool is_there(const struct ospf6_neighbor *neighbor, bool was_lost)
{
	const struct ospf6_interface *oi = neighbor->ospf6_if;

	if (neighbor->state == OSPF6_NEIGHBOR_FULL || OSPF6_GR_IS_ACTIVE_HELPER(neighbor))
		return true;
	if (!was_lost)
		return neighbor->state >= OSPF6_NEIGHBOR_TWOWAY;
	return neighbor->state == OSPF6_NEIGHBOR_TWOWAY && oi->state == OSPF6_INTERFACE_DROTHER;
}

enum ospf6_loss ospf6_nexthop_loss(const struct ospf6_sr *sr,
				   const struct ospf6_sr_nexthop *nexthop, enum ospf6_loss so_far)
{
	struct ospf6_interface *oi = ospf6_nexthop_interface(sr, nexthop);
	struct ospf6_neighbor *neighbor;
	bool hears_others = false;
	struct listnode *node;

	if (!oi || !if_is_operative(oi->interface) || oi->state == OSPF6_INTERFACE_DOWN)
		return OSPF6_LOSS_CARRIER;

	/* A forwarding address on the link is no neighbor. */
	if (!IN6_IS_ADDR_LINKLOCAL(&nexthop->address))
		return OSPF6_LOSS_NONE;

	for (ALL_LIST_ELEMENTS_RO(oi->neighbor_list, node, neighbor)) {
		if (!IPV6_ADDR_SAME(&neighbor->linklocal_addr, &nexthop->address))
			hears_others = hears_others || is_there(neighbor, false);
		else if (is_there(neighbor, so_far != OSPF6_LOSS_NONE))
			return OSPF6_LOSS_NONE;
	}

	/* A switch can fail and keep the carrier up. */
	return hears_others ? OSPF6_LOSS_NEIGHBOR : OSPF6_LOSS_CARRIER;
}

bool ospf6_nexthop_is_lost(const struct ospf6_sr *sr, const struct ospf6_sr_nexthop *nexthop)
{
	return ospf6_nexthop_loss(sr, nexthop, OSPF6_LOSS_NONE) != OSPF6_LOSS_NONE;
}

/* The last of "count" segments with this in place of the last SID, or zero if that needs more */
static struct in6_addr last_segment_with(const struct path_repair *path, size_t count,
					 const struct path_sid *last)
{
	struct in6_addr segments[PATH_SEGMENTS_MAX + 1];
	const struct path_sid *sids[PATH_SIDS_MAX];
	size_t packed;

	memcpy(sids, path->sids, path->sid_count * sizeof(const struct path_sid *));
	sids[path->sid_count - 1] = last;
	packed = path_pack(sids, path->sid_count, segments);
	if (packed < count)
		return last->value;
	return packed == count ? segments[count - 1] : in6addr_any;
}

static struct in6_addr last_segment_for_ipv4(const struct path_repair *path, size_t count)
{
	struct path_sid last = *path->sids[path->sid_count - 1];

	last.value = last.ipv4_value;
	return IN6_IS_ADDR_UNSPECIFIED(&last.value) ? in6addr_any
						    : last_segment_with(path, count, &last);
}

/* It leads where the last SID does, but goes on to the next segment. */
static struct in6_addr last_segment_onward(const struct path_repair_query *query,
					   const struct path_repair *path, size_t count)
{
	const struct path_sid *last = path->sids[path->sid_count - 1];
	struct path_sid_list sids = query->sids_of(query->arg, last->router);
	struct in6_addr segment = in6addr_any;

	for (uint32_t i = 0; i < sids.count && IN6_IS_ADDR_UNSPECIFIED(&segment); i++)
		if (!sids.items[i].decapsulates && sids.items[i].edge == last->edge &&
		    sids.items[i].neighbor == last->neighbor)
			segment = last_segment_with(path, count, &sids.items[i]);
	return segment;
}

struct ospf6_repair *ospf6_repair_new(const struct ospf6_sr *sr,
				      const struct path_repair_query *query,
				      const struct ospf6_sr_nexthop *nexthop,
				      const struct path_repair *path, unsigned int scope)
{
	struct in6_addr segments[PATH_SEGMENTS_MAX];
	size_t count = path_pack(path->sids, path->sid_count, segments);
	struct ospf6_repair *repair = XCALLOC(MTYPE_OSPF6_REPAIR,
					      sizeof(*repair) + count * sizeof(*segments));

	repair->nexthop = *nexthop;
	repair->scope = scope;
	repair->sid_count = path->sid_count;
	repair->segment_count = count;
	memcpy(repair->segments, segments, count * sizeof(*segments));
	if (count)
		repair->ipv4_last = last_segment_for_ipv4(path, count);
	if (count && sr->config.hardware)
		repair->onward_last = last_segment_onward(query, path, count);
	return repair;
}

bool ospf6_repair_same(const struct ospf6_repair *a, const struct ospf6_repair *b)
{
	if (!a || !b)
		return a == b;
	return ospf6_sr_nexthop_same(&a->nexthop, &b->nexthop) &&
	       !memcmp(a->labels, b->labels, sizeof(a->labels)) &&
	       IPV6_ADDR_SAME(&a->ipv4_last, &b->ipv4_last) &&
	       IPV6_ADDR_SAME(&a->onward_last, &b->onward_last) &&
	       a->segment_count == b->segment_count &&
	       !memcmp(a->segments, b->segments, a->segment_count * sizeof(a->segments[0]));
}

void ospf6_repair_fill(const struct ospf6_repair *repair, struct zapi_nexthop *nexthop)
{
	nexthop->ifindex = repair->nexthop.ifindex;
	if (CHECK_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_SEG6LOCAL)) {
		nexthop->seg6local_ctx.nh6 = repair->nexthop.address;
		nexthop->seg6local_ctx.ifindex = repair->nexthop.ifindex;
	} else {
		nexthop->type = NEXTHOP_TYPE_IPV6_IFINDEX;
		nexthop->gate.ipv6 = repair->nexthop.address;
	}
	UNSET_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_LABEL);
	nexthop->label_num = 0;
	if (repair->mpls)
		ospf6_sr_zebra_set_labels(nexthop, repair->labels, repair->label_count);
	if (!repair->segment_count)
		return;

	SET_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_SEG6);
	ospf6_sr_set_encapsulation(nexthop);
	nexthop->seg_num = repair->segment_count;
	memcpy(nexthop->seg6_segs, repair->segments,
	       repair->segment_count * sizeof(repair->segments[0]));
	nexthop->seg6_ipv4_last = repair->ipv4_last;
	nexthop->seg6_onward_last = repair->onward_last;
	COND_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_SEG6_IPV4,
		  !IN6_IS_ADDR_UNSPECIFIED(&repair->ipv4_last) ||
			  !IN6_IS_ADDR_UNSPECIFIED(&repair->onward_last));
}

/*
 * Linux ignores the next hop of a route that encapsulates, and looks up the first segment.
 * A host route for that segment makes it take the repair's first hop.
 */
static bool needs_first_segment_route(const struct ospf6_sr *sr, const struct ospf6_repair *repair)
{
	return repair->segment_count && !sr->config.hardware;
}

/* Returns how many there are: IPv4 has another one if the first is also the last. */
static size_t first_segments(const struct ospf6_repair *repair, struct prefix_ipv6 prefixes[2])
{
	prefixes[0] = (struct prefix_ipv6){ AF_INET6, IPV6_MAX_BITLEN, repair->segments[0] };
	prefixes[1] = (struct prefix_ipv6){ AF_INET6, IPV6_MAX_BITLEN, repair->ipv4_last };
	return repair->segment_count == 1 && !IN6_IS_ADDR_UNSPECIFIED(&repair->ipv4_last) ? 2 : 1;
}

void ospf6_repair_route_first_segment(struct ospf6_sr *sr, const struct ospf6_repair *repair)
{
	struct ospf6_sr_entry entry;
	struct ospf6_sr_nexthops first_hop;
	struct prefix_ipv6 prefixes[2];

	if (!needs_first_segment_route(sr, repair))
		return;

	/* Of repairs that share the segment, the one that avoids the most decides the next hop. */
	memset(&entry, 0, sizeof(entry));
	entry.metric = UINT8_MAX - repair->scope;

	first_hop.count = 1;
	first_hop.items[0] = repair->nexthop;
	for (size_t i = first_segments(repair, prefixes); i > 0; i--)
		ospf6_sr_fib_set(sr, OSPF6_SR_LAYER_FIRST_SEGMENT, &prefixes[i - 1], &entry,
				 &first_hop);
	sr->has_first_segments = true;
}

void ospf6_repair_send_first_segments(struct ospf6_sr *sr, const struct ospf6_repair *repair,
				      const struct prefix_ipv6 *of)
{
	struct prefix_ipv6 prefixes[2];

	if (!needs_first_segment_route(sr, repair))
		return;

	ospf6_repair_route_first_segment(sr, repair);
	for (size_t i = first_segments(repair, prefixes); i > 0; i--)
		if (!prefix_same(&prefixes[i - 1], of))
			ospf6_sr_fib_send_now(sr, &prefixes[i - 1]);
}

void ospf6_repair_steer(struct ospf6_sr *sr, const struct ospf6_repair *repair,
			struct zapi_route *api)
{
	struct prefix_ipv6 prefixes[2];

	api->nexthop_num = 1;
	ospf6_repair_fill(repair, &api->nexthops[0]);
	if (!needs_first_segment_route(sr, repair))
		return;

	/* The path to a repair's own first segment needs no segments. */
	first_segments(repair, prefixes);
	if (prefix_same(&prefixes[0], &api->prefix)) {
		UNSET_FLAG(api->nexthops[0].flags,
			   ZAPI_NEXTHOP_FLAG_SEG6 | ZAPI_NEXTHOP_FLAG_SEG6_IPV4);
		return;
	}
	ospf6_repair_send_first_segments(sr, repair, (struct prefix_ipv6 *)&api->prefix);
}

size_t ospf6_repair_narrow(struct zapi_route *api, const bool *keep)
{
	size_t count = 0;

	for (size_t i = 0; i < api->nexthop_num; i++)
		if (keep[i] && count++ != i)
			api->nexthops[count - 1] = api->nexthops[i];
	if (count)
		api->nexthop_num = count;
	return count;
}
