// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ospf6d's routes, border routers and redistributed routes, in slices. It needs no segment
 * routing.
 */

#include <zebra.h>

#include "ospf6d/mgmt/list_routes.h"
#include "ospf6d/mgmt/stream.h"

enum table {
	TABLE_ROUTES,
	TABLE_BORDER_ROUTERS,
	TABLE_REDISTRIBUTED,
	TABLE_COUNT,
};

struct listing {
	enum table table;

	/* Without its table */
	struct ospf6_route_listing request;

	/* No family at the start */
	struct prefix last;
};

static struct ospf6_route_table *table_of(struct ospf6 *ospf6, enum table table)
{
	if (table == TABLE_ROUTES)
		return ospf6->route_table;
	return table == TABLE_BORDER_ROUTERS ? ospf6->brouter_table : ospf6->external_table;
}

struct ospf6_route *ospf6_route_after(struct ospf6_route_table *table, struct prefix *last)
{
	struct route_node *node = last->family ? route_table_get_next(table->table, last)
					       : route_top(table->table);
	struct ospf6_route *route;

	while (node && !node->info)
		node = route_next(node);
	if (!node)
		return NULL;

	route = node->info;
	*last = node->p;
	route_unlock_node(node);
	return route;
}

/* A prefix is directly followed by all that it covers. */
static struct ospf6_route *next_prefix(struct ospf6_route_table *table, struct listing *listing)
{
	struct prefix *within = &listing->request.within;
	struct ospf6_route *route = NULL;

	if (within->family && !listing->last.family) {
		listing->last = *within;
		route = ospf6_route_lookup(within, table);
	}
	if (!route)
		route = ospf6_route_after(table, &listing->last);
	return !within->family || prefix_match(within, &listing->last) ? route : NULL;
}

/* The JSON has all routes to a prefix under one key, so they go in one step. */
static bool step(struct vty *vty, struct ospf6 *ospf6, void *state, json_object *json)
{
	struct listing *listing = state;
	struct ospf6_route *first = next_prefix(table_of(ospf6, listing->table), listing);
	uint8_t type = listing->request.path_type;
	struct ospf6_route *route;

	if (first)
		ospf6_route_lock(first);
	for (route = first; route && ospf6_route_is_same(route, first);
	     route = ospf6_route_next(route))
		if (!type || route->path.type == type)
			listing->request.show(vty, route, json, json);
	if (route)
		ospf6_route_unlock(route);
	return first;
}

static int on_route_list(struct vty *vty, const struct ospf6_route_listing *request,
			 json_object *json)
{
	static const struct ospf6_producer producer = { step, NULL, sizeof(struct listing) };
	struct listing listing = { .request = *request };
	struct listnode *node;
	struct ospf6 *ospf6;

	listing.request.table = NULL;
	if (request->within.family)
		apply_mask(&listing.request.within);

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6)) {
		for (listing.table = 0; listing.table < TABLE_COUNT; listing.table++) {
			if (table_of(ospf6, listing.table) != request->table)
				continue;
			ospf6_stream(vty, ospf6, json, &producer, &listing);
			return 1;
		}
	}
	return 0;
}

void ospf6_list_routes_init(void)
{
	hook_register(ospf6_route_list, on_route_list);
}
