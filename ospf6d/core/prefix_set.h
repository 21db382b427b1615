// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A route table as a set of prefixes. Its entries hold nothing that has to be freed.
 */

#ifndef OSPF6_CORE_PREFIX_SET_H
#define OSPF6_CORE_PREFIX_SET_H

#include "lib/prefix.h"
#include "lib/table.h"

static inline void ospf6_prefix_set_add(struct route_table *set, union prefixconstptr prefix)
{
	struct route_node *node = route_node_get(set, prefix);

	if (node->info)
		route_unlock_node(node);
	node->info = set;
}

/* Takes out the lowest, which comes before all that it covers. False if the set is empty. */
static inline bool ospf6_prefix_set_pop(struct route_table *set, struct prefix *prefix)
{
	struct route_node *node = route_top(set);

	while (node && !node->info)
		node = route_next(node);
	if (!node)
		return false;

	*prefix = node->p;
	node->info = NULL;

	/* For the walk, and for the entry */
	route_unlock_node(node);
	route_unlock_node(node);
	return true;
}

#endif /* OSPF6_CORE_PREFIX_SET_H */
