// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which advertised Prefix-SIDs count, and the label that a router expects.
 */

#include <zebra.h>

#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/spf/prefix_sid.h"
#include "ospf6d/spf/rules.h"

/* A router has one advert of a kind in each area. The bound is for LSAs made to hurt. */
#define ADVERTS_OF_KIND_MAX 64

/* The adverts of the same router, prefix and LSDB as "like", in LSAs of one function code */
static size_t adverts_of_kind(const struct ospf6_sr_advert *like, uint16_t fcode,
			      struct ospf6_sr_advert *found[ADVERTS_OF_KIND_MAX])
{
	struct ospf6_sr_advert *advert;
	size_t count = 0, seen = 0;

	ospf6_sr_each_advert_of(&like->dest->labels, like->lsa->router, OSPF6_SCOPE_AREA | fcode,
				advert) {
		if (ospf6_sr_lsa_fcode(advert->lsa) != fcode || seen++ == ADVERTS_OF_KIND_MAX)
			break;
		if (advert->lsa->lsdb == like->lsa->lsdb)
			found[count++] = advert;
	}
	return count;
}

static bool is_repeated(const struct ospf6_sr_advert *advert, const struct ospf6_prefix_sid *sid)
{
	struct ospf6_sr_advert *others[ADVERTS_OF_KIND_MAX];
	size_t count = adverts_of_kind(advert, ospf6_sr_lsa_fcode(advert->lsa), others);

	for (size_t i = 0; i < count; i++)
		for (size_t j = 0; j < others[i]->extended->sid_count; j++) {
			const struct ospf6_prefix_sid *each = &others[i]->extended->sids[j];

			if (each != sid && each->algorithm == sid->algorithm &&
			    !(each->flags & OSPF6_PREFIX_SID_MAPPED))
				return true;
		}
	return count == ADVERTS_OF_KIND_MAX;
}

static bool fits_scope(const struct ospf6_sr_lsa *lsa)
{
	uint16_t scope = lsa->type & OSPF6_LSTYPE_SCOPE_MASK;

	if (ospf6_sr_lsa_fcode(lsa) == OSPF6_FCODE_E_EXTERNAL)
		return scope == OSPF6_SCOPE_AS;
	return scope == OSPF6_SCOPE_AREA &&
	       (ospf6_sr_lsa_fcode(lsa) != OSPF6_FCODE_E_NSSA || IS_AREA_NSSA(lsa->area));
}

/* An ASBR of another area has no Router Information LSA that we could see. */
static bool has_algorithm(const struct ospf6_sr_lsa *lsa, uint8_t algorithm)
{
	struct ospf6_area *area;
	struct listnode *node;
	bool known = lsa->area;
	struct ospf6_ri ri;

	for (ALL_LIST_ELEMENTS_RO(lsa->router->sr->ospf6->area_list, node, area)) {
		if (!ospf6_sr_lsa_covers(lsa, area))
			continue;
		ospf6_sr_router_ri(lsa->router, area, &ri);
		if (ospf6_algorithms_have(&ri.algorithms, algorithm))
			return true;
		known = known || ri.has_algorithms;
	}
	return !known;
}

enum ospf6_fault ospf6_prefix_sid_fault(struct ospf6_sr_advert *advert,
					const struct ospf6_prefix_sid *sid)
{
	if (!fits_scope(advert->lsa))
		return OSPF6_FAULT_WRONG_SCOPE;
	if (sid->flags & OSPF6_PREFIX_SID_MAPPED)
		return OSPF6_FAULT_NONE;
	if (is_repeated(advert, sid))
		return OSPF6_FAULT_REPEATED_SID;
	if (!has_algorithm(advert->lsa, sid->algorithm))
		return OSPF6_FAULT_UNANNOUNCED_ALGORITHM;
	return OSPF6_FAULT_NONE;
}

const struct ospf6_prefix_sid *ospf6_prefix_sid_of(struct ospf6_sr_advert *advert,
						   uint8_t algorithm)
{
	for (size_t i = 0; i < advert->extended->sid_count; i++) {
		const struct ospf6_prefix_sid *sid = &advert->extended->sids[i];

		if (sid->algorithm == algorithm && !ospf6_prefix_sid_is_only_shown(sid))
			return ospf6_prefix_sid_fault(advert, sid) ? NULL : sid;
	}
	return NULL;
}

/* The advert from an Extended LSA that goes with a legacy one and has an index to use, or NULL */
static struct ospf6_sr_advert *twin_of(const struct ospf6_sr_advert *legacy, uint8_t algorithm)
{
	struct ospf6_sr_advert *twins[ADVERTS_OF_KIND_MAX];
	size_t count = adverts_of_kind(legacy, ospf6_extended_fcode(legacy->lsa->type), twins);

	for (size_t i = 0; i < count; i++)
		if (ospf6_prefix_sid_of(twins[i], algorithm))
			return twins[i];
	return NULL;
}

bool ospf6_prefix_cost_in(struct ospf6_sr_advert *legacy, const struct ospf6_area *area,
			  uint8_t algorithm, struct ospf6_prefix_cost *cost)
{
	const struct ospf6_sr_advert *twin = twin_of(legacy, algorithm);
	const struct ospf6_area_algo *algo = ospf6_flex_algo_in(area, algorithm);
	const struct ospf6_prefix_metric *fapm;

	if (!twin || !algo || !ospf6_sr_advert_is_usable(legacy))
		return false;

	*cost = (struct ospf6_prefix_cost){ legacy->type, legacy->metric };
	if (!algo->m_flag || cost->type == OSPF6_LOCATOR_INTRA_AREA)
		return true;

	fapm = ospf6_e_prefix_metric(twin->extended, algorithm);
	if (fapm)
		*cost = (struct ospf6_prefix_cost){
			ospf6_legacy_route_type(legacy->lsa->type, fapm->type_2), fapm->metric
		};
	return fapm;
}

/* Its flags count whether or not its advertisement is on the best path. */
static const struct ospf6_prefix_sid *own_sid(struct ospf6_sr_dest *dest,
					      struct ospf6_sr_router *router,
					      const struct ospf6_area *area, uint8_t algorithm)
{
	struct ospf6_sr_advert *advert;

	ospf6_sr_each_advert_of(&dest->labels, router, 0, advert)
		if (ospf6_sr_lsa_covers(advert->lsa, area) &&
		    ospf6_prefix_sid_of(advert, algorithm))
			return ospf6_prefix_sid_of(advert, algorithm);
	return NULL;
}

mpls_label_t ospf6_label_at_router(struct ospf6_area *area, in_addr_t router_id,
				   struct ospf6_sr_dest *dest, uint8_t algorithm, uint32_t index)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(area->ospf6->sr, router_id);
	const struct ospf6_prefix_sid *sid;
	struct ospf6_ri ri;

	if (!router)
		return MPLS_INVALID_LABEL;

	sid = dest ? own_sid(dest, router, area, algorithm) : NULL;
	if (sid && !(sid->flags & OSPF6_PREFIX_SID_NO_PHP))
		return MPLS_LABEL_IMPLICIT_NULL;
	if (sid && (sid->flags & OSPF6_PREFIX_SID_EXPLICIT_NULL))
		return MPLS_LABEL_IPV6_EXPLICIT_NULL;

	ospf6_sr_router_ri(router, area, &ri);
	if (!ospf6_algorithms_have(&ri.algorithms, algorithm))
		return MPLS_INVALID_LABEL;
	return ospf6_label_block_at(&ri.global_block, index);
}
