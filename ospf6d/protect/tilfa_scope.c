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

/* Each takes some 40 octets for every node. */
#define SEARCHES_KEPT_MAX 64

/* One failure, in one algorithm */
struct watch {
	struct ospf6_area *area;
	uint8_t algorithm;
	struct path_hop hop;
	unsigned int scope;
	struct path_spf_cache cache;
};

struct ospf6_tilfa_scope {
	bool all;
	struct route_table *prefixes;

	size_t search_count;
	size_t watch_count;
	struct watch watches[SEARCHES_KEPT_MAX];
};

struct area_part {
	struct ospf6_area *area;
	struct path_nodes touched;
	struct path_nodes affected;
};

struct ospf6_tilfa_part {
	struct ospf6_sr *sr;
	struct route_table *prefixes;
	size_t next_watch;
	size_t area_count;
	struct area_part areas[];
};

/* Past this, walking the tables is cheaper than looking the prefixes up. */
static bool are_many(const struct ospf6_sr *sr, struct route_table *prefixes)
{
	return route_table_count(prefixes) > sr->ospf6->route_table->count / 2 + 256;
}

void ospf6_tilfa_touch_all(struct ospf6_sr *sr)
{
	sr->tilfa_scope->all = true;
}

void ospf6_tilfa_touch_prefix(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_tilfa_scope *scope = sr->tilfa_scope;

	if (scope->all || prefix->family != AF_INET6 || are_many(sr, scope->prefixes))
		scope->all = true;
	else
		ospf6_prefix_set_add(scope->prefixes, prefix);
}

void ospf6_tilfa_touch_router(struct ospf6_sr *sr, in_addr_t router)
{
	struct ospf6_area *area;
	struct listnode *node;

	if (sr->tilfa_scope->all)
		return;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		if (ospf6_sr_topology_node(area, router) != PATH_NONE)
			path_nodes_add(&area->sr->unreviewed, ospf6_sr_topology_node(area, router));
}

/* Whether a locator's SIDs may be used depends on all who advertise its prefix. */
void ospf6_tilfa_touch_adverts(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_sr_advert *advert;
	struct ospf6_sr_dest *dest;

	ospf6_tilfa_touch_prefix(sr, prefix);
	dest = sr->tilfa_scope->all ? NULL : ospf6_sr_db_dest(sr, prefix);
	if (!dest)
		return;

	frr_each (ospf6_sr_adverts, &dest->locators, advert)
		if (advert->locator->type == OSPF6_LOCATOR_INTRA_AREA)
			ospf6_tilfa_touch_router(sr, advert->lsa->router->id);
}

static void forget(struct ospf6_tilfa_scope *scope)
{
	while (scope->watch_count)
		path_spf_cache_fini(&scope->watches[--scope->watch_count].cache);
	scope->search_count = 0;
}

static bool is_watched(const struct ospf6_tilfa_scope *scope, const struct watch *wanted)
{
	for (const struct watch *it = scope->watches; it < scope->watches + scope->watch_count;
	     it++)
		if (it->area == wanted->area && it->algorithm == wanted->algorithm &&
		    it->scope == wanted->scope && it->hop.edge == wanted->hop.edge &&
		    it->hop.router == wanted->hop.router)
			return true;
	return false;
}

void ospf6_tilfa_remember(const struct ospf6_repair_algo *algo,
			  const struct path_failure_query *failure, struct path_spf_cache cache)
{
	struct watch watch = { algo->area, algo->algorithm, failure->hop, failure->scope, cache };
	struct ospf6_tilfa_scope *scope = algo->area->ospf6->sr->tilfa_scope;
	size_t searches = 1 + darr_len(cache.hazard_spfs);
	bool known = is_watched(scope, &watch);

	/* Whether all routers have SRv6 can change anywhere. A lost link has no failure. */
	if (algo->coverage != OSPF6_SRV6_UNKNOWN || !failure->scope ||
	    (!known && scope->search_count + searches > SEARCHES_KEPT_MAX))
		scope->all = true;

	if (scope->all || known) {
		path_spf_cache_fini(&cache);
		return;
	}
	scope->watches[scope->watch_count++] = watch;
	scope->search_count += searches;
}

/* A change there changes the failures themselves. */
static bool reaches_our_links(const struct area_part *part)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(part->area);
	uint32_t root = ospf6_sr_topology_node(part->area, part->area->ospf6->router_id);

	if (root == PATH_NONE || path_nodes_have(&part->touched, root))
		return part->touched.count;

	for (uint32_t i = 0; i < graph->nodes[root].edge_count; i++)
		if (path_nodes_have(&part->touched, path_graph_edge(graph, root, i)->to))
			return true;
	return false;
}

struct ospf6_tilfa_part *ospf6_tilfa_part_begin(struct ospf6_sr *sr)
{
	struct ospf6_tilfa_scope *scope = sr->tilfa_scope;
	size_t size = listcount(sr->ospf6->area_list) * sizeof(struct area_part);
	struct ospf6_tilfa_part *part = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*part) + size);
	bool all = scope->all;
	struct ospf6_area *area;
	struct listnode *node;

	part->sr = sr;
	part->prefixes = scope->prefixes;
	scope->prefixes = route_table_init();
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		struct area_part *each = &part->areas[part->area_count++];

		*each = (struct area_part){ area, ospf6_sr_area(area)->unreviewed, {} };
		memset(&area->sr->unreviewed, 0, sizeof(area->sr->unreviewed));
		all = all || reaches_our_links(each);
	}

	/* Labels and locators behind forwarding addresses do not say when they change. */
	scope->all = !ospf6_tilfa_is_configured(sr) || sr->config.mpls.enabled || sr->db->forwarded;
	if (all || scope->all) {
		forget(scope);
		ospf6_tilfa_part_free(&part);
	}
	return part;
}

static const struct area_part *part_in(const struct ospf6_tilfa_part *part,
				       const struct ospf6_area *area)
{
	for (size_t i = 0; i < part->area_count; i++)
		if (part->areas[i].area == area)
			return &part->areas[i];
	return NULL;
}

static void review(struct ospf6_tilfa_part *part, struct watch *watch)
{
	struct area_part *in = &part->areas[part_in(part, watch->area) - part->areas];
	struct path_failure_query query = {
		.graph = ospf6_sr_topology_graph(watch->area),
		.weights = ospf6_sr_tree_weights(watch->area, watch->algorithm),
		.root = ospf6_sr_topology_node(watch->area, part->sr->ospf6->router_id),
		.hop = watch->hop,
		.scope = watch->scope,
	};

	if (in->touched.count)
		path_spf_cache_review(&watch->cache, &query, &in->touched, &in->affected);
}

static void add_prefixes(struct ospf6_tilfa_part *part, const struct ospf6_sr_lsa *lsa)
{
	for (size_t i = 0; i < lsa->advert_count; i++)
		ospf6_prefix_set_add(part->prefixes, &lsa->adverts[i].dest->prefix);
}

/* False if one is a border router, and so stands for any number of others' prefixes. */
static bool add_routers(struct ospf6_tilfa_part *part, struct area_part *in)
{
	for (uint32_t i = 0; i < in->affected.count; i++) {
		const struct ospf6_sr_router_info *router_info =
			ospf6_sr_topology_router_info(in->area, in->affected.items[i]);
		struct ospf6_sr_node_name name;
		struct ospf6_sr_router *router;
		struct ospf6_sr_lsa *lsa;

		if (!router_info)
			continue;
		if (router_info->bits & OSPF6_BORDER_BITS)
			return false;

		/* A LAN's prefixes are its DR's. */
		name = ospf6_sr_topology_name(in->area, in->affected.items[i]);
		if (name.is_network &&
		    ospf6_sr_topology_node(in->area, name.router_id) != PATH_NONE)
			path_nodes_add(&in->affected,
				       ospf6_sr_topology_node(in->area, name.router_id));
		router = name.is_network ? NULL : ospf6_sr_db_router(part->sr, name.router_id);
		if (router)
			frr_each (ospf6_sr_lsas, &router->lsas, lsa)
				add_prefixes(part, lsa);
		if (are_many(part->sr, part->prefixes))
			return false;
	}
	return true;
}

bool ospf6_tilfa_part_review(struct ospf6_tilfa_part **pointer)
{
	struct ospf6_tilfa_part *part = *pointer;
	struct ospf6_tilfa_scope *scope = part->sr->tilfa_scope;
	struct ospf6_sr_dependency *dependency;
	bool is_part = true;

	if (part->next_watch < scope->watch_count) {
		review(part, &scope->watches[part->next_watch++]);
		return true;
	}

	for (size_t i = 0; i < part->area_count; i++)
		is_part = is_part && add_routers(part, &part->areas[i]);
	frr_each (ospf6_sr_dependencies, &part->sr->db->dependencies, dependency) {
		if (!is_part || are_many(part->sr, part->prefixes))
			break;
		add_prefixes(part, dependency->lsa);
	}
	if (!is_part || are_many(part->sr, part->prefixes)) {
		forget(scope);
		ospf6_tilfa_part_free(pointer);
	}
	return false;
}

struct route_table *ospf6_tilfa_part_prefixes(const struct ospf6_tilfa_part *part)
{
	return part->prefixes;
}

bool ospf6_tilfa_part_has_router(const struct ospf6_tilfa_part *part, struct ospf6_area *area,
				 in_addr_t router)
{
	const struct area_part *in = part_in(part, area);

	return !in || path_nodes_have(&in->affected, ospf6_sr_topology_node(area, router));
}

void ospf6_tilfa_part_free(struct ospf6_tilfa_part **pointer)
{
	struct ospf6_tilfa_part *part = *pointer;

	if (!part)
		return;

	for (size_t i = 0; i < part->area_count; i++) {
		path_nodes_fini(&part->areas[i].touched);
		path_nodes_fini(&part->areas[i].affected);
	}
	route_table_finish(part->prefixes);
	XFREE(MTYPE_OSPF6_REPAIR, *pointer);
}

void ospf6_tilfa_scope_start(struct ospf6_sr *sr)
{
	sr->tilfa_scope = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*sr->tilfa_scope));
	sr->tilfa_scope->prefixes = route_table_init();
	sr->tilfa_scope->all = true;
}

void ospf6_tilfa_scope_stop(struct ospf6_sr *sr)
{
	forget(sr->tilfa_scope);
	route_table_finish(sr->tilfa_scope->prefixes);
	XFREE(MTYPE_OSPF6_REPAIR, sr->tilfa_scope);
}
