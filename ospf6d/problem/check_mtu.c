// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Links whose MTU is too small for a full-size packet in a repair's headers.
 *
 * A full-size packet has 1500 bytes, or the MTU of a passive interface if that is more. A jumbo
 * core thus passes, unless it has jumbo hosts too. OSPFv3 does not tell us the MTUs beyond a
 * repair's first link.
 */

#include <zebra.h>

#include "ospf6d/db/database.h"
#include "ospf6d/problem/problem.h"
#include "ospf6d/protect/microloop.h"
#include "ospf6d/protect/tilfa.h"

#define ETHERNET_MTU	 1500U
#define IPV6_HEADER_SIZE 40U
#define SRH_FIXED_SIZE	 8U

/* A headend has added this much to a packet for a SID: H.Encaps with one segment, as for a VPN. */
#define SERVICE_OVERHEAD (IPV6_HEADER_SIZE + SRH_FIXED_SIZE + IPV6_MAX_BYTELEN)

#define ROUTES_PER_STEP 16384

struct link {
	ifindex_t ifindex;
	const struct interface *ifp;

	/* The MTU that would do, or 0 if its own does */
	uint32_t needed;
};

struct survey {
	struct ospf6_sr *sr;
	uint32_t full_size;

	/* Sorted by interface index */
	size_t link_count;
	struct link *links;
};

static int link_compare(const void *a, const void *b)
{
	return numcmp(((const struct link *)a)->ifindex, ((const struct link *)b)->ifindex);
}

static struct link *link_of(const struct survey *survey, const struct ospf6_sr_nexthop *nexthop)
{
	struct link key = { .ifindex = nexthop->ifindex };

	return bsearch(&key, survey->links, survey->link_count, sizeof(key), link_compare);
}

/* A dummy device has no hosts, and may have any MTU. */
static bool faces_hosts(const struct ospf6_interface *oi)
{
	return oi->state > OSPF6_INTERFACE_LOOPBACK &&
	       CHECK_FLAG(oi->flag, OSPF6_INTERFACE_PASSIVE) && !if_is_loopback(oi->interface) &&
	       !CHECK_FLAG(oi->interface->flags, IFF_NOARP);
}

static void list_links(struct survey *survey)
{
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;
	size_t room = 1;

	for (ALL_LIST_ELEMENTS_RO(survey->sr->ospf6->area_list, area_node, area))
		room += listcount(area->if_list);
	survey->links = XCALLOC(MTYPE_TMP, room * sizeof(*survey->links));

	for (ALL_LIST_ELEMENTS_RO(survey->sr->ospf6->area_list, area_node, area)) {
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi)) {
			survey->links[survey->link_count++] =
				(struct link){ oi->interface->ifindex, oi->interface };
			if (faces_hosts(oi))
				survey->full_size = MAX(survey->full_size, oi->interface->mtu6);
		}
	}
	qsort(survey->links, survey->link_count, sizeof(*survey->links), link_compare);
}

/* A reduced SRH leaves out the first segment (RFC 8986 section 5.2). */
static uint32_t overhead_of(const struct ospf6_repair *repair)
{
	uint32_t listed = repair->segment_count - OSPF6_SR_REDUCED_SRH;

	return IPV6_HEADER_SIZE + (listed ? SRH_FIXED_SIZE + listed * IPV6_MAX_BYTELEN : 0);
}

static bool is_locator(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	const struct ospf6_sr_dest *dest = ospf6_sr_db_dest(sr, prefix);

	return dest && dest->is_locator;
}

/*
 * What does not fit the protected link is no loss. The remedy disregards that, or it would ask
 * for more each time that all links had been given the MTU that it asks for.
 */
static bool is_too_big(uint32_t size, uint32_t overhead, const struct link *protected,
		       const struct link *link)
{
	return MIN(size, protected->ifp->mtu6) + overhead > link->ifp->mtu6;
}

/* "prefix" is NULL for a SID's own route. */
static void measure(struct survey *survey, const struct prefix_ipv6 *prefix,
		    const struct ospf6_sr_nexthop *primary, const struct ospf6_repair *repair)
{
	const struct link *protected = link_of(survey, primary);
	struct link *link = link_of(survey, &repair->nexthop);
	uint32_t size = survey->full_size + SERVICE_OVERHEAD;
	uint32_t overhead = overhead_of(repair);

	/* Most repairs are settled without looking up their prefix. */
	if (!protected || !link || size + overhead <= link->needed ||
	    !is_too_big(size, overhead, protected, link))
		return;

	if (prefix && !is_locator(survey->sr, prefix))
		size = survey->full_size;
	if (is_too_big(size, overhead, protected, link))
		link->needed = MAX(link->needed, size + overhead);
}

static void measure_route(struct survey *survey, const struct ospf6_protected_route *route)
{
	const struct prefix_ipv6 *prefix = route->layer == OSPF6_SR_LAYER_SID ? NULL
									      : &route->destination;

	for (size_t i = 0; i < route->hop_count; i++) {
		for (int loss = 0; loss < OSPF6_LOSS_NONE; loss++) {
			const struct ospf6_repair *repair = route->hops[i].plans[loss].repair;

			if (repair && repair->segment_count)
				measure(survey, prefix, &route->hops[i].nexthop, repair);
		}
	}
}

static void report(struct ospf6_problems *problems, const struct link *link)
{
	char remedy[128];

	snprintf(remedy, sizeof(remedy),
		 "Raise it to %u, on both ends and on the links that the repairs take beyond it.",
		 link->needed);
	ospf6_problem_add(problems, "repairMtu", remedy,
			  "The MTU of %s, %u, is too small for full-size packets during a repair",
			  link->ifp->name, link->ifp->mtu6);
}

/* Interfaces may come and go during a pause, so only their indexes are kept. */
static void resume(struct survey *survey, struct ospf6_problems *problems)
{
	const struct ospf6_mtu_need *need;

	darr_foreach_p (problems->mtu_needs, need) {
		struct link *link = link_of(survey, &(struct ospf6_sr_nexthop){ need->ifindex });

		if (link)
			link->needed = need->mtu;
	}
	darr_free(problems->mtu_needs);
}

static void pause_at(const struct survey *survey, struct ospf6_problems *problems,
		     const struct prefix_ipv6 *place)
{
	problems->paused = true;
	problems->place = *place;
	for (size_t i = 0; i < survey->link_count; i++)
		*darr_append(problems->mtu_needs) =
			(struct ospf6_mtu_need){ survey->links[i].ifindex, survey->links[i].needed };
}

static void finish(struct survey *survey, struct ospf6_problems *problems)
{
	struct ospf6_detour *detour;

	frr_each (ospf6_detours, &survey->sr->microloop->detours, detour)
		if (detour->repair && detour->repair->segment_count)
			measure(survey, &detour->prefix, &detour->repair->nexthop, detour->repair);

	for (size_t i = 0; i < survey->link_count; i++)
		if (survey->links[i].needed)
			report(problems, &survey->links[i]);
}

void ospf6_check_repair_mtu(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct ospf6_protected_route *route = ospf6_tilfa_route_from(sr, &problems->place);
	struct survey survey = { .sr = sr, .full_size = ETHERNET_MTU };

	list_links(&survey);
	resume(&survey, problems);
	for (int left = ROUTES_PER_STEP; route && left; left--) {
		measure_route(&survey, route);
		route = ospf6_protected_routes_next(&sr->tilfa->routes, route);
	}

	/* Labels come last, and their repairs have no segments. */
	if (route && route->prefix.family == AF_INET6)
		pause_at(&survey, problems, &route->prefix);
	else
		finish(&survey, problems);
	XFREE(MTYPE_TMP, survey.links);
}
