// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Drained links that still carry traffic, which shutting them would lose.
 */

#include <zebra.h>

#include "ospf6d/db/database.h"
#include "ospf6d/fib/slots.h"
#include "ospf6d/origin/link_drain.h"
#include "ospf6d/problem/problem.h"
#include "ospf6d/route/prefix_label.h"

#define ROUTES_PER_STEP 2048

void ospf6_check_drained_links(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	const struct ospf6_drained_link *link;

	darr_foreach_p (sr->drained_links, link)
		if (link->by_us && !ospf6_drained_link_is_two_way(sr, link))
			ospf6_problem_add(problems, "drainedOneWay",
					  "Drain the link at that router too, or raise its cost and its other metrics there.",
					  "%pI4 still sends over the drained link %s", &link->neighbor,
					  ifindex2ifname(link->ifindex, sr->ospf6->vrf_id));
}

static void check_nexthop(struct ospf6_sr *sr, const struct ospf6_sr_nexthop *nexthop,
			  uint8_t algorithm, struct ospf6_problems *problems)
{
	struct ospf6_interface *oi = ospf6_nexthop_interface(sr, nexthop);
	char text[128];

	if (!oi || !oi->sr_config.graceful_shutdown || !IN6_IS_ADDR_LINKLOCAL(&nexthop->address))
		return;

	snprintf(text, sizeof(text), "The drained link %s still carries routes of algorithm %u",
		 oi->interface->name, algorithm);
	if (!ospf6_problem_find(&problems->list, text))
		ospf6_problem_add(problems, "drainedLinkInUse",
				  "They have no other path. Give them one before you shut the link.",
				  "%s", text);
}

static void check_route(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix, uint8_t algorithm,
			struct ospf6_problems *problems)
{
	struct ospf6_prefix_label *label = ospf6_prefix_label_seek(sr, prefix, 0);
	struct ospf6_sr_nexthops nexthops;

	ospf6_sr_fib_sent_nexthops(sr, prefix, &nexthops);
	for (size_t i = 0; i < nexthops.count; i++)
		check_nexthop(sr, &nexthops.items[i], algorithm, problems);
	for (; label && prefix_same(&label->prefix, prefix);
	     label = ospf6_prefix_label_set_next(&sr->prefix_labels->all, label))
		for (size_t i = 0; i < label->hop_count; i++)
			check_nexthop(sr, &label->hops[i].nexthop, label->algorithm, problems);
}

void ospf6_check_drained_routes(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct route_table *table = sr->ospf6->route_table->table;
	struct route_node *node = sr->drained_links ? route_node_get(table, &problems->place)
						    : NULL;

	for (int left = ROUTES_PER_STEP; node && (left > 0 || !node->info); left--) {
		if (node->info)
			check_route(sr, (struct prefix_ipv6 *)&node->p, SR_ALGORITHM_SPF, problems);
		node = route_next(node);
	}
	if (!node)
		return;

	problems->paused = true;
	prefix_copy(&problems->place, &node->p);
	route_unlock_node(node);
}

void ospf6_check_drained_locators(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct ospf6_sr_dest key = { .prefix = problems->place }, *dest = NULL;

	if (sr->drained_links)
		dest = ospf6_sr_locator_dests_find_gteq(&sr->db->locators, &key);
	for (int left = ROUTES_PER_STEP; dest && left; left--) {
		if (ospf6_sr_fib_holder(sr, &dest->prefix) == OSPF6_SR_LAYER_ROUTE)
			check_route(sr, &dest->prefix, dest->route.algorithm, problems);
		dest = ospf6_sr_locator_dests_next(&sr->db->locators, dest);
	}
	if (dest) {
		problems->paused = true;
		problems->place = dest->prefix;
	}
}
