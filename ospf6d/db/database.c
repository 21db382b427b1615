// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The segment routing database: the LSDBs' LSAs, decoded once, by router and by prefix.
 */

#include <zebra.h>

#include "lib/jhash.h"

#include "ospf6d/core/counters.h"
#include "ospf6d/db/database.h"

DEFINE_MTYPE(OSPF6D, OSPF6_SR_DB, "OSPF6 SR database");

int ospf6_sr_router_compare(const struct ospf6_sr_router *a, const struct ospf6_sr_router *b)
{
	return numcmp(ntohl(a->id), ntohl(b->id));
}

static int scope_rank(uint16_t type)
{
	switch (type & OSPF6_LSTYPE_SCOPE_MASK) {
	case OSPF6_SCOPE_AREA:
		return 0;
	case OSPF6_SCOPE_AS:
		return 1;
	default:
		return 2;
	}
}

int ospf6_sr_lsa_compare(const struct ospf6_sr_lsa *a, const struct ospf6_sr_lsa *b)
{
	if (ospf6_sr_lsa_fcode(a) != ospf6_sr_lsa_fcode(b))
		return numcmp(ospf6_sr_lsa_fcode(a), ospf6_sr_lsa_fcode(b));
	if (scope_rank(a->type) != scope_rank(b->type))
		return numcmp(scope_rank(a->type), scope_rank(b->type));
	if (a->id != b->id)
		return numcmp(a->id, b->id);
	if (a->type != b->type)
		return numcmp(a->type, b->type);
	if (a->area && b->area && a->area != b->area)
		return numcmp(ntohl(a->area->area_id), ntohl(b->area->area_id));
	return numcmp((uintptr_t)a->lsdb, (uintptr_t)b->lsdb);
}

int ospf6_sr_advert_compare(const struct ospf6_sr_advert *a, const struct ospf6_sr_advert *b)
{
	int order = ospf6_sr_router_compare(a->lsa->router, b->lsa->router);

	if (!order)
		order = ospf6_sr_lsa_compare(a->lsa, b->lsa);
	return order ? order : numcmp((uintptr_t)a, (uintptr_t)b);
}

static int msd_link_compare(const struct ospf6_sr_msd *a, const struct ospf6_sr_msd *b)
{
	const struct ospf6_link *x = &a->link->link, *y = &b->link->link;

	if (a->lsa->area != b->lsa->area)
		return numcmp((uintptr_t)a->lsa->area, (uintptr_t)b->lsa->area);
	if (x->type != y->type)
		return numcmp(x->type, y->type);
	if (x->interface_id != y->interface_id)
		return numcmp(x->interface_id, y->interface_id);
	if (x->neighbor_interface_id != y->neighbor_interface_id)
		return numcmp(x->neighbor_interface_id, y->neighbor_interface_id);
	return numcmp(x->neighbor, y->neighbor);
}

int ospf6_sr_msd_compare(const struct ospf6_sr_msd *a, const struct ospf6_sr_msd *b)
{
	int order = msd_link_compare(a, b);

	if (!order)
		order = ospf6_sr_lsa_compare(a->lsa, b->lsa);
	return order ? order : numcmp((uintptr_t)a->link, (uintptr_t)b->link);
}

int ospf6_sr_dest_compare(const struct ospf6_sr_dest *a, const struct ospf6_sr_dest *b)
{
	return ospf6_sr_prefix_compare(&a->prefix, &b->prefix);
}

int ospf6_sr_asbr_compare(const struct ospf6_sr_asbr *a, const struct ospf6_sr_asbr *b)
{
	if (a->summary.asbr != b->summary.asbr)
		return numcmp(a->summary.asbr, b->summary.asbr);
	return numcmp((uintptr_t)a->lsa, (uintptr_t)b->lsa);
}

int ospf6_sr_dependency_compare(const struct ospf6_sr_dependency *a,
				const struct ospf6_sr_dependency *b)
{
	int order = IPV6_ADDR_CMP(&a->address, &b->address);

	return order ? order : numcmp((uintptr_t)a->lsa, (uintptr_t)b->lsa);
}

int ospf6_sr_fad_source_compare(const struct ospf6_sr_fad_source *a,
				const struct ospf6_sr_fad_source *b)
{
	int order = ospf6_sr_router_compare(a->lsa->router, b->lsa->router);

	return order ? order : ospf6_sr_lsa_compare(a->lsa, b->lsa);
}

static uint32_t dest_hash(const struct ospf6_sr_dest *dest)
{
	return jhash(&dest->prefix.prefix, sizeof(dest->prefix.prefix), dest->prefix.prefixlen);
}

DECLARE_HASH(ospf6_sr_dests, struct ospf6_sr_dest, item, ospf6_sr_dest_compare, dest_hash);

struct ospf6_sr_dest *ospf6_sr_db_dest(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_sr_dest key = { .prefix = *prefix };

	return ospf6_sr_dests_find(&sr->db->dests, &key);
}

struct ospf6_sr_dest *ospf6_sr_db_longest_match(struct ospf6_sr *sr, const uint32_t *of_length,
						const struct in6_addr *address,
						unsigned int max_length)
{
	struct prefix_ipv6 prefix = { .family = AF_INET6, .prefix = *address };
	struct ospf6_sr_dest *dest = NULL;

	for (prefix.prefixlen = max_length; !dest && prefix.prefixlen; prefix.prefixlen--) {
		if (!of_length[prefix.prefixlen])
			continue;
		apply_mask_ipv6(&prefix);
		dest = ospf6_sr_db_dest(sr, &prefix);
	}
	return dest;
}

struct ospf6_sr_dest *ospf6_sr_db_dest_get(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_sr_dest *dest = ospf6_sr_db_dest(sr, prefix);

	if (!dest) {
		dest = XCALLOC(MTYPE_OSPF6_SR_DB, sizeof(*dest));
		dest->prefix = *prefix;
		ospf6_sr_adverts_init(&dest->locators);
		ospf6_sr_adverts_init(&dest->legacy);
		ospf6_sr_adverts_init(&dest->labels);
		ospf6_sr_dests_add(&sr->db->dests, dest);
		sr->db->dests_of_length[prefix->prefixlen]++;
	}
	return dest;
}

void ospf6_sr_db_tidy(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	if (ospf6_sr_adverts_count(&dest->locators) || ospf6_sr_dest_queue_anywhere(dest))
		return;

	if (dest->is_locator) {
		dest->is_locator = false;
		dest->counted_conflict = OSPF6_FAULT_NONE;
		ospf6_sr_locator_dests_del(&sr->db->locators, dest);
		sr->db->locators_of_length[dest->prefix.prefixlen]--;
	}
	if (ospf6_sr_adverts_count(&dest->legacy) || ospf6_sr_adverts_count(&dest->labels))
		return;

	sr->db->dests_of_length[dest->prefix.prefixlen]--;
	ospf6_sr_dests_del(&sr->db->dests, dest);
	XFREE(MTYPE_OSPF6_SR_DB, dest);
}

void ospf6_sr_db_queue(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	if (!ospf6_sr_dest_queue_anywhere(dest))
		ospf6_sr_dest_queue_add_tail(&sr->db->changed, dest);
}

void ospf6_sr_db_touch(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	dest->is_stale = true;
	ospf6_sr_db_queue(sr, dest);
}

void ospf6_sr_db_queue_router(struct ospf6_sr *sr, in_addr_t id)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, id);

	if (!router || ospf6_sr_router_queue_anywhere(router))
		return;

	ospf6_sr_router_queue_add_tail(&sr->db->unaudited, router);
	ospf6_sr_changed(sr, OSPF6_CHANGED_FAULTS);
}

void ospf6_sr_db_queue_routers(struct ospf6_sr *sr)
{
	struct ospf6_sr_router *router;

	frr_each (ospf6_sr_routers, &sr->db->routers, router)
		ospf6_sr_db_queue_router(sr, router->id);
}

void ospf6_sr_db_touch_routed(struct ospf6_sr *sr)
{
	struct ospf6_route *route;

	for (route = ospf6_route_head(sr->ospf6->route_table); route;
	     route = ospf6_route_next(route)) {
		struct prefix_ipv6 prefix = { AF_INET6, route->prefix.prefixlen,
					      route->prefix.u.prefix6 };

		apply_mask_ipv6(&prefix);
		ospf6_sr_db_touch(sr, ospf6_sr_db_dest_get(sr, &prefix));
	}
}

void ospf6_sr_db_touch_all(struct ospf6_sr *sr, bool summaries_too)
{
	struct ospf6_sr_dest *dest;

	frr_each (ospf6_sr_dests, &sr->db->dests, dest) {
		dest->is_readvertised |= summaries_too;
		ospf6_sr_db_touch(sr, dest);
	}
}

struct ospf6_sr_advert *ospf6_sr_advert_seek(struct ospf6_sr_adverts_head *adverts,
					     struct ospf6_sr_router *router, uint16_t type)
{
	struct ospf6_sr_lsa lowest = { .router = router, .type = type };
	struct ospf6_sr_advert key = { .lsa = &lowest };
	struct ospf6_sr_advert *advert = router ? ospf6_sr_adverts_find_gteq(adverts, &key) : NULL;

	return advert && advert->lsa->router == router ? advert : NULL;
}

const struct ospf6_msd *ospf6_sr_link_msd(const struct ospf6_sr_lsa *lsa,
					  const struct ospf6_e_link *link)
{
	struct ospf6_sr_lsa lowest = { .area = lsa->area };
	struct ospf6_sr_msd key = { .lsa = &lowest, .link = link };
	const struct ospf6_sr_msd *first = ospf6_sr_msds_find_gteq(&lsa->router->msds, &key);

	return first && !msd_link_compare(first, &key) ? &first->link->msd : NULL;
}

struct ospf6_sr_router *ospf6_sr_db_router(struct ospf6_sr *sr, in_addr_t id)
{
	struct ospf6_sr_router key = { .id = id };

	if (!sr->db->recent_router || sr->db->recent_router->id != id)
		sr->db->recent_router = ospf6_sr_routers_find(&sr->db->routers, &key);
	return sr->db->recent_router;
}

struct ospf6_sr_lsa *ospf6_sr_lsa_first(struct ospf6_sr_router *router, uint16_t fcode)
{
	struct ospf6_sr_lsa lowest = { .type = OSPF6_SCOPE_AREA | fcode };
	struct ospf6_sr_lsa *lsa = ospf6_sr_lsas_find_gteq(&router->lsas, &lowest);

	return lsa && ospf6_sr_lsa_fcode(lsa) == fcode ? lsa : NULL;
}

struct ospf6_sr_lsa *ospf6_sr_lsa_next(struct ospf6_sr_lsa *lsa)
{
	struct ospf6_sr_lsa *next = ospf6_sr_lsas_next(&lsa->router->lsas, lsa);

	return next && ospf6_sr_lsa_fcode(next) == ospf6_sr_lsa_fcode(lsa) ? next : NULL;
}

void ospf6_sr_db_start(struct ospf6_sr *sr)
{
	sr->db = XCALLOC(MTYPE_OSPF6_SR_DB, sizeof(*sr->db));
	ospf6_sr_routers_init(&sr->db->routers);
	ospf6_sr_dests_init(&sr->db->dests);
	ospf6_sr_asbrs_init(&sr->db->asbrs);
	ospf6_sr_dependencies_init(&sr->db->dependencies);
	ospf6_sr_fad_sources_init(&sr->db->fad_sources);
	ospf6_sr_router_queue_init(&sr->db->unaudited);
	ospf6_sr_locator_dests_init(&sr->db->locators);
	ospf6_sr_labelled_dests_init(&sr->db->labelled);
	ospf6_sr_dest_queue_init(&sr->db->changed);
	ospf6_sr_dest_queue_init(&sr->db->waiting);
}

void ospf6_sr_db_stop(struct ospf6_sr *sr)
{
	struct ospf6_sr_dest *dest;

	while ((dest = ospf6_sr_dest_queue_pop(&sr->db->changed)))
		ospf6_sr_db_tidy(sr, dest);

	while ((dest = ospf6_sr_dest_queue_pop(&sr->db->waiting)))
		ospf6_sr_db_tidy(sr, dest);
	ospf6_sr_dest_queue_fini(&sr->db->waiting);
	ospf6_sr_dest_queue_fini(&sr->db->changed);
	ospf6_sr_locator_dests_fini(&sr->db->locators);
	ospf6_sr_labelled_dests_fini(&sr->db->labelled);
	ospf6_sr_router_queue_fini(&sr->db->unaudited);
	ospf6_sr_fad_sources_fini(&sr->db->fad_sources);
	ospf6_sr_dependencies_fini(&sr->db->dependencies);
	ospf6_sr_asbrs_fini(&sr->db->asbrs);
	ospf6_sr_dests_fini(&sr->db->dests);
	ospf6_sr_routers_fini(&sr->db->routers);
	XFREE(MTYPE_OSPF6_SR_DB, sr->db);
}

void ospf6_sr_count_once(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa, uint8_t *counted,
			 enum ospf6_fault fault, const char *format, ...)
{
	struct ospf6_sr_lsa_id lsa_id = { sr, lsa->type, lsa->id, lsa->router->id,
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
	ospf6_sr_count(&lsa_id, fault, detail);
}

void ospf6_sr_router_ri(struct ospf6_sr_router *router, const struct ospf6_area *area,
			struct ospf6_ri *ri)
{
	struct ospf6_sr_lsa *lsa;

	memset(ri, 0, sizeof(*ri));
	ospf6_sr_each_lsa(router, OSPF6_FCODE_RI, lsa) {
		if (!ospf6_sr_lsa_covers(lsa, area))
			continue;

		if (!ri->has_capabilities) {
			ri->has_capabilities = lsa->ri->has_capabilities;
			ri->capabilities = lsa->ri->capabilities;
		}
		if (!ri->has_srv6) {
			ri->has_srv6 = lsa->ri->has_srv6;
			ri->o_flag = lsa->ri->o_flag;
		}
		if (!ri->has_algorithms) {
			ri->has_algorithms = lsa->ri->has_algorithms;
			ri->algorithms = lsa->ri->algorithms;
		}
		if (!ri->msd.advertised)
			ri->msd = lsa->ri->msd;
		if (!ri->global_block.count && !ri->global_block.spoilt)
			ri->global_block = lsa->ri->global_block;
		if (!ri->local_block.count && !ri->local_block.spoilt)
			ri->local_block = lsa->ri->local_block;
		if (!ri->has_mapping_preference) {
			ri->has_mapping_preference = lsa->ri->has_mapping_preference;
			ri->mapping_preference = lsa->ri->mapping_preference;
		}
	}
}

const char *ospf6_sr_hostname(struct ospf6_sr *sr, in_addr_t id)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, id);
	struct ospf6_sr_lsa *lsa;

	if (!router)
		return NULL;

	ospf6_sr_each_lsa(router, OSPF6_FCODE_RI, lsa)
		if (lsa->ri->hostname)
			return lsa->ri->hostname;
	return NULL;
}

static bool find_ours(struct ospf6_sr *sr, struct ospf6_sr_adverts_head *adverts,
		      const struct ospf6_area *area, uint16_t type, uint32_t *id)
{
	struct ospf6_sr_router *us = ospf6_sr_db_router(sr, sr->ospf6->router_id);
	struct ospf6_sr_advert *advert;

	ospf6_sr_each_advert_of(adverts, us, 0, advert) {
		*id = advert->lsa->id;
		if (advert->lsa->type == type && advert->lsa->area == area)
			return true;
	}
	return false;
}

bool ospf6_sr_db_former_id(struct ospf6_sr *sr, const struct ospf6_area *area, uint16_t type,
			   const struct prefix_ipv6 *prefix, uint32_t *id)
{
	struct ospf6_sr_dest *dest = sr->ospf6->gr_info.finishing_restart
					     ? ospf6_sr_db_dest(sr, prefix)
					     : NULL;

	return dest && (find_ours(sr, &dest->locators, area, type, id) ||
			find_ours(sr, &dest->labels, area, type, id) ||
			find_ours(sr, &dest->legacy, area, type, id));
}
