// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finding the faults that lie between LSAs, and having them counted.
 */

#include <zebra.h>

#include "ospf6d/ospf6_sr_audit.h"
#include "ospf6d/core/prefix_set.h"
#include "ospf6d/core/slice.h"
#include "ospf6d/route/prefix_label.h"
#include "ospf6d/spf/prefix_sid.h"
#include "ospf6d/spf/rules.h"

/* A router's LSAs arrive one by one. They are judged together after this long. */
#define SETTLE_SECONDS 3

static void audit_locators(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa)
{
	for (size_t i = 0; i < lsa->advert_count; i++) {
		struct ospf6_sr_advert *advert = &lsa->adverts[i];
		enum ospf6_fault fault = ospf6_sr_locator_fault(advert);

		/* An ASBR on an NSSA's border rightly sends an external in both scopes. */
		if (fault == OSPF6_FAULT_REPEATED_LOCATOR && !lsa->area &&
		    ospf6_locator_is_external(advert->locator->type) && sr->ospf6->anyNSSA)
			continue;
		ospf6_sr_count_once(sr, lsa, &lsa->counted[i], fault, "locator %pFX",
				    &advert->dest->prefix);
	}
}

static void audit_links(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa)
{
	uint8_t *counted = lsa->counted;

	for (size_t i = 0; i < lsa->e_router.link_count; i++) {
		const struct ospf6_e_link *link = &lsa->e_router.links[i];
		bool repeated = link->msd.advertised && ospf6_sr_link_msd(lsa, link) != &link->msd;

		ospf6_sr_count_once(sr, lsa, counted++,
				    repeated ? OSPF6_FAULT_REPEATED_TLV : OSPF6_FAULT_NONE,
				    "Link MSD of interface ID %u", link->link.interface_id);
		for (size_t j = 0; j < link->sid_count; j++)
			ospf6_sr_count_once(sr, lsa, counted++,
					    ospf6_sr_end_x_fault(sr, lsa, link, &link->sids[j]),
					    "SID %pI6", &link->sids[j].value);
	}
}

static void audit_prefix_sids(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa)
{
	uint8_t *counted = lsa->counted;

	for (size_t i = 0; i < lsa->advert_count; i++) {
		struct ospf6_sr_advert *advert = &lsa->adverts[i];

		for (size_t j = 0; j < advert->extended->sid_count; j++)
			ospf6_sr_count_once(sr, lsa, counted++,
					    ospf6_prefix_sid_fault(advert,
								   &advert->extended->sids[j]),
					    "Prefix-SID of %pFX", &advert->dest->prefix);
	}
}

static void audit_label(struct ospf6_sr *sr, struct ospf6_prefix_label *label)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, label->router);
	struct ospf6_sr_dest *dest = ospf6_sr_db_dest(sr, &label->prefix);
	const struct ospf6_sr_advert *advert = dest ? ospf6_sr_advert_seek(&dest->labels, router, 0)
						    : NULL;

	if (advert)
		ospf6_sr_count_once(sr, advert->lsa, &label->counted, label->fault,
				    "index %u of %pFX in algorithm %u", label->index,
				    &label->prefix, label->algorithm);
}

static bool has_settled(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa)
{
	if (monotime(NULL) - lsa->arrived >= SETTLE_SECONDS)
		return true;

	ospf6_sr_db_queue_router(sr, lsa->router->id);
	return false;
}

static void audit_router(struct ospf6_sr *sr, struct ospf6_sr_router *router)
{
	struct ospf6_sr_lsa *lsa;

	ospf6_sr_each_lsa(router, OSPF6_FCODE_LOCATOR, lsa)
		if (has_settled(sr, lsa))
			audit_locators(sr, lsa);

	/* The links of a router that is gone match nothing, through no fault of its own. */
	ospf6_sr_each_lsa(router, OSPF6_FCODE_E_ROUTER, lsa)
		if (has_settled(sr, lsa) && ospf6_sr_lsa_is_live(sr, lsa))
			audit_links(sr, lsa);

	frr_each (ospf6_sr_lsas, &router->lsas, lsa)
		if (ospf6_fcode_is_e_prefix(ospf6_sr_lsa_fcode(lsa)) && has_settled(sr, lsa))
			audit_prefix_sids(sr, lsa);
}

static void audit_conflict(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_advert *advert;
	enum ospf6_fault fault;
	in_addr_t routers[2] = {};

	frr_each (ospf6_sr_adverts, &dest->locators, advert)
		if (!has_settled(sr, advert->lsa))
			return;

	advert = ospf6_sr_adverts_last(&dest->locators);
	fault = ospf6_sr_dest_conflict(sr, dest, routers);
	if (advert)
		ospf6_sr_count_once(sr, advert->lsa, &dest->counted_conflict, fault,
				    "locator %pFX on %pI4 and %pI4", &dest->prefix, &routers[0],
				    &routers[1]);
}

/* Many routers may share a locator, which is looked at once. */
static void audit_conflicts(struct ospf6_sr *sr, struct ospf6_sr_router *router)
{
	struct ospf6_sr_lsa *lsa;

	frr_each (ospf6_sr_lsas, &router->lsas, lsa) {
		for (size_t i = 0; i < lsa->advert_count; i++) {
			struct ospf6_sr_dest *dest = lsa->adverts[i].dest;

			if (dest->is_locator && dest->audited_in != sr->audit_round)
				audit_conflict(sr, dest);
			dest->audited_in = sr->audit_round;
		}
	}
}

/* False if the slice is over before all is done. */
static bool audit_labels(struct ospf6_sr *sr, const struct ospf6_slice *slice)
{
	struct ospf6_prefix_label *label;
	struct prefix prefix;

	while (ospf6_prefix_set_pop(sr->prefix_labels->unaudited, &prefix)) {
		label = ospf6_prefix_label_seek(sr, (struct prefix_ipv6 *)&prefix, 0);
		for (; label && prefix_same(&label->prefix, &prefix);
		     label = ospf6_prefix_label_set_next(&sr->prefix_labels->all, label))
			if (label->fault != label->counted)
				audit_label(sr, label);
		if (ospf6_slice_is_over(slice))
			return false;
	}
	return true;
}

static void audit(struct event *event)
{
	struct ospf6_slice slice = ospf6_slice_begin();
	struct ospf6_sr *sr = EVENT_ARG(event);
	struct ospf6_sr_router *router;

	/* The graph lags behind the LSAs until SPF has run. */
	if (sr->ospf6->t_spf_calc) {
		event_add_timer(master, audit, sr, 1, &sr->t_audit);
		return;
	}

	/* A router whose LSAs have not settled queues up again, for the next round. */
	if (!sr->audit_left) {
		sr->audit_round++;
		sr->audit_left = ospf6_sr_router_queue_count(&sr->db->unaudited);
	}
	while (sr->audit_left && (router = ospf6_sr_router_queue_pop(&sr->db->unaudited))) {
		if (router->id != sr->ospf6->router_id)
			audit_router(sr, router);
		audit_conflicts(sr, router);
		if (--sr->audit_left && ospf6_slice_is_over(&slice)) {
			event_add_timer_msec(master, audit, sr, 0, &sr->t_audit);
			return;
		}
	}

	sr->audit_left = 0;
	if (!audit_labels(sr, &slice))
		event_add_timer_msec(master, audit, sr, 0, &sr->t_audit);
	else if (ospf6_sr_router_queue_count(&sr->db->unaudited))
		ospf6_sr_audit_schedule(sr);
}

void ospf6_sr_audit_schedule(struct ospf6_sr *sr)
{
	event_add_timer(master, audit, sr, SETTLE_SECONDS, &sr->t_audit);
}
