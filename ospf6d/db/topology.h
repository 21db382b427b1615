// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An area's Router-LSAs and Network-LSAs as a graph.
 */

#ifndef OSPF6_DB_TOPOLOGY_H
#define OSPF6_DB_TOPOLOGY_H

#include "ospf6d/core/instance.h"
#include "ospf6d/wire/e_router.h"

#define OSPF6_BORDER_BITS (OSPF6_ROUTER_BIT_B | OSPF6_ROUTER_BIT_E)

/* A LAN is named by its DR and the DR's interface. */
struct ospf6_sr_node_name {
	in_addr_t router_id;
	uint32_t interface_id;
	uint32_t is_network;
};

/* What a router's first Router-LSA says besides its links. Zeros for a LAN. */
struct ospf6_sr_router_info {
	in_addr_t lsa_id;
	uint8_t bits;
	uint8_t options[3];
	/* The bits even of a stub router, for which the others are zeros. A word, to leave no gap. */
	uint32_t advertised_bits;
};

/*
 * For each node whose LSAs were read. It is altered if it came, went or has other router info.
 * "bits" are the old and the new ones together.
 */
typedef void ospf6_sr_node_notify(struct ospf6_area *area, struct ospf6_sr_node_name name,
				  bool altered, uint8_t bits);

extern void ospf6_sr_topology_free(struct ospf6_sr_topology **pointer);

/* Only notes the change. The graph stays as it is until the next update. */
extern void ospf6_sr_topology_lsa_changed(const struct ospf6_lsa *lsa);

/* Adds both ends of the edges that it replaces to the area's "touched". */
extern void ospf6_sr_topology_update(struct ospf6_area *area, ospf6_sr_node_notify *notify);

extern const struct path_graph *ospf6_sr_topology_graph(struct ospf6_area *area);

/* NULL for a node number that is not in use */
extern const struct ospf6_sr_router_info *ospf6_sr_topology_router_info(struct ospf6_area *area,
									uint32_t node);

/* Remembers whether we reach the node. True if that is news. */
extern bool ospf6_sr_topology_note_reach(struct ospf6_area *area, uint32_t node, bool reached);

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

/* The link's place in a snapshot of the graph, whose edges may lie elsewhere */
extern uint32_t ospf6_sr_topology_edge_in(struct ospf6_area *area, const struct path_graph *graph,
					  in_addr_t router_id, const struct ospf6_link *link);

/* Whether the router's Router-LSAs describe the link */
static inline bool ospf6_sr_topology_has_link(struct ospf6_area *area, in_addr_t router_id,
					      const struct ospf6_link *link)
{
	return ospf6_sr_topology_edge(area, router_id, link) != PATH_NONE;
}

#endif /* OSPF6_DB_TOPOLOGY_H */
