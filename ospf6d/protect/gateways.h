// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which neighbors are lost as next hops. zebra hears of each at once, and has the kernel take it
 * out of every group, before any route is looked at.
 */

#ifndef OSPF6_PROTECT_GATEWAYS_H
#define OSPF6_PROTECT_GATEWAYS_H

#include "ospf6d/protect/backup.h"

enum ospf6_gateway_news {
	OSPF6_GATEWAY_LOST = 1 << 0,
	OSPF6_GATEWAY_FOUND = 1 << 1,
};

extern void ospf6_gateways_start(struct ospf6_sr *sr);
extern void ospf6_gateways_stop(struct ospf6_sr *sr);

/* Looks at every neighbor, and returns bits of enum ospf6_gateway_news. */
extern unsigned int ospf6_gateways_follow(struct ospf6_sr *sr);

/* Tells the history of the losses since the last call, and of the routes that have switched. */
extern void ospf6_gateways_record_losses(struct ospf6_sr *sr, size_t routes, int64_t usec);

/* For when TI-LFA is off */
extern void ospf6_gateways_forget(struct ospf6_sr *sr);

/* Once after either daemon has started, replaces all that zebra has heard. */
extern void ospf6_gateways_synchronize(struct ospf6_sr *sr);
extern void ospf6_gateways_zebra_restarted(struct ospf6_sr *sr);

/* As of the last look; for another next hop as ospf6_nexthop_loss() */
extern enum ospf6_loss ospf6_gateway_loss(const struct ospf6_sr *sr,
					  const struct ospf6_sr_nexthop *nexthop,
					  enum ospf6_loss so_far);

/* Whether zebra knows of the loss */
extern bool ospf6_gateway_is_reported(const struct ospf6_sr *sr,
				      const struct ospf6_sr_nexthop *nexthop);

#endif /* OSPF6_PROTECT_GATEWAYS_H */
