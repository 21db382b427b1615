// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * TI-LFA and microloop avoidance as one: what the rest of the daemon calls.
 */

#ifndef OSPF6_PROTECT_PROTECTION_H
#define OSPF6_PROTECT_PROTECTION_H

#include "ospf6d/protect/backup.h"

extern void ospf6_protection_start(struct ospf6_sr *sr);
extern void ospf6_protection_stop(struct ospf6_sr *sr);

/* TI-LFA or microloop avoidance */
extern bool ospf6_repair_is_configured(struct ospf6_sr *sr);

/* Removes the host routes of the repairs that are no longer in use. */
extern void ospf6_repair_renew_first_segments(struct ospf6_sr *sr);

/* Call the first before any message to zebra about a prefix, and the second with a route. */
extern void ospf6_repair_forget(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);
extern void ospf6_repair_amend(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
			       struct zapi_route *api);

/* Call it when the paths are new, before any route that follows from them is sent. */
extern void ospf6_repair_follow_paths(struct ospf6_sr *sr);

/* Acts at once on next hops that were lost or have come back. "sr" may be NULL. */
extern void ospf6_repair_follow_adjacencies(struct ospf6_sr *sr);

#endif /* OSPF6_PROTECT_PROTECTION_H */
