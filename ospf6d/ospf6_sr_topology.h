// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An area's Router-LSAs and Network-LSAs as a graph, and our shortest paths through it.
 */

#ifndef OSPF6_SR_TOPOLOGY_H
#define OSPF6_SR_TOPOLOGY_H

#include "ospf6d/ospf6_sr_fib.h"
#include "ospf6d/path/spf.h"
#include "ospf6d/wire/e_router.h"

/* A LAN is named by its DR and the DR's interface. */
struct ospf6_sr_node_name {
	in_addr_t router_id;
	uint32_t interface_id;
	uint32_t is_network;
};

/* A router that the last SPF run reached */
struct ospf6_sr_reached {
	uint32_t node;
	uint64_t length;

	/* The bits of its Router-LSA */
	uint8_t bits;
};

extern struct ospf6_sr_topology *ospf6_sr_topology_new(struct ospf6_area *area);
extern void ospf6_sr_topology_free(struct ospf6_sr_topology **pointer);

/* Only notes the change. Graph and tree stay as they are until the next computation. */
extern void ospf6_sr_topology_lsa_changed(struct ospf6_sr_topology *topology,
					  const struct ospf6_lsa *lsa);
extern void ospf6_sr_topology_compute(struct ospf6_sr_topology *topology);

/*
 * A Flexible Algorithm's paths, with a weight for each place in the graph's edges.
 * They hold until the graph is computed again.
 */
extern void ospf6_sr_topology_search(struct ospf6_area *area, uint8_t algorithm,
				     const uint32_t *weights);
extern void ospf6_sr_topology_drop_planes(struct ospf6_area *area);

/* False if the router is not reached in the area and the algorithm. "reached" may be NULL. */
extern bool ospf6_sr_topology_reach_in(struct ospf6_area *area, uint8_t algorithm,
				       in_addr_t router_id, struct ospf6_sr_reached *reached);
extern uint32_t ospf6_sr_topology_distance(struct ospf6_area *area, uint8_t algorithm,
					   uint32_t node);
extern void ospf6_sr_topology_add_nexthops(struct ospf6_area *area, uint8_t algorithm,
					   uint32_t node, struct ospf6_sr_nexthops *nexthops);

extern const struct path_graph *ospf6_sr_topology_graph(struct ospf6_area *area);

/* Those of the last search, as a path_query takes them */
extern const uint32_t *ospf6_sr_topology_weights(struct ospf6_area *area, uint8_t algorithm);

/* For any of our own hops. The interface is 0 if the neighbor has no Link-LSA. */
extern struct ospf6_sr_nexthop ospf6_sr_topology_nexthop(struct ospf6_area *area,
							 const struct path_hop *hop);

/* The router that a next hop led to in the last search, even if it has been lost since */
extern bool ospf6_sr_topology_neighbor(struct ospf6_area *area, uint8_t algorithm,
				       const struct ospf6_sr_nexthop *nexthop,
				       in_addr_t *router_id);

/* "10.0.0.1", or "10.0.0.1:7" for a LAN */
#define OSPF6_SR_NODE_NAME_SIZE sizeof("255.255.255.255:4294967295")

/* The node must have an edge, in or out. */
extern const char *ospf6_sr_topology_label(struct ospf6_area *area, uint32_t node,
					   char text[OSPF6_SR_NODE_NAME_SIZE]);
extern struct ospf6_sr_node_name ospf6_sr_topology_name(struct ospf6_area *area, uint32_t node);

/* The node of a LAN or a router, and the place of a link in the graph's edges; or PATH_NONE */
extern uint32_t ospf6_sr_topology_lan(struct ospf6_area *area, in_addr_t dr, uint32_t interface_id);
extern uint32_t ospf6_sr_topology_node(struct ospf6_area *area, in_addr_t router_id);
extern uint32_t ospf6_sr_topology_edge(struct ospf6_area *area, in_addr_t router_id,
				       const struct ospf6_link *link);

static inline bool ospf6_sr_topology_reach(struct ospf6_area *area, in_addr_t router_id,
					   struct ospf6_sr_reached *reached)
{
	return ospf6_sr_topology_reach_in(area, OSPF6_ALGORITHM_SPF, router_id, reached);
}

/* Ways beyond a border are compared exactly too, as path/spf.h explains. */
static inline uint64_t ospf6_length_plus(uint64_t length, uint32_t metric)
{
	return length + ((uint64_t)metric << PATH_LENGTH_SHIFT);
}

/* Whether the router's Router-LSAs describe the link */
static inline bool ospf6_sr_topology_has_link(struct ospf6_area *area, in_addr_t router_id,
					      const struct ospf6_link *link)
{
	return ospf6_sr_topology_edge(area, router_id, link) != PATH_NONE;
}

#endif /* OSPF6_SR_TOPOLOGY_H */
