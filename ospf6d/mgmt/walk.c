// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finding a view's place in the database again.
 */

#include <zebra.h>

#include "ospf6d/mgmt/walk.h"

#define PAGE_ROWS 256

struct ospf6_filter ospf6_filter_of(const struct in_addr *router, const struct prefix_ipv6 *prefix,
				    long algorithm)
{
	struct ospf6_filter filter = { .by_router = router,
				       .by_prefix = prefix,
				       .by_algorithm = algorithm >= 0,
				       .router = router ? router->s_addr : 0,
				       .algorithm = (uint8_t)algorithm };

	if (prefix) {
		filter.prefix = *prefix;
		apply_mask_ipv6(&filter.prefix);
	}
	return filter;
}

void ospf6_walk_fini(struct ospf6_walk *walk)
{
	if (walk->held)
		walk->release(walk->held);
	walk->held = NULL;
}

static struct ospf6_sr_router *router_at(struct ospf6_sr *sr, const struct ospf6_walk *walk)
{
	const struct ospf6_filter *filter = &walk->filter;
	struct ospf6_sr_router key = { .id = htonl((uint32_t)walk->place.router) };

	if (walk->place.router > (filter->by_router ? ntohl(filter->router) : UINT32_MAX))
		return NULL;
	return filter->by_router ? ospf6_sr_db_router(sr, filter->router)
				 : ospf6_sr_routers_find_gteq(&sr->db->routers, &key);
}

struct ospf6_sr_router *ospf6_walk_router(struct ospf6_sr *sr, struct ospf6_walk *walk)
{
	struct ospf6_sr_router *router = router_at(sr, walk);

	if (router)
		walk->place = (struct ospf6_place){ .router = (uint64_t)ntohl(router->id) + 1 };
	return router;
}

/* Call it once the place's own item is found again, or the one after it. True if it stays. */
static bool stay(struct ospf6_place *place, bool is_same)
{
	bool stays = is_same && place->stays;

	place->started = true;
	place->stays = false;
	if (!stays) {
		place->index = 0;
		place->advertiser = 0;
	}
	return stays;
}

static struct ospf6_sr_lsa *lsa_after(struct ospf6_sr_router *router, struct ospf6_place *place)
{
	struct ospf6_sr_lsa key = { .type = place->lsa.type,
				    .id = place->lsa.id,
				    .lsdb = place->lsa.lsdb };
	struct ospf6_sr_lsa *lsa;
	bool is_same;

	if (place->lsa.has_area)
		key.area = ospf6_area_lookup(place->lsa.area_id, router->sr->ospf6);
	lsa = ospf6_sr_lsas_find_gteq(&router->lsas, &key);
	is_same = lsa && !ospf6_sr_lsa_compare(lsa, &key);
	return !stay(place, is_same) && is_same ? ospf6_sr_lsas_next(&router->lsas, lsa) : lsa;
}

/* 0 stands for all function codes. */
static struct ospf6_sr_lsa *next_lsa(struct ospf6_sr_router *router, struct ospf6_place *place,
				     uint16_t fcode)
{
	struct ospf6_sr_lsa *lsa;

	if (place->started)
		lsa = lsa_after(router, place);
	else if (fcode)
		lsa = ospf6_sr_lsa_first(router, fcode);
	else
		lsa = ospf6_sr_lsas_first(&router->lsas);

	place->started = lsa && (!fcode || ospf6_sr_lsa_fcode(lsa) == fcode);
	if (!place->started)
		return NULL;

	place->lsa.type = lsa->type;
	place->lsa.id = lsa->id;
	place->lsa.has_area = lsa->area;
	place->lsa.area_id = lsa->area ? lsa->area->area_id : 0;
	place->lsa.lsdb = lsa->lsdb;
	return lsa;
}

struct ospf6_sr_lsa *ospf6_walk_lsa(struct ospf6_sr *sr, struct ospf6_walk *walk,
				    const uint16_t *fcodes)
{
	struct ospf6_place *place = &walk->place;
	struct ospf6_sr_router *router;
	struct ospf6_sr_lsa *lsa;

	while ((router = router_at(sr, walk))) {
		if (ntohl(router->id) != place->router)
			*place = (struct ospf6_place){ .router = ntohl(router->id) };

		lsa = next_lsa(router, place, fcodes ? fcodes[place->lsa.kind] : 0);
		if (lsa)
			return lsa;
		if (!fcodes || !fcodes[++place->lsa.kind])
			*place = (struct ospf6_place){ .router = place->router + 1 };
	}
	return NULL;
}

/* A prefix is directly followed by all that it covers. */
struct ospf6_sr_dest *ospf6_walk_locator(struct ospf6_sr *sr, struct ospf6_walk *walk)
{
	struct ospf6_place *place = &walk->place;
	struct ospf6_sr_dest key = { .prefix = place->started ? place->prefix
							      : walk->filter.prefix };
	struct ospf6_sr_dest *dest = ospf6_sr_locator_dests_find_gteq(&sr->db->locators, &key);
	bool is_same = place->started && dest && !ospf6_sr_dest_compare(dest, &key);

	if (!stay(place, is_same) && is_same)
		dest = ospf6_sr_locator_dests_next(&sr->db->locators, dest);
	if (!dest || !ospf6_filter_prefix(&walk->filter, &dest->prefix))
		return NULL;
	place->prefix = dest->prefix;
	return dest;
}

struct ospf6_sr_advert *ospf6_walk_advert(struct ospf6_walk *walk,
					  struct ospf6_sr_adverts_head *adverts,
					  struct ospf6_sr_advert *previous)
{
	struct ospf6_place *place = &walk->place;
	struct ospf6_sr_advert *next;

	if (!previous) {
		struct ospf6_sr_router router = { .id = place->advertiser };
		struct ospf6_sr_lsa lowest = { .router = &router };
		struct ospf6_sr_advert key = { .lsa = &lowest };

		place->advertiser = 0;
		place->adverts_seen = 0;
		return ospf6_sr_adverts_find_gteq(adverts, &key);
	}

	next = ospf6_sr_adverts_next(adverts, previous);
	if (!next || ++place->adverts_seen < PAGE_ROWS ||
	    next->lsa->router == previous->lsa->router)
		return next;
	place->advertiser = next->lsa->router->id;
	place->stays = true;
	return NULL;
}

struct ospf6_local_sid *ospf6_walk_local_sid(struct ospf6_sr *sr, struct ospf6_walk *walk)
{
	struct ospf6_place *place = &walk->place;
	struct ospf6_own_locator locator = {};
	struct ospf6_local_sid key = { .locator = &locator }, *sid;

	strlcpy(locator.config.name, place->own.locator, sizeof(locator.config.name));
	memcpy(&key.context, &place->own.context, sizeof(key.context));
	sid = ospf6_local_sids_find_gteq(&sr->sids->all, &key);
	if (sid && place->started && !ospf6_local_sid_compare(sid, &key))
		sid = ospf6_local_sids_next(&sr->sids->all, sid);
	if (!sid)
		return NULL;

	place->started = true;
	strlcpy(place->own.locator, sid->locator->config.name, sizeof(place->own.locator));
	memcpy(&place->own.context, &sid->context, sizeof(sid->context));
	return sid;
}

struct ospf6_lease *ospf6_walk_lease(struct ospf6_sr *sr, struct ospf6_walk *walk)
{
	struct ospf6_place *place = &walk->place;
	struct ospf6_lease key, *lease;

	memcpy(&key.key, &place->own.lease, sizeof(key.key));
	lease = ospf6_lease_set_find_gteq(&sr->leases->all, &key);
	if (lease && place->started && !ospf6_lease_compare(lease, &key))
		lease = ospf6_lease_set_next(&sr->leases->all, lease);
	if (!lease)
		return NULL;

	place->started = true;
	memcpy(&place->own.lease, &lease->key, sizeof(lease->key));
	return lease;
}

struct ospf6_adj_label *ospf6_walk_adj_label(struct ospf6_sr *sr, struct ospf6_walk *walk)
{
	struct ospf6_place *place = &walk->place;
	struct ospf6_adj_label key = { .adjacency = place->own.adjacency,
				       .algorithm = place->own.algorithm };
	struct ospf6_adj_label *label = ospf6_adj_label_set_find_gteq(&sr->adj_labels->all, &key);

	if (label && place->started && !ospf6_adj_label_compare(label, &key))
		label = ospf6_adj_label_set_next(&sr->adj_labels->all, label);
	if (!label)
		return NULL;

	place->started = true;
	place->own.adjacency = label->adjacency;
	place->own.algorithm = label->algorithm;
	return label;
}
