// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Being a stub router (RFC 6987) for a while: after the start, and before the end.
 */

#ifndef OSPF6_ORIGIN_STUB_ROUTER_H
#define OSPF6_ORIGIN_STUB_ROUTER_H

#include "ospf6d/core/base.h"

/* A time of 0 is off. */
struct ospf6_stub_config {
	uint32_t startup_seconds;
	bool waits_for_bgp;
	uint32_t shutdown_seconds;
};

enum ospf6_stub_reason {
	OSPF6_STUB_NONE,
	OSPF6_STUB_STARTUP,
	OSPF6_STUB_SHUTDOWN,
	OSPF6_STUB_ADMINISTRATIVE,
};

extern void ospf6_stub_router_init(void);
extern void ospf6_stub_router_stop(struct ospf6 *ospf6);

extern struct ospf6_stub_config ospf6_stub_router_config(const struct ospf6 *ospf6);
extern void ospf6_stub_router_configure(struct ospf6 *ospf6,
					const struct ospf6_stub_config *config);

extern enum ospf6_stub_reason ospf6_stub_router_reason(const struct ospf6 *ospf6);

/* Until it ends by itself at the latest; negative while no time is running */
extern long ospf6_stub_router_seconds_left(const struct ospf6 *ospf6);

extern void ospf6_stub_router_follow_neighbor(const struct ospf6_neighbor *neighbor);
extern void ospf6_stub_router_bgp_has_converged(struct ospf6 *ospf6);

#endif /* OSPF6_ORIGIN_STUB_ROUTER_H */
