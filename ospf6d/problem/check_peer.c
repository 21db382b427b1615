// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Other routers whose LSAs we cannot take, or cannot route by.
 */

#include <zebra.h>

#include "ospf6d/db/max_lsa.h"
#include "ospf6d/problem/problem.h"

void ospf6_check_max_lsa(struct ospf6 *ospf6, struct ospf6_problems *problems)
{
	const char *kind = ospf6_fault_key(OSPF6_FAULT_MAX_LSA);
	struct ospf6_max_lsa_offender offender = {};

	while (!ospf6_problems_overflow(problems, kind) &&
	       ospf6_max_lsa_next_offender(ospf6, &offender))
		ospf6_problem_add(problems, kind,
				  "Have that router advertise less, or raise 'max-lsa' on every router.",
				  "Router %pI4 advertises more than max-lsa %u allows, so further LSAs are refused",
				  &offender.router, ospf6_max_lsa_get(ospf6));
}

static bool has_live_lsa(struct ospf6_lsdb *lsdb, uint16_t type, in_addr_t router)
{
	struct ospf6_lsa *lsa;

	for (ALL_LSDB_TYPED_ADVRTR(lsdb, htons(type), router, lsa)) {
		if (!OSPF6_LSA_IS_MAXAGE(lsa)) {
			ospf6_lsdb_lsa_unlock(lsa);
			return true;
		}
	}
	return false;
}

/* RFC 8362 section 6.1: it neither sends nor reads the LSAs that our SPF runs on. */
static bool is_in_full_mode(const struct ospf6_neighbor *neighbor)
{
	const struct ospf6_interface *oi = neighbor->ospf6_if;

	return neighbor->state == OSPF6_NEIGHBOR_FULL &&
	       !has_live_lsa(oi->area->lsdb, OSPF6_LSTYPE_ROUTER, neighbor->router_id) &&
	       (has_live_lsa(oi->area->lsdb, OSPF6_LSTYPE_E_ROUTER, neighbor->router_id) ||
		has_live_lsa(oi->lsdb, OSPF6_LSTYPE_E_LINK, neighbor->router_id));
}

void ospf6_check_peers(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct listnode *area_node, *interface_node, *neighbor_node;
	struct ospf6_neighbor *neighbor;
	struct ospf6_interface *oi;
	struct ospf6_area *area;

	ospf6_check_max_lsa(sr->ospf6, problems);
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			for (ALL_LIST_ELEMENTS_RO(oi->neighbor_list, neighbor_node, neighbor))
				if (is_in_full_mode(neighbor))
					ospf6_problem_add(problems, "extendedLsaMode",
							  "Put that router into sparse mode (RFC 8362 section 6.2), in which it uses the legacy LSAs.",
							  "Neighbor %pI4 on %s is in full Extended-LSA mode, so no route leads to it or through it",
							  &neighbor->router_id, oi->interface->name);
}
