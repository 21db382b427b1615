// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Writing one destination's entries into ospf6d's table of routes or of border routers.
 */

#ifndef OSPF6_ROUTE_BASE_TABLE_H
#define OSPF6_ROUTE_BASE_TABLE_H

#include "ospf6d/route/path.h"

/* What one LSA gives us for the destination */
struct ospf6_table_candidate {
	struct ospf6_path path;
	uint8_t prefix_options;
	bool connected;

	/* "via" ends at a LAN that we are on. */
	bool on_link;

	/* The next hops: those of "via", unless there is an interface of ours with the prefix */
	struct ospf6_sr_path via;
	ifindex_t ifindex;
};

struct ospf6_table_candidates {
	/* A darr array */
	struct ospf6_table_candidate *items;
};

/* The new candidate is blank but for its origin. */
extern struct ospf6_table_candidate *
ospf6_table_candidates_add(struct ospf6_table_candidates *candidates, uint16_t type, uint32_t id,
			   in_addr_t router);
extern void ospf6_table_candidate_set_path(struct ospf6_table_candidate *candidate,
					   uint8_t path_type, const struct ospf6_sr_path *path,
					   uint32_t metric);

enum ospf6_table_change {
	OSPF6_TABLE_SAME,
	/* Nothing that zebra knows of */
	OSPF6_TABLE_DETAILS,
	OSPF6_TABLE_FORWARDING,
};

/*
 * Sorts the candidates, joins those of equal cost, and makes them the destination's entries. The
 * candidates are used up. The table's hooks are not called.
 */
extern enum ospf6_table_change ospf6_base_table_set(struct ospf6_sr *sr,
						    struct ospf6_route_table *table,
						    struct prefix *destination,
						    struct ospf6_table_candidates *candidates);

/* Removes the entries of an area, or with NULL all, without calling the table's hooks. */
extern void ospf6_base_table_remove(struct ospf6_route_table *table, const struct ospf6_area *area);

/* Each entry of one destination, the preferred first */
#define ospf6_each_entry(table, destination, route)                                               \
	for ((route) = ospf6_route_lookup(destination, table);                                    \
	     (route) && ospf6_route_is_prefix(destination, route); (route) = (route)->next)

/* ospf6d's table would put any intra-area entry first, also one over a drained link. */
extern void ospf6_table_candidates_drop_drained(struct ospf6_table_candidates *candidates);

#endif /* OSPF6_ROUTE_BASE_TABLE_H */
