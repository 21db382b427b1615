// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which router an address belongs to, and that router's locators in any area.
 */

#include <zebra.h>

#include "ospf6d/policy/endpoint.h"
#include "ospf6d/spf/rules.h"
#include "ospf6d/spf/trees.h"

/* What the adverts of one prefix say of its owner */
struct owners {
	struct ospf6_endpoint first;
	bool are_several;
};

in_addr_t ospf6_locator_source(const struct ospf6_sr_advert *advert)
{
	const struct ospf6_locator *locator = advert->locator;

	if (locator->type == OSPF6_LOCATOR_INTRA_AREA)
		return advert->lsa->router->id;
	if (locator->source_count)
		return locator->source_count == 1 ? locator->sources[0] : 0;
	return ospf6_locator_is_external(locator->type) &&
			       IN6_IS_ADDR_UNSPECIFIED(&locator->forwarding_address)
		       ? advert->lsa->router->id
		       : 0;
}

struct ospf6_endpoint ospf6_endpoint_of_router(struct ospf6_sr *sr, in_addr_t router,
					       uint8_t algorithm)
{
	struct ospf6_endpoint endpoint = { .router = router };
	uint32_t nearest = PATH_INFINITE;
	struct ospf6_sr_reached reached;
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		uint32_t distance;

		if (!ospf6_sr_tree_reach(area, router, &reached))
			continue;
		distance = ospf6_sr_tree_distance(area, algorithm, reached.node);
		if (!endpoint.area || distance < nearest) {
			endpoint.area = area;
			nearest = distance;
		}
	}
	return endpoint;
}

static void add_owner(struct owners *owners, in_addr_t router, struct ospf6_area *area)
{
	if (!owners->first.router)
		owners->first = (struct ospf6_endpoint){ router, area };
	else if (router && router != owners->first.router)
		owners->are_several = true;
}

/* An external host lies at its ASBR or behind it. A shorter prefix may cover any router. */
static in_addr_t outside_owner(const struct ospf6_sr_advert *advert)
{
	if (advert->locator)
		return ospf6_locator_source(advert);
	return ospf6_sr_lsa_is_external(advert->lsa) &&
			       advert->dest->prefix.prefixlen == IPV6_MAX_BITLEN &&
			       IN6_IS_ADDR_UNSPECIFIED(ospf6_sr_advert_address(advert))
		       ? advert->lsa->router->id
		       : 0;
}

/* False if nobody who is reached has the prefix. */
static bool read_adverts(struct ospf6_sr_adverts_head *adverts, struct owners *inside,
			 struct owners *outside)
{
	struct ospf6_sr_advert *advert;
	bool is_live = false;

	frr_each (ospf6_sr_adverts, adverts, advert) {
		const struct ospf6_sr_lsa *lsa = advert->lsa;

		if (ospf6_sr_lsa_is_our_summary(lsa) || !ospf6_sr_lsa_is_live(lsa->router->sr, lsa))
			continue;
		is_live = true;
		if (advert->type != OSPF6_LOCATOR_INTRA_AREA) {
			add_owner(outside, outside_owner(advert), NULL);
			continue;
		}
		add_owner(inside, lsa->router->id, lsa->area);
		inside->are_several |= !advert->locator && lsa->legacy.of_lan;
	}
	return is_live;
}

/* Returns the prefix that decides, or NULL if none covers the address. */
static const struct prefix_ipv6 *find_owners(struct ospf6_sr *sr, const struct in6_addr *address,
					     struct owners *owners)
{
	const struct prefix_ipv6 *found = NULL;
	struct ospf6_sr_dest *dest;

	ospf6_sr_each_match(sr, sr->db->dests_of_length, address, dest) {
		struct owners inside = {}, outside = {};
		bool is_live;

		/* A summary names nobody, but a locator around it may. */
		if (found && !dest->is_locator)
			continue;
		is_live = read_adverts(&dest->locators, &inside, &outside);
		if (read_adverts(&dest->legacy, &inside, &outside) || is_live)
			found = &dest->prefix;
		*owners = inside.first.router ? inside : outside;
		if (owners->first.router)
			break;
	}
	return found;
}

bool ospf6_endpoint_of_address(struct ospf6_sr *sr, const struct in6_addr *address,
			       const struct in6_addr *service_sid, struct ospf6_endpoint *endpoint,
			       struct ospf6_verdict *verdict)
{
	struct owners owners = {}, of_service = {};
	const struct prefix_ipv6 *prefix = find_owners(sr, address, &owners);

	if (!owners.first.router && !IN6_IS_ADDR_UNSPECIFIED(service_sid) &&
	    find_owners(sr, service_sid, &of_service) && !of_service.are_several)
		owners = of_service;
	else if (!prefix)
		return ospf6_verdict_set(verdict, OSPF6_VERDICT_UNKNOWN_ROUTER,
					 "no router that we reach advertises %pI6", address);
	if (owners.are_several)
		return ospf6_verdict_set(verdict, OSPF6_VERDICT_AMBIGUOUS,
					 "%pFX is on several routers; use an address that only one has",
					 prefix);

	*endpoint = owners.first;
	if (endpoint->router && !endpoint->area)
		*endpoint = ospf6_endpoint_of_router(sr, endpoint->router, SR_ALGORITHM_SPF);
	return true;
}

static bool leads_to(struct ospf6_sr_advert *advert, in_addr_t router, uint8_t algorithm)
{
	return ospf6_locator_source(advert) == router && advert->best && advert->dest->route.type &&
	       ospf6_algorithm_for_spf(advert->locator->algorithm) == algorithm &&
	       !ospf6_sr_dest_is_anycast(advert->lsa->router->sr, advert->dest);
}

struct ospf6_sr_advert *ospf6_endpoint_locator(struct ospf6_sr *sr,
					       const struct ospf6_endpoint *endpoint,
					       uint8_t algorithm)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, endpoint->router);
	struct ospf6_sr_advert *advert;
	struct ospf6_sr_dest *dest;
	struct ospf6_sr_lsa *lsa;

	if (router)
		ospf6_sr_each_lsa(router, OSPF6_FCODE_LOCATOR, lsa)
			for (size_t i = 0; i < lsa->advert_count; i++)
				if (leads_to(&lsa->adverts[i], router->id, algorithm))
					return &lsa->adverts[i];
	if (endpoint->area || !endpoint->router || !sr->db->crossing)
		return NULL;

	frr_each (ospf6_sr_locator_dests, &sr->db->locators, dest)
		if (dest->route.type > OSPF6_LOCATOR_INTRA_AREA)
			frr_each (ospf6_sr_adverts, &dest->locators, advert)
				if (leads_to(advert, endpoint->router, algorithm))
					return advert;
	return NULL;
}
