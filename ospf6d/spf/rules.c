// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiving rules of RFC 9513 that look beyond one LSA.
 */

#include <zebra.h>

#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/spf/rules.h"
#include "ospf6d/spf/trees.h"

bool ospf6_sr_lsa_is_live(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa)
{
	struct ospf6_area *area;
	struct listnode *node;
	struct prefix asbr;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		if (ospf6_sr_lsa_covers(lsa, area) &&
		    ospf6_sr_tree_reach(area, lsa->router->id, NULL))
			return true;
	if (lsa->area)
		return false;

	ospf6_linkstate_prefix(lsa->router->id, 0, &asbr);
	return ospf6_route_lookup(&asbr, sr->ospf6->brouter_table);
}

/* Section 7.1. What a router left behind in an area that it is gone from hides nothing. */
static bool is_repeated(struct ospf6_sr_advert *advert)
{
	const struct ospf6_sr_lsa *lsa = advert->lsa;
	struct ospf6_sr_advert *earlier = advert;

	while ((earlier = ospf6_sr_adverts_prev(&advert->dest->locators, earlier)) &&
	       earlier->lsa->router == lsa->router) {
		if (ospf6_sr_lsa_covers(earlier->lsa, lsa->area))
			return true;
		if (!lsa->area &&
		    ospf6_sr_tree_reach_in(earlier->lsa->area, earlier->locator->algorithm,
					   lsa->router->id, NULL))
			return true;
	}
	return false;
}

/* Each route type follows the rules of its legacy LSA (section 5). */
static bool fits_scope(const struct ospf6_sr_advert *advert)
{
	const struct ospf6_area *area = advert->lsa->area;
	enum ospf6_locator_type type = advert->locator->type;

	if (ospf6_locator_is_nssa(type))
		return area && IS_AREA_NSSA(area);
	if (ospf6_locator_is_external(type))
		return !area || !(IS_AREA_STUB(area) || IS_AREA_NSSA(area));
	return area || type == OSPF6_LOCATOR_INTRA_AREA;
}

enum ospf6_fault ospf6_sr_locator_fault(struct ospf6_sr_advert *advert)
{
	if (is_repeated(advert))
		return OSPF6_FAULT_REPEATED_LOCATOR;
	if (!fits_scope(advert))
		return OSPF6_FAULT_WRONG_SCOPE;
	if (advert->locator->metric == OSPF6_LOCATOR_UNREACHABLE)
		return OSPF6_FAULT_UNREACHABLE_METRIC;
	if (ospf6_sr_advert_options(advert) & OSPF6_PREFIX_OPTION_NU)
		return OSPF6_FAULT_NO_UNICAST;
	if (!ospf6_sr_runs_algorithm(advert->lsa->router->sr, advert->lsa->area,
				     advert->locator->algorithm))
		return OSPF6_FAULT_UNSUPPORTED_ALGORITHM;
	return OSPF6_FAULT_NONE;
}

/* A legacy default route that an NSSA's ABR must not follow (RFC 3101 section 2.5, step 3) */
static bool is_barred_default(const struct ospf6_sr_advert *advert)
{
	const struct ospf6_area *nssa = advert->lsa->area;

	return advert->lsa->type == OSPF6_LSTYPE_TYPE_7 && !advert->dest->prefix.prefixlen &&
	       IS_OSPF6_ABR(nssa->ospf6) &&
	       (!(advert->options & OSPF6_PREFIX_OPTION_P) || nssa->no_summary);
}

bool ospf6_sr_advert_is_usable(struct ospf6_sr_advert *advert)
{
	if (advert->locator)
		return !ospf6_sr_locator_fault(advert);
	return advert->metric != OSPF_LS_INFINITY && !(advert->options & OSPF6_PREFIX_OPTION_NU) &&
	       !is_barred_default(advert);
}

/* Of the router's advertisements, the first that the LSA's own area sees counts. */
static bool has_locator(struct ospf6_sr_dest *dest, const struct ospf6_sr_lsa *lsa,
			uint8_t algorithm)
{
	struct ospf6_sr_advert *advert;

	ospf6_sr_each_advert_of(&dest->locators, lsa->router, 0, advert)
		if (ospf6_sr_lsa_covers(advert->lsa, lsa->area))
			return advert->locator->algorithm == algorithm;
	return false;
}

static bool is_in_a_locator(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa,
			    const struct ospf6_sid *sid)
{
	struct ospf6_sr_dest *dest;

	ospf6_sr_each_match(sr, sr->db->locators_of_length, &sid->value, dest)
		if (has_locator(dest, lsa, sid->algorithm))
			return true;
	return false;
}

enum ospf6_fault ospf6_sr_link_sid_fault(const struct ospf6_sr_lsa *lsa,
					 const struct ospf6_e_link *link, bool for_lan)
{
	if ((lsa->type & OSPF6_LSTYPE_SCOPE_MASK) != OSPF6_SCOPE_AREA)
		return OSPF6_FAULT_WRONG_SCOPE;
	if (!ospf6_sr_topology_has_link(lsa->area, lsa->router->id, &link->link) ||
	    (for_lan && link->link.type != OSPF6_ROUTER_LSDESC_TRANSIT_NETWORK))
		return OSPF6_FAULT_UNKNOWN_LINK;
	return OSPF6_FAULT_NONE;
}

enum ospf6_fault ospf6_sr_end_x_fault(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa,
				      const struct ospf6_e_link *link, const struct ospf6_sid *sid)
{
	enum ospf6_fault fault = ospf6_sr_link_sid_fault(lsa, link,
							 sid->kind == OSPF6_SID_LAN_END_X);

	if (fault != OSPF6_FAULT_WRONG_SCOPE && !is_in_a_locator(sr, lsa, sid))
		return OSPF6_FAULT_SID_OUTSIDE_LOCATOR;
	if (fault)
		return fault;
	if (!ospf6_sr_runs_algorithm(sr, lsa->area, sid->algorithm))
		return OSPF6_FAULT_UNSUPPORTED_ALGORITHM;
	return OSPF6_FAULT_NONE;
}

static uint16_t legacy_type(enum ospf6_locator_type type)
{
	if (ospf6_locator_is_nssa(type))
		return OSPF6_LSTYPE_TYPE_7;
	if (ospf6_locator_is_external(type))
		return OSPF6_LSTYPE_AS_EXTERNAL;
	return type == OSPF6_LOCATOR_INTRA_AREA ? OSPF6_LSTYPE_INTRA_PREFIX
						: OSPF6_LSTYPE_INTER_PREFIX;
}

static const struct ospf6_sr_advert *twin_of(const struct ospf6_sr_advert *advert)
{
	uint16_t type = legacy_type(advert->locator->type);
	struct ospf6_sr_advert *legacy;

	ospf6_sr_each_advert_of(&advert->dest->legacy, advert->lsa->router, type, legacy) {
		if (legacy->lsa->type != type)
			break;
		if (!advert->lsa->area || ospf6_sr_lsa_covers(legacy->lsa, advert->lsa->area))
			return legacy;
	}
	return NULL;
}

uint8_t ospf6_sr_advert_options(const struct ospf6_sr_advert *advert)
{
	const struct ospf6_sr_advert *twin = advert->locator ? twin_of(advert) : NULL;
	uint8_t options = twin ? twin->options : advert->options;

	/* The N-bit names one router's host address (RFC 8362 section 3.1.1). */
	if ((options & OSPF6_PREFIX_OPTION_AC) || advert->dest->prefix.prefixlen != IPV6_MAX_BITLEN)
		options &= ~OSPF6_PREFIX_OPTION_N;
	return options;
}

static uint16_t kind_of(const struct ospf6_sr_advert *advert)
{
	return advert->locator ? legacy_type(advert->locator->type) : advert->lsa->type;
}

/* Whether two advertisements take the same step across a border */
static bool are_peers(struct ospf6_sr *sr, const struct ospf6_sr_advert *a,
		      const struct ospf6_sr_advert *b)
{
	if (kind_of(a) != kind_of(b))
		return false;
	return kind_of(a) == OSPF6_LSTYPE_INTRA_PREFIX ||
	       (a->lsa->area == b->lsa->area && a->lsa->router->id != sr->ospf6->router_id);
}

/* With "peer", looks only at that advertisement's peers. */
static bool says_anycast(struct ospf6_sr *sr, struct ospf6_sr_adverts_head *adverts,
			 const struct ospf6_sr_advert *peer)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, adverts, advert)
		if (!(advert->locator && is_repeated(advert)) &&
		    (ospf6_sr_advert_options(advert) & OSPF6_PREFIX_OPTION_AC) &&
		    (!peer || are_peers(sr, advert, peer)) && ospf6_sr_lsa_is_live(sr, advert->lsa))
			return true;
	return false;
}

bool ospf6_sr_dest_is_anycast(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	return says_anycast(sr, &dest->locators, NULL) || says_anycast(sr, &dest->legacy, NULL);
}

/* Were the bit taken from just any advertisement, two ABRs would keep each other's alive. */
uint8_t ospf6_sr_relayed_options(struct ospf6_sr *sr, const struct ospf6_sr_advert *advert)
{
	uint8_t options = ospf6_sr_advert_options(advert);

	if (says_anycast(sr, &advert->dest->locators, advert) ||
	    says_anycast(sr, &advert->dest->legacy, advert))
		return (options | OSPF6_PREFIX_OPTION_AC) & ~OSPF6_PREFIX_OPTION_N;
	return options;
}

static bool has_sid(const struct ospf6_locator *locator, const struct ospf6_sid *sid)
{
	for (size_t i = 0; i < locator->sid_count; i++)
		if (IPV6_ADDR_SAME(&locator->sids[i].value, &sid->value))
			return locator->sids[i].behavior == sid->behavior;
	return false;
}

static bool same_sids(const struct ospf6_locator *a, const struct ospf6_locator *b)
{
	if (a->sid_count != b->sid_count)
		return false;

	for (size_t i = 0; i < a->sid_count; i++)
		if (!has_sid(b, &a->sids[i]))
			return false;
	return true;
}

/* The router that the SIDs are on, or 0 for a range or a redistributed locator */
static in_addr_t owner_of(const struct ospf6_sr_advert *advert)
{
	const struct ospf6_locator *locator = advert->locator;

	if (locator->type == OSPF6_LOCATOR_INTRA_AREA)
		return advert->lsa->router->id;
	if (!locator->sid_count)
		return 0;
	if (locator->source_count)
		return locator->sources[0];
	return locator->type == OSPF6_LOCATOR_INTER_AREA ? 0 : advert->lsa->router->id;
}

enum ospf6_fault ospf6_sr_dest_conflict(struct ospf6_sr *sr, struct ospf6_sr_dest *dest,
					in_addr_t routers[2])
{
	struct ospf6_sr_advert *first = NULL, *advert;
	bool anycast;

	if (ospf6_sr_adverts_count(&dest->locators) < 2)
		return OSPF6_FAULT_NONE;

	anycast = ospf6_sr_dest_is_anycast(sr, dest);
	frr_each (ospf6_sr_adverts, &dest->locators, advert) {
		if (!owner_of(advert) || ospf6_sr_locator_fault(advert) ||
		    !ospf6_sr_lsa_is_live(sr, advert->lsa))
			continue;
		if (!first)
			first = advert;

		routers[0] = owner_of(first);
		routers[1] = owner_of(advert);
		if (routers[0] == routers[1])
			continue;
		if (!anycast)
			return OSPF6_FAULT_LOCATOR_CONFLICT;
		if (!same_sids(first->locator, advert->locator))
			return OSPF6_FAULT_ANYCAST_MISMATCH;
	}
	return OSPF6_FAULT_NONE;
}
