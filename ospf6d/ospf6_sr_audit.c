// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Counting and logging what other routers send that we do not use.
 */

#include <zebra.h>

#include "ospf6d/ospf6_sr_audit.h"
#include "ospf6d/route/label_route.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/spf/prefix_sid.h"
#include "ospf6d/spf/rules.h"

/* A router's LSAs arrive one by one. They are judged together after this long. */
#define SETTLE_SECONDS 3

/* At most one line for each kind of fault in this time */
#define LOG_INTERVAL_SECONDS 10

struct tally {
	uint64_t count;
	uint64_t unlogged;
	time_t quiet_until;
};

struct ospf6_sr_audit {
	struct tally tallies[OSPF6_FAULT_COUNT];
	struct event *t_audit;
	uint32_t round;
};

static struct log_ref log_refs[] = {
	{
		.code = EC_OSPF6_SR_IGNORED,
		.title = "Segment routing information ignored",
		.description = "An LSA holds something that is malformed or must not be used.",
		.suggestion =
			"Inspect it with 'show ipv6 ospf6 database detail', and correct the router that sent it.",
	},
	{
		.code = EC_OSPF6_SR_SID,
		.title = "Local SID not installed",
		.description = "zebra or the data plane did not accept one of this router's SIDs.",
		.suggestion =
			"'show ipv6 ospf6 segment-routing srv6' names the cause and the remedy.",
	},
	{
		.code = EC_OSPF6_SR_STATE,
		.title = "Saved SIDs ignored",
		.description =
			"The segment routing part of ospf6d's state file is damaged, or from a later release.",
		.suggestion =
			"It is written anew. Automatic SIDs may have other values than before the restart.",
	},
	{
		.code = EC_OSPF6_SR_PROBLEM,
		.title = "Segment routing problem",
		.description =
			"A setting of this router or of another keeps segment routing from working as intended.",
		.suggestion =
			"Apply the remedy in the message. 'show ipv6 ospf6 segment-routing srv6' and 'mpls' list the present problems.",
	},
	{
		.code = END_FERR,
	},
};

void ospf6_sr_audit_count(void *arg, enum ospf6_fault fault, const char *detail)
{
	const struct ospf6_sr_witness *witness = arg;
	struct tally *tally = &witness->sr->audit->tallies[fault];
	struct in_addr id = { htonl(witness->id) };
	time_t now = monotime(NULL);
	char line[400];

	tally->count++;
	if (now < tally->quiet_until) {
		tally->unlogged++;
		return;
	}

	snprintfrr(line, sizeof(line),
		   "SR: [%s Id:%pI4 Adv:%pI4] seq %#x in VRF %s: %s: %s (%" PRIu64
		   " more since the last such message)",
		   ospf6_lstype_name(htons(witness->type)), &id, &witness->router,
		   witness->sequence, witness->sr->ospf6->name, ospf6_fault_text(fault), detail,
		   tally->unlogged);
	tally->unlogged = 0;
	tally->quiet_until = now + LOG_INTERVAL_SECONDS;

	/* Routers with more features than ours do nothing wrong. */
	if (fault == OSPF6_FAULT_UNKNOWN_TLV || fault == OSPF6_FAULT_UNSUPPORTED_ALGORITHM ||
	    fault == OSPF6_FAULT_OTHER_APPLICATION)
		zlog_info("%s", line);
	else
		flog_warn(EC_OSPF6_SR_IGNORED, "%s", line);
}

/* Counts an item when its fault appears, not each time that it is looked at. */
static void count_once(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa, uint8_t *counted,
		       enum ospf6_fault fault, const char *format, ...) PRINTFRR(5, 6);

static void count_once(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa, uint8_t *counted,
		       enum ospf6_fault fault, const char *format, ...)
{
	struct ospf6_sr_witness witness = { sr, lsa->type, lsa->id, lsa->router->id,
					    ntohl(lsa->sequence) };
	bool is_new = fault && fault != *counted;
	char detail[160];
	va_list args;

	*counted = fault;
	if (!is_new)
		return;

	va_start(args, format);
	vsnprintfrr(detail, sizeof(detail), format, args);
	va_end(args);
	ospf6_sr_audit_count(&witness, fault, detail);
}

void ospf6_sr_audit_relayed_in_part(struct ospf6_sr *sr, struct ospf6_sr_advert *advert)
{
	count_once(sr, advert->lsa, &advert->counted_relay, OSPF6_FAULT_RELAYED_IN_PART,
		   "locator %pFX", &advert->dest->prefix);
}

static void audit_locators(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa)
{
	for (size_t i = 0; i < lsa->advert_count; i++) {
		struct ospf6_sr_advert *advert = &lsa->adverts[i];
		enum ospf6_fault fault = ospf6_sr_locator_fault(advert);

		/* An ASBR on an NSSA's border rightly sends an external in both scopes. */
		if (fault == OSPF6_FAULT_REPEATED_LOCATOR && !lsa->area &&
		    ospf6_locator_is_external(advert->locator->type) && sr->ospf6->anyNSSA)
			continue;
		count_once(sr, lsa, &lsa->counted[i], fault, "locator %pFX", &advert->dest->prefix);
	}
}

static void audit_links(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa)
{
	uint8_t *counted = lsa->counted;

	for (size_t i = 0; i < lsa->e_router.link_count; i++) {
		const struct ospf6_e_link *link = &lsa->e_router.links[i];
		bool repeated = link->msd.advertised && ospf6_sr_link_msd(lsa, link) != &link->msd;

		count_once(sr, lsa, counted++,
			   repeated ? OSPF6_FAULT_REPEATED_TLV : OSPF6_FAULT_NONE,
			   "Link MSD of interface ID %u", link->link.interface_id);
		for (size_t j = 0; j < link->sid_count; j++)
			count_once(sr, lsa, counted++,
				   ospf6_sr_end_x_fault(sr, lsa, link, &link->sids[j]), "SID %pI6",
				   &link->sids[j].value);
	}
}

static void audit_prefix_sids(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa)
{
	uint8_t *counted = lsa->counted;

	for (size_t i = 0; i < lsa->advert_count; i++) {
		struct ospf6_sr_advert *advert = &lsa->adverts[i];

		for (size_t j = 0; j < advert->extended->sid_count; j++)
			count_once(sr, lsa, counted++,
				   ospf6_prefix_sid_fault(advert, &advert->extended->sids[j]),
				   "Prefix-SID of %pFX", &advert->dest->prefix);
	}
}

static void audit_label(struct ospf6_sr *sr, struct ospf6_prefix_label *label)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, label->router);
	struct ospf6_sr_dest *dest = ospf6_sr_db_dest(sr, &label->prefix);
	const struct ospf6_sr_advert *advert = NULL;

	if (router && dest)
		advert = ospf6_sr_advert_seek(&dest->labels, router, 0);
	if (advert)
		count_once(sr, advert->lsa, &label->counted, label->fault,
			   "index %u of %pFX in algorithm %u", label->index, &label->prefix,
			   label->algorithm);
}

static bool has_settled(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa)
{
	if (monotime(NULL) - lsa->arrived >= SETTLE_SECONDS)
		return true;

	ospf6_sr_audit_router(sr, lsa->router->id);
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
		count_once(sr, advert->lsa, &dest->counted_conflict, fault,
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

			if (dest->is_locator && dest->audited_in != sr->audit->round)
				audit_conflict(sr, dest);
			dest->audited_in = sr->audit->round;
		}
	}
}

static void audit(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);
	struct ospf6_prefix_label *label;

	/* The graph lags behind the LSAs until SPF has run. */
	if (sr->ospf6->t_spf_calc) {
		event_add_timer(master, audit, sr, 1, &sr->audit->t_audit);
		return;
	}

	/* A router whose LSAs have not settled queues up again. */
	sr->audit->round++;
	for (size_t left = ospf6_sr_router_queue_count(&sr->db->unaudited); left; left--) {
		struct ospf6_sr_router *router = ospf6_sr_router_queue_pop(&sr->db->unaudited);

		if (router->id != sr->ospf6->router_id)
			audit_router(sr, router);
		audit_conflicts(sr, router);
	}
	frr_each (ospf6_prefix_label_set, &sr->mpls->prefixes->all, label)
		audit_label(sr, label);
}

void ospf6_sr_audit_schedule(struct ospf6_sr *sr)
{
	event_add_timer(master, audit, sr, SETTLE_SECONDS, &sr->audit->t_audit);
}

void ospf6_sr_audit_router(struct ospf6_sr *sr, in_addr_t id)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, id);

	if (!router || ospf6_sr_router_queue_anywhere(router))
		return;

	ospf6_sr_router_queue_add_tail(&sr->db->unaudited, router);
	ospf6_sr_audit_schedule(sr);
}

void ospf6_sr_audit_all(struct ospf6_sr *sr)
{
	struct ospf6_sr_router *router;

	frr_each (ospf6_sr_routers, &sr->db->routers, router)
		ospf6_sr_audit_router(sr, router->id);
}

uint64_t ospf6_sr_audit_counter(const struct ospf6_sr *sr, enum ospf6_fault fault)
{
	return sr->audit->tallies[fault].count;
}

void ospf6_sr_audit_start(struct ospf6_sr *sr)
{
	sr->audit = XCALLOC(MTYPE_OSPF6_SR, sizeof(*sr->audit));
}

void ospf6_sr_audit_stop(struct ospf6_sr *sr)
{
	event_cancel(&sr->audit->t_audit);
	XFREE(MTYPE_OSPF6_SR, sr->audit);
}

void ospf6_sr_audit_init(void)
{
	log_ref_add(log_refs);
}
