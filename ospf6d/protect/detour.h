// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Microloop avoidance: the routes that follow an explicit path for a while.
 */

#ifndef OSPF6_PROTECT_DETOUR_H
#define OSPF6_PROTECT_DETOUR_H

#include "ospf6d/protect/microloop.h"

/* The parts of their namesakes in protection.h. The first is true if it changed the route. */
extern bool ospf6_detour_amend(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
			       struct zapi_route *api);
extern void ospf6_detour_forget(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);
extern void ospf6_detour_renew_first_segments(struct ospf6_sr *sr);

/* The prefix has been computed again. Even with the same next hops, its path may end elsewhere. */
extern void ospf6_detour_review(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);

#endif /* OSPF6_PROTECT_DETOUR_H */
