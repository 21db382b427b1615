// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What an LSA is about, for the TE database.
 */

#include <zebra.h>

#include "ospf6d/db/subjects.h"

static void add(struct ospf6_subject **subjects, const struct ospf6_sr_lsa *lsa,
		enum ospf6_subject_kind kind, const struct in6_addr *address, uint16_t length)
{
	*darr_append(*subjects) = (struct ospf6_subject){ .kind = kind,
							  .router_id = lsa->router->id,
							  .address = *address,
							  .length = length };
}

static void add_prefix(struct ospf6_subject **subjects, const struct ospf6_sr_lsa *lsa,
		       const struct prefix_ipv6 *prefix)
{
	add(subjects, lsa, OSPF6_SUBJECT_PREFIX, &prefix->prefix, prefix->prefixlen);
}

void ospf6_sr_lsa_subjects(const struct ospf6_sr_lsa *lsa, struct ospf6_subject **subjects)
{
	if (!lsa->area)
		add(subjects, lsa, OSPF6_SUBJECT_AS_ROUTER, &in6addr_any, 0);

	if (ospf6_fcode_is_e_prefix(ospf6_sr_lsa_fcode(lsa))) {
		for (size_t i = 0; i < lsa->prefixes.count; i++)
			add_prefix(subjects, lsa, &lsa->prefixes.items[i].prefix);
		return;
	}

	for (size_t i = 0; i < lsa->advert_count; i++) {
		const struct ospf6_locator *locator = lsa->adverts[i].locator;

		add_prefix(subjects, lsa, &lsa->adverts[i].dest->prefix);
		for (size_t j = 0; locator && j < locator->sid_count; j++)
			add(subjects, lsa, OSPF6_SUBJECT_SID, &locator->sids[j].value,
			    IPV6_MAX_BITLEN);
	}
}

void ospf6_sr_note_node_subject(struct ospf6_area *area, struct ospf6_sr_node_name name)
{
	struct ospf6_sr *sr = area->ospf6->sr;

	if (!sr->te)
		return;

	darr_push(sr->changes.subjects, ospf6_node_subject(area, name));
	ospf6_sr_schedule(sr, 0);
}

/* Which SIDs count can depend on the router's other Locator LSAs (RFC 9513 section 7.1). */
static void note_rivals(struct ospf6_sr *sr, const struct ospf6_sr_advert *changed)
{
	struct ospf6_sr_advert *advert;

	ospf6_sr_each_advert_of(&changed->dest->locators, changed->lsa->router, 0, advert)
		for (size_t i = 0; advert != changed && i < advert->locator->sid_count; i++)
			add(&sr->changes.subjects, advert->lsa, OSPF6_SUBJECT_SID,
			    &advert->locator->sids[i].value, IPV6_MAX_BITLEN);
}

void ospf6_sr_note_lsa_subjects(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa)
{
	struct ospf6_sr_node_name router = { .router_id = lsa->router->id };
	uint16_t fcode = ospf6_sr_lsa_fcode(lsa);
	struct ospf6_area *area;
	struct listnode *node;

	if (!sr->te)
		return;

	ospf6_sr_lsa_subjects(lsa, &sr->changes.subjects);
	ospf6_sr_schedule(sr, 0);
	for (size_t i = 0; fcode == OSPF6_FCODE_LOCATOR && i < lsa->advert_count; i++)
		note_rivals(sr, &lsa->adverts[i]);

	/* An End.X SID counts only within a locator. */
	if (fcode != OSPF6_FCODE_RI && fcode != OSPF6_FCODE_E_ROUTER && fcode != OSPF6_FCODE_LOCATOR)
		return;
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		if (!lsa->area || lsa->area == area)
			ospf6_sr_note_node_subject(area, router);
}
