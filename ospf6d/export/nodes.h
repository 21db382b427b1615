// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routers, LANs and their links as link-state objects.
 */
#ifndef OSPF6_EXPORT_NODES_H
#define OSPF6_EXPORT_NODES_H

#include "ospf6d/export/objects.h"

/* These add nothing for a node that we do not reach (RFC 9552 section 5.9). */
extern void ospf6_te_add_router(struct ospf6_te_objects *objects, struct ospf6_area *area,
				in_addr_t router_id);
extern void ospf6_te_add_lan(struct ospf6_te_objects *objects, struct ospf6_area *area, in_addr_t dr,
			     uint32_t interface_id);

/* The node that a router's LSAs of AS scope belong to. False if it has none, reached or not. */
extern bool ospf6_te_add_as_router(struct ospf6_te_objects *objects, struct ospf6_sr *sr,
				   in_addr_t router_id);

extern bool ospf6_te_reaches_lan(struct ospf6_area *area, in_addr_t dr, uint32_t interface_id);

#endif /* OSPF6_EXPORT_NODES_H */
