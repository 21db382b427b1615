// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which routes a change affects, and computing those in the order in which they depend on each
 * other. While segment routing is configured, this takes the place of ospf6d's own calculation.
 */

#ifndef OSPF6_ROUTE_ROUTING_H
#define OSPF6_ROUTE_ROUTING_H

#include "ospf6d/core/instance.h"
#include "ospf6d/core/slice.h"

extern void ospf6_sr_routing_start(struct ospf6_sr *sr);
extern void ospf6_sr_routing_stop(struct ospf6_sr *sr);

/* Lets ospf6d compute its tables again, and tells zebra the difference. */
extern void ospf6_sr_routing_hand_back(struct ospf6 *ospf6);

/* Our path to the router has changed: in algorithm 0 if "base", or else in a flexible one. */
extern void ospf6_sr_routing_touch_router(struct ospf6_sr *sr, in_addr_t id, bool base,
					  bool is_border);

/* The entries of an ABR or an ASBR may have changed. */
extern void ospf6_sr_routing_touch_border(struct ospf6_sr *sr, in_addr_t router);
extern void ospf6_sr_routing_touch_addresses(struct ospf6_sr *sr);
extern void ospf6_sr_routing_touch_all(struct ospf6_sr *sr);

/* The same, once a burst of commands is over */
extern void ospf6_sr_routing_touch_all_later(struct ospf6_sr *sr);

extern void ospf6_sr_routing_forget_area(struct ospf6_sr *sr, const struct ospf6_area *area);

/* Computes what was touched, and what "work" calls for. False if the slice is over before that. */
extern bool ospf6_sr_routing_reconcile(struct ospf6_sr *sr, unsigned int work,
				       const struct ospf6_slice *slice);

#endif /* OSPF6_ROUTE_ROUTING_H */
