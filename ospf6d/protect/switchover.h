// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Switching routes to their repairs when a next hop is lost, and back: by the kernel's groups
 * where those can express the repair, and else by sending the route again.
 */

#ifndef OSPF6_PROTECT_SWITCHOVER_H
#define OSPF6_PROTECT_SWITCHOVER_H

#include "ospf6d/protect/tilfa.h"

/* Whether the kernel switches the route by itself when it loses that next hop's carrier */
extern bool ospf6_switchover_is_by_kernel(const struct ospf6_protected_route *route,
					  const struct ospf6_protected_hop *hop);

/* Sees a route on its way to zebra. False if it leaves the next hops as they are. */
extern bool ospf6_switchover_activate(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
				      struct zapi_route *api);

/* For a route whose next hops are its usual ones */
extern void ospf6_switchover_add_backups(struct ospf6_sr *sr, struct zapi_route *api);

/* Takes the route over, and sends zebra what differs. */
extern void ospf6_switchover_store(struct ospf6_sr *sr, struct ospf6_protected_route *route);

/* Frees a route that is in the table, and sends it to zebra without its repairs. */
extern void ospf6_switchover_remove(struct ospf6_sr *sr, struct ospf6_protected_route *route);

/* The parts of their namesakes in protection.h */
extern void ospf6_switchover_forget(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);
extern void ospf6_switchover_renew_first_segments(struct ospf6_sr *sr);
extern void ospf6_switchover_follow_adjacencies(struct ospf6_sr *sr);

extern void ospf6_switchover_stop(struct ospf6_sr *sr);

#endif /* OSPF6_PROTECT_SWITCHOVER_H */
