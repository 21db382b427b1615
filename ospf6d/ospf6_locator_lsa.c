// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our SRv6 Locator LSAs (RFC 9513 section 7): our own locators, and the redistributed ones.
 */

#include <zebra.h>

#include "lib/plist.h"

#include "ospf6d/origin/own_lsas.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/ospf6_locator_lsa.h"
#include "ospf6d/ospf6_nssa.h"
#include "ospf6d/sid/srv6_sid.h"

static struct ospf6_sr_origin *origin_for(struct ospf6_sr *sr, struct ospf6_area *area)
{
	return ospf6_sr_origin(sr, area, OSPF6_FCODE_LOCATOR);
}

static struct ospf6_sr_item_key key_of(const struct prefix_ipv6 *prefix)
{
	return (struct ospf6_sr_item_key){ .address = prefix->prefix, .detail = prefix->prefixlen };
}

static bool list(struct ospf6_sr *sr, struct ospf6_area *area, const struct ospf6_locator *locator,
		 bool lasting)
{
	struct ospf6_sr_origin *origin = origin_for(sr, area);
	struct ospf6_sr_item_key key = key_of(&locator->prefix);
	bool whole;

	if (area ? !IS_AREA_ENABLED(area) || !ospf6_sr_runs_algorithm(sr, area, locator->algorithm)
		 : !ospf6_sr_algorithm_reaches_the_as(sr, locator->algorithm))
		return true;

	whole = ospf6_locator_encode(ospf6_sr_origin_stream(origin), locator,
				     sr->config.full_width_locators);
	if (lasting)
		ospf6_sr_origin_add_lasting(origin, &key);
	else
		ospf6_sr_origin_add(origin, &key, 0);
	return whole;
}

bool ospf6_locator_lsa_relay(struct ospf6_sr *sr, struct ospf6_area *area,
			     const struct ospf6_locator *locator)
{
	return list(sr, area, locator, true);
}

void ospf6_locator_lsa_review(struct ospf6_sr *sr, const struct prefix_ipv6 *first,
			      const struct prefix_ipv6 *last)
{
	struct ospf6_sr_item_key from = key_of(first), to = key_of(last);
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		ospf6_sr_origin_review(origin_for(sr, area), &from, &to);
	ospf6_sr_origin_review(origin_for(sr, NULL), &from, &to);
}

/* The address that ospf6d puts into its NSSA-LSAs */
static struct in6_addr nssa_forwarding_address(const struct ospf6_area *area)
{
	const struct in6_addr *address = ospf6_get_nssa_fwd_addr(area);

	return address ? *address : in6addr_any;
}

/* A Flexible Algorithm has no route to our interfaces, but has one to our locator. */
static struct in6_addr flexible_forwarding_address(struct ospf6_sr *sr, uint8_t algorithm)
{
	struct ospf6_own_locator *own;

	frr_each (ospf6_own_locators, &sr->srv6->locators, own)
		if (ospf6_own_locator_is_defined(own) && own->config.algorithm == algorithm &&
		    !own->config.external && !own->config.anycast)
			return own->prefix.prefix;
	return in6addr_any;
}

/* RFC 3101 section 2.4: ask for translation only if we cannot reach the AS ourselves. */
static void add_external(struct ospf6_sr *sr, const struct ospf6_locator *locator)
{
	bool in_as = ospf6_sr_algorithm_reaches_the_as(sr, locator->algorithm);
	struct ospf6_area *area;
	struct listnode *node;

	list(sr, NULL, locator, false);
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		struct ospf6_locator nssa = *locator;

		if (!IS_AREA_NSSA(area))
			continue;
		nssa.type = ospf6_locator_is_type_2(locator->type) ? OSPF6_LOCATOR_NSSA_2
								   : OSPF6_LOCATOR_NSSA_1;

		/* An ABR's locator is in all its areas, so the path to it may leave the NSSA. */
		if (!ospf6_algorithm_is_flexible(nssa.algorithm))
			nssa.forwarding_address = nssa_forwarding_address(area);
		else if (in_as)
			nssa.forwarding_address = in6addr_any;
		else
			nssa.forwarding_address = flexible_forwarding_address(sr, nssa.algorithm);
		if (!in_as && !IN6_IS_ADDR_UNSPECIFIED(&nssa.forwarding_address))
			nssa.options |= OSPF6_PREFIX_OPTION_P;
		list(sr, area, &nssa, false);
	}
}

/*
 * Repairs end at a locator's first End.DT6 SID, and for IPv4 at an End.DT4 SID right before that.
 * So no SID into another VRF may take either place.
 */
enum place {
	PLACE_OF_END,
	PLACE_OF_IPV4_REPAIR,
	PLACE_OF_OWN_TABLE,
	PLACE_OF_IPV4,
	PLACE_OF_OTHER_TABLE,
};

static enum place place_of(const struct ospf6_sr *sr, const struct ospf6_local_sid *sid)
{
	if (sid->behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END)
		return PLACE_OF_END;
	if (sid->behavior->action != ZEBRA_SEG6_LOCAL_ACTION_END_DT6)
		return ospf6_is_ipv4_repair_sid(sid) ? PLACE_OF_IPV4_REPAIR : PLACE_OF_IPV4;
	return sid->config.vrf[0] && !strmatch(sid->config.vrf, sr->ospf6->name)
		       ? PLACE_OF_OTHER_TABLE
		       : PLACE_OF_OWN_TABLE;
}

static uint16_t list_end_sids(struct ospf6_sr *sr, const struct ospf6_own_locator *own,
			      struct ospf6_sid sids[OSPF6_LOCATOR_SIDS_MAX])
{
	enum place last = ospf6_own_locator_serves_repairs(own) ? PLACE_OF_IPV4
								: PLACE_OF_OTHER_TABLE;
	struct ospf6_local_sid *sid;
	uint16_t count = 0;

	for (enum place place = 0; place <= last; place++) {
		frr_each (ospf6_local_sids, &sr->sids->all, sid) {
			if (sid->locator != own || !sid->advertised ||
			    sid->sid.kind != OSPF6_SID_END || place_of(sr, sid) != place ||
			    count == OSPF6_LOCATOR_SIDS_MAX)
				continue;
			sids[count++] = sid->sid;
			if (place == PLACE_OF_OWN_TABLE)
				last = PLACE_OF_OTHER_TABLE;
		}
	}
	return count;
}

/* Our locator is as near in one of our areas as in another, so it is intra-area in each. */
static void add_own(struct ospf6_sr *sr, const struct ospf6_own_locator *own)
{
	struct ospf6_sid sids[OSPF6_LOCATOR_SIDS_MAX];
	struct ospf6_locator locator = {
		.prefix = own->prefix,
		.type = OSPF6_LOCATOR_INTRA_AREA,
		.metric = own->config.metric,
		.algorithm = own->config.algorithm,
		.options = ospf6_own_locator_options(own),
		.sids = sids,
	};
	in_addr_t source = sr->ospf6->router_id;
	struct ospf6_area *area;
	struct listnode *node;

	locator.sid_count = list_end_sids(sr, own, sids);
	if (!own->config.external) {
		for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
			list(sr, area, &locator, false);
		return;
	}

	locator.type = own->config.external_type_2 ? OSPF6_LOCATOR_EXTERNAL_2
						   : OSPF6_LOCATOR_EXTERNAL_1;
	locator.tag = own->config.tag;
	locator.forwarding_address = own->config.forwarding_address;
	locator.sources = &source;
	locator.source_count = 1;
	add_external(sr, &locator);
}

/* zebra does not say which routes are locators, so a prefix-list does. */
bool ospf6_locator_is_redistributed(const struct ospf6_sr *sr, const struct ospf6_route *route)
{
	struct prefix_list *list = prefix_list_lookup(AFI_IP6, sr->config.external_locators);
	const struct ospf6_external_info *info = route->route_option;

	return list && route->prefix.prefixlen && !route->aggr_route &&
	       info->type != ZEBRA_ROUTE_OSPF6 &&
	       prefix_list_apply(list, &route->prefix) == PREFIX_PERMIT;
}

static void add_redistributed(struct ospf6_sr *sr)
{
	struct ospf6_route *route;

	if (!sr->config.external_locators)
		return;

	for (route = ospf6_route_head(sr->ospf6->external_table); route;
	     route = ospf6_route_next(route)) {
		const struct ospf6_external_info *info = route->route_option;
		struct ospf6_locator locator = {
			.type = route->path.metric_type == 2 ? OSPF6_LOCATOR_EXTERNAL_2
							     : OSPF6_LOCATOR_EXTERNAL_1,
			.metric = route->path.cost,
			.algorithm = sr->config.external_algorithm,
			.options = route->prefix_options,
			.forwarding_address = info->forwarding,
			.tag = info->tag,
		};

		if (!ospf6_locator_is_redistributed(sr, route))
			continue;
		prefix_copy(&locator.prefix, &route->prefix);

		/* ospf6d names a next hop on one of our links, where no algorithm has a route. */
		if (ospf6_algorithm_is_flexible(locator.algorithm) &&
		    if_lookup_address(&info->forwarding, AF_INET6, sr->ospf6->vrf_id))
			locator.forwarding_address = in6addr_any;
		add_external(sr, &locator);
	}
}

void ospf6_locator_lsa_add_own(struct ospf6_sr *sr)
{
	struct ospf6_own_locator *own;

	frr_each (ospf6_own_locators, &sr->srv6->locators, own)
		if (ospf6_own_locator_is_defined(own))
			add_own(sr, own);
	add_redistributed(sr);
}

void ospf6_locator_lsa_commit(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		ospf6_sr_origin_commit(origin_for(sr, area), (struct ospf6_bytes){});
	ospf6_sr_origin_commit(origin_for(sr, NULL), (struct ospf6_bytes){});
}
