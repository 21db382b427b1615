// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An SPF run: the graphs and the trees follow the LSAs, and say whose routes have to follow.
 */

#include <zebra.h>

#include "ospf6d/core/counters.h"
#include "ospf6d/db/database.h"
#include "ospf6d/spf/run.h"
#include "ospf6d/spf/trees.h"

static void note_move(struct ospf6_sr *sr, in_addr_t id, bool base, uint8_t bits)
{
	struct ospf6_moved_router router = { id, base, bits & OSPF6_BORDER_BITS };

	darr_push(sr->changes.routers, router);
}

static void on_vertex(struct ospf6_area *area, struct ospf6_sr_node_name name, bool altered,
		      uint8_t bits)
{
	struct ospf6_sr *sr = area->ospf6->sr;

	/* Our own links say which areas we are in, and which LANs we are on. */
	if (name.router_id == area->ospf6->router_id && !name.is_network)
		ospf6_sr_changed(sr, OSPF6_CHANGED_OWN_LINKS);
	else if (altered || name.is_network)
		note_move(sr, name.router_id, true, bits);
	ospf6_sr_db_queue_router(sr, name.router_id);
}

static void follow_reach(struct ospf6_area *area, uint32_t node, in_addr_t router)
{
	bool reached = ospf6_sr_tree_distance(area, SR_ALGORITHM_SPF, node) != PATH_INFINITE;

	if (ospf6_sr_topology_note_reach(area, node, reached))
		ospf6_sr_db_queue_router(area->ospf6->sr, router);
}

void ospf6_sr_spf_search(struct ospf6_area *area, uint8_t algorithm,
			 const struct path_nodes *touched)
{
	bool base = !ospf6_algorithm_is_flexible(algorithm);
	struct ospf6_sr *sr = area->ospf6->sr;
	struct path_nodes *moved = &ospf6_sr_area(area)->moved;

	if (!touched)
		ospf6_sr_changed(sr, OSPF6_CHANGED_WEIGHTS);
	for (uint32_t i = 0; touched && i < touched->count; i++)
		path_nodes_add(&area->sr->unreviewed, touched->items[i]);

	if (ospf6_sr_tree_search(area, algorithm, touched, moved))
		sr->stats.partial_searches++;
	else
		sr->stats.whole_searches++;

	for (uint32_t i = 0; i < moved->count; i++) {
		const struct ospf6_sr_router_info *router_info =
			ospf6_sr_topology_router_info(area, moved->items[i]);
		in_addr_t router;

		if (!router_info)
			continue;

		/* A LAN's prefixes are in an LSA of its DR. */
		router = ospf6_sr_topology_name(area, moved->items[i]).router_id;
		note_move(sr, router, base, router_info->bits);
		if (base)
			follow_reach(area, moved->items[i], router);
	}
	path_nodes_clear(moved);
}

static void run_in_area(struct ospf6_area *area)
{
	struct ospf6_sr_area *state = ospf6_sr_area(area);

	monotime(&area->ts_spf);
	area->spf_calculation++;
	ospf6_spf_table_finish(area->spf_table);

	ospf6_sr_topology_update(area, on_vertex);
	ospf6_sr_spf_search(area, SR_ALGORITHM_SPF, &state->touched);
	for (uint32_t i = 0; i < state->touched.count; i++)
		path_nodes_add(&state->unweighed, state->touched.items[i]);
	path_nodes_clear(&state->touched);
}

void ospf6_sr_spf_run(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		run_in_area(area);
}
