// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which routes' repairs have to be computed again: those of the prefixes that have changed, and
 * those of the routers that a change affects after one of the failures. In doubt, all.
 */

#include <zebra.h>

#include "ospf6d/core/prefix_set.h"
#include "ospf6d/protect/tilfa.h"
#include "ospf6d/protect/tilfa_scope.h"
#include "ospf6d/spf/trees.h"

/* Some 1,000 searches among 10,000 routers */
#define SEARCH_OCTETS_MAX (96U << 20)

/* Listing more would hold the daemon up. */
#define PREFIXES_MAX 16384U

struct ospf6_tilfa_scope {
	struct ospf6_tilfa_part noted;
	bool all_after_spf;
	bool scenes_are_outdated;

	/* A darr array */
	struct ospf6_scene **scenes;
};

/* Past this, walking the tables is cheaper than looking the prefixes up. */
static void add_prefix(const struct ospf6_sr *sr, struct ospf6_tilfa_part *part,
		       const struct prefix_ipv6 *prefix)
{
	size_t routes = MAX(sr->ospf6->route_table->count,
			    ospf6_protected_routes_count(&sr->tilfa->routes));

	if (route_table_count(part->prefixes) + darr_len(part->labels) >
	    MIN(routes / 2 + 256, (size_t)PREFIXES_MAX))
		part->all = true;
	if (part->all)
		return;

	if (prefix->family == AF_INET6)
		ospf6_prefix_set_add(part->prefixes, prefix);
	else
		darr_push(part->labels, *prefix);
}

static void add_adverts(const struct ospf6_sr *sr, struct ospf6_tilfa_part *part,
			const struct ospf6_sr_lsa *lsa)
{
	for (size_t i = 0; i < lsa->advert_count && !part->all; i++)
		add_prefix(sr, part, &lsa->adverts[i].dest->prefix);
}

static void add_own_prefixes(struct ospf6_sr *sr, struct ospf6_tilfa_part *part, in_addr_t id)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, id);
	struct ospf6_sr_lsa *lsa = router ? ospf6_sr_lsas_first(&router->lsas) : NULL;

	for (; lsa && !part->all; lsa = ospf6_sr_lsas_next(&router->lsas, lsa))
		add_adverts(sr, part, lsa);
}

/* An ABR also stands for the ASBRs beyond it. */
static void add_router(struct ospf6_sr *sr, struct ospf6_tilfa_part *part, in_addr_t id)
{
	static const uint16_t fcodes[] = { OSPF6_LSTYPE_INTER_ROUTER & OSPF6_LSTYPE_FCODE_MASK,
					   OSPF6_FCODE_E_INTER_ROUTER };
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, id);
	struct ospf6_sr_lsa *lsa;

	add_own_prefixes(sr, part, id);
	for (size_t i = 0; router && i < array_size(fcodes); i++)
		ospf6_sr_each_lsa(router, fcodes[i], lsa)
			if (lsa->type == OSPF6_LSTYPE_INTER_ROUTER || i)
				add_own_prefixes(sr, part, lsa->asbr->summary.asbr);
}

void ospf6_tilfa_touch_all(struct ospf6_sr *sr)
{
	sr->tilfa_scope->noted.all = true;
}

void ospf6_tilfa_touch_all_after_spf(struct ospf6_sr *sr)
{
	sr->tilfa_scope->all_after_spf = true;
}

void ospf6_tilfa_touch_sids(struct ospf6_sr *sr)
{
	sr->tilfa_scope->noted.all_sids = true;
}

void ospf6_tilfa_touch_prefix(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	add_prefix(sr, &sr->tilfa_scope->noted, prefix);
}

void ospf6_tilfa_touch_asbr(struct ospf6_sr *sr, in_addr_t router)
{
	add_own_prefixes(sr, &sr->tilfa_scope->noted, router);
}

/* No repair uses a SID of ours. */
void ospf6_tilfa_touch_router(struct ospf6_sr *sr, in_addr_t router)
{
	struct ospf6_area *area;
	struct listnode *node;

	if (sr->tilfa_scope->scenes_are_outdated || router == sr->ospf6->router_id)
		return;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		if (ospf6_sr_topology_node(area, router) != PATH_NONE)
			path_nodes_add(&area->sr->unreviewed, ospf6_sr_topology_node(area, router));
}

/* The others reach us as changes of prefixes or of the graph. */
void ospf6_tilfa_touch_lsa(struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	uint16_t fcode = ospf6_lsa_fcode(lsa);

	if (fcode == OSPF6_FCODE_RI || fcode == OSPF6_FCODE_LOCATOR ||
	    fcode == OSPF6_FCODE_E_ROUTER || fcode == OSPF6_FCODE_E_INTRA_PREFIX)
		ospf6_tilfa_touch_router(sr, lsa->header->adv_router);
}

/* Whether a SID may be used depends on all who advertise its prefix. */
void ospf6_tilfa_touch_adverts(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_sr_advert *advert;
	struct ospf6_sr_dest *dest;

	ospf6_tilfa_touch_prefix(sr, prefix);
	dest = sr->tilfa_scope->noted.all ? NULL : ospf6_sr_db_dest(sr, prefix);
	if (!dest)
		return;

	frr_each (ospf6_sr_adverts, &dest->locators, advert)
		if (advert->locator->type == OSPF6_LOCATOR_INTRA_AREA)
			ospf6_tilfa_touch_router(sr, advert->lsa->router->id);
	frr_each (ospf6_sr_adverts, &dest->labels, advert)
		if (ospf6_sr_lsa_fcode(advert->lsa) == OSPF6_FCODE_E_INTRA_PREFIX)
			ospf6_tilfa_touch_router(sr, advert->lsa->router->id);
}

void ospf6_tilfa_outdate_scenes(struct ospf6_sr *sr)
{
	sr->tilfa_scope->scenes_are_outdated = true;
	ospf6_tilfa_touch_all(sr);
}

void ospf6_tilfa_drop_scenes(struct ospf6_sr *sr)
{
	darr_free_func(sr->tilfa_scope->scenes, ospf6_scene_free);
	ospf6_tilfa_outdate_scenes(sr);
}

struct ospf6_scene *ospf6_tilfa_scene(struct ospf6_sr *sr, const struct ospf6_area *area)
{
	struct ospf6_scene **scenes = sr->tilfa_scope->scenes;

	for (size_t i = 0; i < darr_len(scenes); i++)
		if (scenes[i]->area == area)
			return scenes[i];
	return NULL;
}

void ospf6_tilfa_part_begin(struct ospf6_sr *sr, struct ospf6_tilfa_part *part)
{
	struct ospf6_tilfa_scope *scope = sr->tilfa_scope;
	struct ospf6_area *area;
	struct listnode *node;

	*part = scope->noted;
	scope->noted = (struct ospf6_tilfa_part){ .prefixes = route_table_init() };
	if (!sr->tilfa->is_on) {
		part->all = true;
		ospf6_tilfa_drop_scenes(sr);
		return;
	}

	/* Locators behind forwarding addresses do not say when they change. */
	part->all |= sr->db->forwarded || (scope->all_after_spf && !sr->ospf6->t_spf_calc);
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		if (!ospf6_tilfa_scene(sr, area))
			darr_push(scope->scenes, ospf6_scene_new(area));
		if (!ospf6_scene_update(ospf6_tilfa_scene(sr, area), scope->scenes_are_outdated))
			part->all = true;
	}
	scope->scenes_are_outdated = false;
	scope->all_after_spf &= !part->all;
}

static void add_affected(struct ospf6_sr *sr, struct ospf6_tilfa_part *part,
			 struct ospf6_scene *scene)
{
	for (uint32_t i = 0; i < scene->affected.count && !part->all; i++) {
		struct ospf6_sr_node_name name;
		uint32_t dr;

		if (!ospf6_sr_topology_router_info(scene->area, scene->affected.items[i]))
			continue;

		/* A LAN's prefixes are its DR's. */
		name = ospf6_sr_topology_name(scene->area, scene->affected.items[i]);
		dr = ospf6_sr_topology_node(scene->area, name.router_id);
		if (!name.is_network)
			add_router(sr, part, name.router_id);
		else if (dr != PATH_NONE)
			path_nodes_add(&scene->affected, dr);
	}
}

bool ospf6_tilfa_part_review(struct ospf6_sr *sr, struct ospf6_tilfa_part *part)
{
	struct ospf6_scene **scenes = sr->tilfa_scope->scenes;
	struct ospf6_sr_dependency *dependency;

	for (size_t i = 0; i < darr_len(scenes); i++)
		if (ospf6_scene_review(scenes[i]))
			return true;

	for (size_t i = 0; i < darr_len(scenes); i++)
		add_affected(sr, part, scenes[i]);
	frr_each (ospf6_sr_dependencies, &sr->db->dependencies, dependency) {
		if (part->all)
			break;
		add_adverts(sr, part, dependency->lsa);
	}
	return false;
}

bool ospf6_tilfa_part_has_router(struct ospf6_sr *sr, struct ospf6_area *area, in_addr_t router)
{
	const struct ospf6_scene *scene = ospf6_tilfa_scene(sr, area);

	return !scene || path_nodes_have(&scene->affected, ospf6_sr_topology_node(area, router));
}

void ospf6_tilfa_part_fini(struct ospf6_tilfa_part *part)
{
	route_table_finish(part->prefixes);
	darr_free(part->labels);
}

/* Without all its searches, the next computation cannot tell what a change affects. */
void ospf6_tilfa_limit_searches(struct ospf6_sr *sr)
{
	struct ospf6_scene **scenes = sr->tilfa_scope->scenes;
	struct ospf6_scene_algo *algo;
	size_t size = 0;

	for (size_t i = 0; i < darr_len(scenes); i++)
		darr_foreach_p (scenes[i]->algos, algo)
			size += path_cache_size(&algo->cache);
	if (size <= SEARCH_OCTETS_MAX)
		return;

	for (size_t i = 0; i < darr_len(scenes); i++)
		darr_foreach_p (scenes[i]->algos, algo)
			path_cache_empty(&algo->cache);
	ospf6_tilfa_outdate_scenes(sr);
}

void ospf6_tilfa_prune_searches(struct ospf6_sr *sr)
{
	struct ospf6_scene **scenes = sr->tilfa_scope->scenes;
	struct ospf6_scene_algo *algo;

	for (size_t i = 0; i < darr_len(scenes); i++)
		darr_foreach_p (scenes[i]->algos, algo)
			path_cache_prune(&algo->cache);
}

void ospf6_tilfa_scope_start(struct ospf6_sr *sr)
{
	sr->tilfa_scope = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*sr->tilfa_scope));
	sr->tilfa_scope->noted.prefixes = route_table_init();
	ospf6_tilfa_outdate_scenes(sr);
}

void ospf6_tilfa_scope_stop(struct ospf6_sr *sr)
{
	ospf6_tilfa_drop_scenes(sr);
	ospf6_tilfa_part_fini(&sr->tilfa_scope->noted);
	XFREE(MTYPE_OSPF6_REPAIR, sr->tilfa_scope);
}
