// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An area's Router-LSAs and Network-LSAs as a graph, and our shortest paths through it.
 */

#ifndef OSPF6_SR_TOPOLOGY_H
#define OSPF6_SR_TOPOLOGY_H

#include "ospf6d/ospf6_sr_fib.h"
#include "ospf6d/path/spf.h"
#include "ospf6d/wire/e_router.h"

/* A router that the last SPF run reached */
struct ospf6_sr_reached {
	uint32_t node;
	uint32_t distance;

	/* The bits of its Router-LSA */
	uint8_t bits;
};

extern struct ospf6_sr_topology *ospf6_sr_topology_new(struct ospf6_area *area);
extern void ospf6_sr_topology_free(struct ospf6_sr_topology **topology);

/* Only notes the change. Graph and tree stay as they are until the next computation. */
extern void ospf6_sr_topology_lsa_changed(struct ospf6_sr_topology *topology,
					  const struct ospf6_lsa *lsa);
extern void ospf6_sr_topology_compute(struct ospf6_sr_topology *topology);

/* False if the router is not reached in the area. "reached" may be NULL. */
extern bool ospf6_sr_topology_reach(struct ospf6_area *area, in_addr_t router_id,
				    struct ospf6_sr_reached *reached);
extern void ospf6_sr_topology_add_nexthops(struct ospf6_area *area, uint32_t node,
					   struct ospf6_sr_nexthops *nexthops);

/* Whether the router's Router-LSAs describe the link */
extern bool ospf6_sr_topology_has_link(struct ospf6_area *area, in_addr_t router_id,
				       const struct ospf6_link *link);

#endif /* OSPF6_SR_TOPOLOGY_H */
