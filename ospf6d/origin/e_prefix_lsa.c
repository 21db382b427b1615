// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our Extended LSAs with Prefix-SIDs (RFC 8666 section 8).
 *
 * Each accompanies one of our legacy advertisements. So ranges, filters, stub areas and the
 * choice of a translator act on the SIDs as they do on the prefixes.
 */

#include <zebra.h>

#include "ospf6d/core/prefix_set.h"
#include "ospf6d/origin/originate.h"
#include "ospf6d/origin/own_lsas.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/path/spf.h"
#include "ospf6d/route/prefix_label.h"
#include "ospf6d/route/prefix_path.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/spf/prefix_sid.h"
#include "ospf6d/spf/rules.h"

/* A prefix TLV in the making */
struct draft {
	struct ospf6_e_prefix prefix;
	struct ospf6_prefix_sid sids[UINT8_MAX + 1];
	struct ospf6_prefix_metric metrics[OSPF6_ALGORITHM_FLEXIBLE_COUNT];
};

/* In the area, or with NULL in any */
static bool has_m_flag(struct ospf6_sr *sr, const struct ospf6_area *area, uint8_t algorithm)
{
	const struct ospf6_area *each;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, each)) {
		const struct ospf6_area_algo *algo = ospf6_flex_algo_in(each, algorithm);

		if ((!area || each == area) && algo && algo->m_flag)
			return true;
	}
	return false;
}

static void add_sid(struct draft *draft, uint8_t flags, uint8_t algorithm, uint32_t index)
{
	draft->sids[draft->prefix.sid_count++] = (struct ospf6_prefix_sid){ flags, algorithm,
									    index };
}

static void add_metric(struct draft *draft, uint8_t algorithm, uint32_t metric)
{
	draft->metrics[draft->prefix.metric_count++] =
		(struct ospf6_prefix_metric){ algorithm, draft->prefix.type_2, metric };
}

/* The N-bit names one router's host address (RFC 8362 section 3.1.1). */
static void mark_as_node(struct ospf6_e_prefix *prefix)
{
	if (prefix->prefix.prefixlen == IPV6_MAX_BITLEN &&
	    !(prefix->options & OSPF6_PREFIX_OPTION_AC))
		prefix->options |= OSPF6_PREFIX_OPTION_N;
}

static bool is_node_at_its_origin(struct ospf6_sr_dest *dest, in_addr_t router)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->labels, advert)
		if (advert->lsa->router->id == router &&
		    ospf6_sr_lsa_fcode(advert->lsa) != OSPF6_FCODE_E_EXTERNAL)
			return advert->options & OSPF6_PREFIX_OPTION_N;
	return false;
}

/* We need the label of a redistributed prefix, since it goes on beyond us. */
static void add_own(struct ospf6_sr *sr, const struct ospf6_sr_advert *legacy,
		    const struct ospf6_prefix_label *label, struct draft *draft)
{
	const struct ospf6_prefix_sid_config *config =
		ospf6_prefix_sid_config(sr, &label->prefix, label->algorithm);
	bool external = ospf6_locator_is_external(label->route.type);

	if (!config)
		return;

	add_sid(draft, external ? OSPF6_PREFIX_SID_NO_PHP : config->sid.flags, label->algorithm,
		label->index);
	if (!external && !config->not_a_node)
		mark_as_node(&draft->prefix);
	if (legacy->lsa->type != OSPF6_LSTYPE_INTRA_PREFIX &&
	    has_m_flag(sr, legacy->lsa->area, label->algorithm))
		add_metric(draft, label->algorithm, external ? legacy->metric : label->route.cost);
}

/* RFC 9825 section 4.1: the tags are those of one advertisement that the route follows. */
static void keep_admin_tags(struct ospf6_sr_dest *dest, const struct ospf6_prefix_label *label,
			    struct ospf6_e_prefix *prefix)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->labels, advert)
		if (!prefix->admin_tags.count && advert->lsa->router->id == label->router &&
		    advert->lsa->area && advert->lsa->area->area_id == label->route.area_id)
			prefix->admin_tags = advert->extended->admin_tags;
}

/* An index in conflict is passed on too, or two ABRs would take turns in withdrawing theirs. */
static void add_summary(struct ospf6_sr *sr, const struct ospf6_sr_advert *legacy,
			const struct ospf6_prefix_label *label, struct draft *draft)
{
	const struct ospf6_locator_route *route = &label->route;
	const struct ospf6_area *to = legacy->lsa->area;

	if (label->fault == OSPF6_FAULT_INDEX_MISMATCH || route->area_id == to->area_id ||
	    ospf6_locator_is_external(route->type) ||
	    (route->type == OSPF6_LOCATOR_INTER_AREA && route->area_id != OSPF_AREA_BACKBONE))
		return;

	add_sid(draft, OSPF6_PREFIX_SID_NO_PHP, label->algorithm, label->index);
	keep_admin_tags(legacy->dest, label, &draft->prefix);
	if (is_node_at_its_origin(legacy->dest, label->router))
		mark_as_node(&draft->prefix);

	/* A sum that overflowed is advertised as 0xffffffff (RFC 9350 section 13.1). */
	if (has_m_flag(sr, to, label->algorithm))
		add_metric(draft, label->algorithm,
			   route->cost < PATH_INFINITE - 1 ? route->cost : UINT32_MAX);
}

/* That of the best path's router, or else any other's (RFC 8666 section 8.3) */
static struct ospf6_sr_advert *translated(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	const struct ospf6_route *route = ospf6_route_lookup((struct prefix *)&dest->prefix,
							     sr->ospf6->route_table);
	struct ospf6_sr_advert *advert, *found = NULL;

	frr_each (ospf6_sr_adverts, &dest->labels, advert)
		if (route && ospf6_sr_lsa_fcode(advert->lsa) == OSPF6_FCODE_E_NSSA &&
		    advert->lsa->router->id != sr->ospf6->router_id &&
		    ospf6_sr_lsa_is_live(sr, advert->lsa) &&
		    (!found || !found->extended->sid_count ||
		     (advert->extended->sid_count &&
		      advert->lsa->router->id == route->path.origin.adv_router)))
			found = advert;
	return found;
}

/* The metrics go on whether or not we take part (RFC 9350 section 13.1). */
static void add_translation(struct ospf6_sr *sr, struct ospf6_sr_dest *dest, struct draft *draft)
{
	struct ospf6_sr_advert *source = translated(sr, dest);

	for (size_t i = 0; source && i < source->extended->sid_count; i++) {
		const struct ospf6_prefix_sid *sid = &source->extended->sids[i];

		if (ospf6_prefix_sid_of(source, sid->algorithm) == sid)
			add_sid(draft, OSPF6_PREFIX_SID_NO_PHP, sid->algorithm, sid->value);
	}
	for (size_t i = 0; source && i < source->extended->metric_count; i++)
		draft->metrics[draft->prefix.metric_count++] = source->extended->metrics[i];
	if (source)
		draft->prefix.admin_tags = source->extended->admin_tags;
}

static void accompany(struct ospf6_sr *sr, const struct ospf6_sr_advert *legacy)
{
	const struct ospf6_sr_lsa *lsa = legacy->lsa;
	const struct prefix_ipv6 *prefix = &legacy->dest->prefix;
	struct ospf6_sr_item_key key = { .address = prefix->prefix, .detail = prefix->prefixlen };
	uint16_t fcode = ospf6_extended_fcode(lsa->type);
	struct ospf6_sr_origin *origin = ospf6_sr_origin(sr, lsa->area, fcode);
	struct ospf6_prefix_label *label;
	struct draft draft;

	draft.prefix =
		(struct ospf6_e_prefix){ .prefix = *prefix,
					 .options = legacy->options,
					 .metric = legacy->metric,
					 .type_2 = lsa->legacy.type_2,
					 .forwarding_address = lsa->legacy.forwarding_address,
					 .tag = lsa->legacy.tag,
					 .sids = draft.sids,
					 .metrics = draft.metrics };

	for (label = ospf6_prefix_label_seek(sr, prefix, 0);
	     label && prefix_same(&label->prefix, prefix);
	     label = ospf6_prefix_label_set_next(&sr->prefix_labels->all, label)) {
		if (!ospf6_sr_runs_algorithm(sr, lsa->area, label->algorithm))
			continue;
		if (label->router == sr->ospf6->router_id)
			add_own(sr, legacy, label, &draft);
		else if (lsa->type == OSPF6_LSTYPE_INTER_PREFIX)
			add_summary(sr, legacy, label, &draft);
	}
	if (!draft.prefix.sid_count && lsa->type == OSPF6_LSTYPE_AS_EXTERNAL &&
	    !ospf6_prefix_is_redistributed(sr, prefix))
		add_translation(sr, legacy->dest, &draft);
	if (!draft.prefix.sid_count && !draft.prefix.metric_count)
		return;

	ospf6_e_prefix_encode(ospf6_sr_origin_stream(origin), fcode, &draft.prefix);
	ospf6_sr_origin_add_lasting(origin, &key);
}

static void accompany_again(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	static const uint16_t fcodes[] = { OSPF6_FCODE_E_INTRA_PREFIX, OSPF6_FCODE_E_INTER_PREFIX,
					   OSPF6_FCODE_E_NSSA };
	struct ospf6_sr_item_key key = { .address = prefix->prefix, .detail = prefix->prefixlen };
	struct ospf6_sr_router *us = ospf6_sr_db_router(sr, sr->ospf6->router_id);
	struct ospf6_sr_dest *dest = ospf6_sr_db_dest(sr, prefix);
	struct ospf6_sr_advert *advert;
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		for (size_t i = 0; i < array_size(fcodes); i++)
			ospf6_sr_origin_review(ospf6_sr_origin(sr, area, fcodes[i]), &key, &key);
	ospf6_sr_origin_review(ospf6_sr_origin(sr, NULL, OSPF6_FCODE_E_EXTERNAL), &key, &key);

	if (dest && ospf6_mpls_block(sr, OSPF6_BLOCK_SRGB).count)
		ospf6_sr_each_advert_of(&dest->legacy, us, 0, advert)
			accompany(sr, advert);
}

void ospf6_e_prefix_lsa_touch(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	ospf6_prefix_set_add(sr->unaccompanied, prefix);
}

bool ospf6_e_prefix_lsa_originate(struct ospf6_sr *sr, const struct ospf6_slice *slice)
{
	/* Our intra-area prefixes refer to our E-Router-LSA (RFC 8362 section 4.8). */
	uint32_t reference[] = { htonl(OSPF6_LSTYPE_E_ROUTER), 0, sr->ospf6->router_id };
	struct ospf6_bytes head = { (uint8_t *)reference, sizeof(reference) }, none = {};
	struct ospf6_area *area;
	struct listnode *node;
	struct prefix prefix;

	while (ospf6_prefix_set_pop(sr->unaccompanied, &prefix)) {
		accompany_again(sr, (struct prefix_ipv6 *)&prefix);
		if (ospf6_slice_is_over(slice))
			break;
	}

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		ospf6_sr_origin_commit(ospf6_sr_origin(sr, area, OSPF6_FCODE_E_INTRA_PREFIX), head);
		ospf6_sr_origin_commit(ospf6_sr_origin(sr, area, OSPF6_FCODE_E_INTER_PREFIX), none);
		ospf6_sr_origin_commit(ospf6_sr_origin(sr, area, OSPF6_FCODE_E_NSSA), none);
	}
	ospf6_sr_origin_commit(ospf6_sr_origin(sr, NULL, OSPF6_FCODE_E_EXTERNAL), none);
	return !route_table_count(sr->unaccompanied);
}
