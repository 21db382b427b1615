// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An ABR's legacy summaries, for one prefix or one ASBR at a time.
 *
 * The rules and the method are those of ospf6_abr_task(): mark our LSAs, originate what
 * should exist, which takes the mark off, and flush the rest.
 */

#include <zebra.h>

#include "ospf6d/core/prefix_set.h"
#include "ospf6d/route/base_summary.h"
#include "ospf6d/route/base_table.h"

void ospf6_base_summaries_note(struct ospf6 *ospf6, struct route_table *noted,
			       const struct prefix_ipv6 *prefix)
{
	struct ospf6_area *area;
	struct listnode *node;

	ospf6_prefix_set_add(noted, prefix);
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area)) {
		struct ospf6_route *range = ospf6_route_lookup_bestmatch((struct prefix *)prefix,
									 area->range_table);

		for (struct route_node *up = range ? range->rnode : NULL; up; up = up->parent)
			if (up->info)
				ospf6_prefix_set_add(noted, &up->p);
	}
}

static struct ospf6_lsa *own_lsa(struct ospf6_area *area, uint16_t type, in_addr_t id)
{
	struct ospf6_lsa *lsa = ospf6_lsdb_lookup(htons(type), id, area->ospf6->router_id,
						  area->lsdb);

	return lsa && !OSPF6_LSA_IS_MAXAGE(lsa) ? lsa : NULL;
}

static void mark(struct list *marked, struct ospf6_lsa *lsa)
{
	if (!lsa)
		return;

	SET_FLAG(lsa->flag, OSPF6_LSA_UNAPPROVED);
	listnode_add(marked, ospf6_lsa_lock(lsa));
}

static void flush_marked(struct list **marked)
{
	struct listnode *node;
	struct ospf6_lsa *lsa;

	for (ALL_LIST_ELEMENTS_RO(*marked, node, lsa)) {
		if (CHECK_FLAG(lsa->flag, OSPF6_LSA_UNAPPROVED) &&
		    lsa == own_lsa(lsa->lsdb->data, ntohs(lsa->header->type), lsa->header->id))
			ospf6_lsa_purge(lsa);
		ospf6_lsa_unlock(&lsa);
	}
	list_delete(marked);
}

static struct list *mark_summaries(struct ospf6_sr *sr, const struct prefix *prefix)
{
	struct ospf6_sr_dest *dest = ospf6_sr_db_dest(sr, (const struct prefix_ipv6 *)prefix);
	struct list *marked = list_new();
	struct ospf6_sr_advert *advert;

	if (!dest)
		return marked;

	frr_each (ospf6_sr_adverts, &dest->legacy, advert) {
		const struct ospf6_sr_lsa *lsa = advert->lsa;

		if (ospf6_sr_lsa_is_our_summary(lsa))
			mark(marked, own_lsa(lsa->area, lsa->type, htonl(lsa->id)));
	}
	return marked;
}

/* The Link State ID of a flushed summary will go to another prefix. */
static void forget_flushed(struct ospf6_area *area, struct prefix *prefix)
{
	struct ospf6_route *summary = ospf6_route_lookup(prefix, area->summary_prefix), *next;

	for (; summary && ospf6_route_is_prefix(prefix, summary); summary = next) {
		next = summary->next;
		if (!own_lsa(area, OSPF6_LSTYPE_INTER_PREFIX, summary->path.origin.id))
			ospf6_route_remove(summary, area->summary_prefix);
	}
}

/* ospf6d would walk all our summaries for each new one. */
static int choose_id(struct ospf6_area *area, const struct prefix *prefix, in_addr_t *id)
{
	struct ospf6_sr *sr = area->ospf6->sr;
	struct ospf6_sr_advert *advert;
	struct ospf6_sr_dest *dest;

	if (!sr)
		return false;

	dest = ospf6_sr_db_dest(sr, (const struct prefix_ipv6 *)prefix);
	for (advert = dest ? ospf6_sr_adverts_first(&dest->legacy) : NULL; advert;
	     advert = ospf6_sr_adverts_next(&dest->legacy, advert)) {
		if (ospf6_sr_lsa_is_our_summary(advert->lsa) && advert->lsa->area == area) {
			*id = htonl(advert->lsa->id);
			return true;
		}
	}

	do
		*id = htonl(++ospf6_sr_area(area)->last_summary_id);
	while (ospf6_lsdb_lookup(htons(OSPF6_LSTYPE_INTER_PREFIX), *id, sr->ospf6->router_id,
				 area->lsdb));
	return true;
}

static void update_prefix(struct ospf6_sr *sr, struct prefix *prefix)
{
	struct list *marked = mark_summaries(sr, prefix);
	struct ospf6 *ospf6 = sr->ospf6;
	struct ospf6_route *route;
	struct ospf6_area *area;
	struct listnode *node;

	ospf6_each_entry(ospf6->route_table, prefix, route)
		for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
			ospf6_abr_originate_summary_to_area(route, area);

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area)) {
		route = ospf6_route_lookup(prefix, area->range_table);
		if (!route)
			continue;
		OSPF6_ABR_RANGE_CLEAR_COST(route);
		ospf6_abr_range_update(route, ospf6);
	}
	if (!prefix->prefixlen)
		ospf6_abr_defaults_to_stub(ospf6);

	flush_marked(&marked);
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
		forget_flushed(area, prefix);
}

void ospf6_base_summaries_note_configured(struct ospf6 *ospf6, struct route_table *noted)
{
	struct ospf6_area *area;
	struct listnode *node;

	ospf6_prefix_set_add(noted, &(struct prefix){ .family = AF_INET6 });
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
		for (struct ospf6_route *range = ospf6_route_head(area->range_table); range;
		     range = ospf6_route_next(range))
			ospf6_prefix_set_add(noted, &range->prefix);
}

bool ospf6_base_summaries_update(struct ospf6_sr *sr, struct route_table *noted,
				 const struct ospf6_slice *slice)
{
	struct prefix prefix;

	while (ospf6_prefix_set_pop(noted, &prefix)) {
		sr->stats.summaries++;
		update_prefix(sr, &prefix);
		if (ospf6_slice_is_over(slice))
			return false;
	}
	return true;
}

void ospf6_base_summaries_update_asbr(struct ospf6 *ospf6, in_addr_t router)
{
	struct list *marked = list_new();
	struct ospf6_route *route;
	struct ospf6_area *area;
	struct listnode *node;
	struct prefix name;

	ospf6_linkstate_prefix(router, 0, &name);
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area)) {
		mark(marked, own_lsa(area, OSPF6_LSTYPE_INTER_ROUTER, router));
		ospf6_each_entry(ospf6->brouter_table, &name, route)
			ospf6_abr_originate_summary_to_area(route, area);
	}
	flush_marked(&marked);
}

void ospf6_base_summary_init(void)
{
	hook_register(ospf6_summary_id, choose_id);
}
