// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Writing one destination's entries into ospf6d's table of routes or of border routers.
 */

#include <zebra.h>

#include "ospf6d/route/base_table.h"
#include "ospf6d/spf/trees.h"

/* Candidates that share the traffic */
struct entry {
	const struct ospf6_table_candidate *candidates;
	size_t count;
	struct ospf6_sr_nexthops nexthops;
};

struct ospf6_table_candidate *ospf6_table_candidates_add(struct ospf6_table_candidates *candidates,
							 uint16_t type, uint32_t id,
							 in_addr_t router)
{
	struct ospf6_table_candidate *candidate = darr_append(candidates->items);

	*candidate = (struct ospf6_table_candidate){ .path.origin = { htons(type), htonl(id),
								      router } };
	return candidate;
}

void ospf6_table_candidate_set_path(struct ospf6_table_candidate *candidate, uint8_t path_type,
				    const struct ospf6_sr_path *path, uint32_t metric)
{
	candidate->via = *path;
	candidate->path.type = path_type;
	candidate->path.area_id = path->area->area_id;
	candidate->path.cost = path_sum(path_distance(path->length), metric);
	candidate->path.metric_type = path_type == OSPF6_PATH_TYPE_INTER ? 0 : 1;
}

static struct ospf6_merit merit_of(const struct ospf6_path *path)
{
	return (struct ospf6_merit){ .kind = path->type,
				     .area_id = ntohl(path->area_id),
				     .length = path->cost,
				     .type_2_metric = path->u.cost_e2 };
}

/* Zero if the two share the traffic */
static int path_compare(const struct ospf6_path *a, const struct ospf6_path *b)
{
	struct ospf6_merit x = merit_of(a), y = merit_of(b);

	return ospf6_select_route(&x, &y, OSPF6_LIKE_STOCK);
}

/* Of equal candidates, the first speaks for the entry. */
static int candidate_compare(const void *first, const void *second)
{
	const struct ospf6_table_candidate *a = first, *b = second;
	const struct ospf6_ls_origin *x = &a->path.origin, *y = &b->path.origin;
	int order = path_compare(&a->path, &b->path);

	if (order)
		return order;
	if (a->connected != b->connected)
		return a->connected ? -1 : 1;
	if (a->path.area_id != b->path.area_id)
		return numcmp(ntohl(a->path.area_id), ntohl(b->path.area_id));
	if (x->adv_router != y->adv_router)
		return numcmp(ntohl(x->adv_router), ntohl(y->adv_router));
	return x->type != y->type ? numcmp(ntohs(x->type), ntohs(y->type))
				  : numcmp(ntohl(x->id), ntohl(y->id));
}

static void add_nexthops(struct ospf6_sr *sr, const struct ospf6_table_candidate *candidate,
			 struct ospf6_sr_nexthops *nexthops)
{
	if (candidate->ifindex) {
		ospf6_sr_nexthops_add(nexthops,
				      &(struct ospf6_sr_nexthop){ .ifindex = candidate->ifindex });
		return;
	}
	if (candidate->on_link)
		ospf6_sr_tree_add_own_lan(candidate->via.area, candidate->via.node, nexthops);
	ospf6_sr_path_add_nexthops(sr, &candidate->via, nexthops);
}

static void gather(struct ospf6_sr *sr, const struct ospf6_table_candidates *candidates,
		   size_t first, struct entry *entry)
{
	entry->candidates = &candidates->items[first];
	entry->count = entry->nexthops.count = 0;
	while (first + entry->count < darr_len(candidates->items) &&
	       !path_compare(&entry->candidates->path, &entry->candidates[entry->count].path))
		add_nexthops(sr, &entry->candidates[entry->count++], &entry->nexthops);
}

static bool same_nexthops(const struct ospf6_route *route, const struct ospf6_sr_nexthops *nexthops)
{
	const struct ospf6_sr_nexthop *wanted = nexthops->items;
	struct ospf6_nexthop *nexthop;
	struct listnode *node;

	if (listcount(route->nh_list) != nexthops->count)
		return false;

	for (ALL_LIST_ELEMENTS_RO(route->nh_list, node, nexthop))
		if (!ospf6_sr_nexthop_same(&(struct ospf6_sr_nexthop){ nexthop->ifindex,
								       nexthop->address },
					   wanted++))
			return false;
	return true;
}

static uint32_t metric_for_zebra(const struct ospf6_path *path)
{
	return path->type == OSPF6_PATH_TYPE_EXTERNAL2 ? path->u.cost_e2 : path->cost;
}

static enum ospf6_table_change compare(const struct ospf6_route *route, const struct entry *entry)
{
	const struct ospf6_path *old = &route->path, *new = &entry->candidates->path;

	if (old->type != new->type || metric_for_zebra(old) != metric_for_zebra(new) ||
	    old->tag != new->tag || old->area_id != new->area_id ||
	    route->connected != entry->candidates->connected ||
	    !same_nexthops(route, &entry->nexthops))
		return OSPF6_TABLE_FORWARDING;

	if (old->cost != new->cost || !ospf6_route_is_same_origin(route, entry->candidates) ||
	    old->router_bits != new->router_bits ||
	    memcmp(old->options, new->options, sizeof(old->options)) != 0 ||
	    route->prefix_options != entry->candidates->prefix_options ||
	    listcount(route->paths) != entry->count)
		return OSPF6_TABLE_DETAILS;
	return OSPF6_TABLE_SAME;
}

static void fill(struct ospf6_route *route, const struct entry *entry)
{
	route->path = entry->candidates->path;
	route->prefix_options = entry->candidates->prefix_options;
	route->connected = entry->candidates->connected;
	monotime(&route->changed);

	/* ospf6d only shows how many there are. */
	if (listcount(route->paths) != entry->count) {
		list_delete_all_node(route->paths);
		for (size_t i = 0; i < entry->count; i++)
			listnode_add(route->paths, ospf6_path_dup(&route->path));
	}
	if (same_nexthops(route, &entry->nexthops))
		return;

	list_delete_all_node(route->nh_list);
	for (size_t i = 0; i < entry->nexthops.count; i++) {
		const struct ospf6_sr_nexthop *nexthop = &entry->nexthops.items[i];

		ospf6_add_nexthop(route->nh_list, nexthop->ifindex,
				  IN6_IS_ADDR_UNSPECIFIED(&nexthop->address) ? NULL
									     : &nexthop->address);
	}
}

static struct ospf6_route *next_entry(const struct ospf6_route *route)
{
	return route->next && ospf6_route_is_same(route, route->next) ? route->next : NULL;
}

/* The entries before it are up to date, so it goes to the end. */
static void append(struct ospf6_sr *sr, struct ospf6_route_table *table,
		   const struct prefix *destination, const struct entry *entry)
{
	struct ospf6_route *route = ospf6_route_create(sr->ospf6);

	route->type = table == sr->ospf6->brouter_table ? OSPF6_DEST_TYPE_ROUTER
							: OSPF6_DEST_TYPE_NETWORK;
	prefix_copy(&route->prefix, destination);
	fill(route, entry);
	route = ospf6_route_add(route, table);
	UNSET_FLAG(route->flag, OSPF6_ROUTE_ADD | OSPF6_ROUTE_CHANGE);
}

static enum ospf6_table_change rewrite(struct ospf6_sr *sr, struct ospf6_route_table *table,
				       struct prefix *destination,
				       const struct ospf6_table_candidates *candidates)
{
	struct ospf6_route *route = ospf6_route_lookup(destination, table), *next;
	enum ospf6_table_change change = OSPF6_TABLE_SAME, step;
	struct entry entry;

	for (size_t done = 0; route || done < darr_len(candidates->items);
	     done += entry.count, route = next) {
		bool preferred = !done;

		next = route ? next_entry(route) : NULL;
		gather(sr, candidates, done, &entry);
		step = route && entry.count ? compare(route, &entry) : OSPF6_TABLE_FORWARDING;

		if (!entry.count)
			ospf6_route_remove(route, table);
		else if (!route)
			append(sr, table, destination, &entry);
		else if (step)
			fill(route, &entry);

		if (step == OSPF6_TABLE_FORWARDING && !preferred)
			step = OSPF6_TABLE_DETAILS;
		change = MAX(change, step);
	}
	return change;
}

static struct ospf6_merit drain_merit_of(const struct ospf6_table_candidate *candidate)
{
	struct ospf6_merit merit = merit_of(&candidate->path);

	merit.length = ospf6_length_plus(0, candidate->path.cost);
	merit.is_drained = candidate->via.area->sr->is_last_resort;
	return merit;
}

static bool is_beaten(const struct ospf6_table_candidate *candidate,
		      const struct ospf6_table_candidates *candidates)
{
	struct ospf6_merit ours = drain_merit_of(candidate), theirs;

	if (!ours.is_drained || ours.kind != OSPF6_INTRA_AREA || candidate->connected)
		return false;

	for (size_t i = 0; i < darr_len(candidates->items); i++) {
		theirs = drain_merit_of(&candidates->items[i]);
		if (!theirs.is_drained && ospf6_select_route(&theirs, &ours, OSPF6_LIKE_STOCK) < 0)
			return true;
	}
	return false;
}

void ospf6_table_candidates_drop_drained(struct ospf6_table_candidates *candidates)
{
	for (size_t i = darr_len(candidates->items); i > 0; i--)
		if (is_beaten(&candidates->items[i - 1], candidates))
			darr_remove(candidates->items, i - 1);
}

enum ospf6_table_change ospf6_base_table_set(struct ospf6_sr *sr, struct ospf6_route_table *table,
					     struct prefix *destination,
					     struct ospf6_table_candidates *candidates)
{
	const struct ospf6_route_table hooks = *table;
	enum ospf6_table_change change;

	if (darr_len(candidates->items) > 1)
		qsort(candidates->items, darr_len(candidates->items), sizeof(*candidates->items),
		      candidate_compare);

	table->hook_add = table->hook_remove = NULL;
	change = rewrite(sr, table, destination, candidates);
	table->hook_add = hooks.hook_add;
	table->hook_remove = hooks.hook_remove;
	darr_reset(candidates->items);
	return change;
}

void ospf6_base_table_remove(struct ospf6_route_table *table, const struct ospf6_area *area)
{
	void (*hook_remove)(struct ospf6_route *route) = table->hook_remove;

	table->hook_remove = NULL;
	for (struct ospf6_route *route = ospf6_route_head(table); route;
	     route = ospf6_route_next(route))
		if (!area || route->path.area_id == area->area_id)
			ospf6_route_remove(route, table);
	table->hook_remove = hook_remove;
}
