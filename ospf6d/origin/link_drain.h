// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Graceful link shutdown (RFC 8379): our links that we or their neighbors have drained.
 */

#ifndef OSPF6_ORIGIN_LINK_DRAIN_H
#define OSPF6_ORIGIN_LINK_DRAIN_H

#include "ospf6d/core/instance.h"

#define OSPF6_MAX_LINK_METRIC 0xffff

struct ospf6_drained_link {
	ifindex_t ifindex;
	in_addr_t neighbor;
	bool by_us;
	bool by_neighbor;

	/* Once the neighbor has stopped asking for it */
	time_t ended_at;
};

extern void ospf6_link_drain_init(void);
extern void ospf6_link_drains_stop(struct ospf6_sr *sr);

/* Whether our side of the link is the last resort. Without a neighbor, the link is to a LAN. */
extern bool ospf6_link_is_last_resort(struct ospf6_interface *oi, struct ospf6_neighbor *neighbor);

/* Whether some interface has "graceful-shutdown" */
extern bool ospf6_link_drains_are_configured(const struct ospf6_sr *sr);

/* Call it once the LSA is in our database, or out of it. */
extern bool ospf6_link_drains_depend_on(struct ospf6_sr *sr, const struct ospf6_lsa *lsa);

/* Brings sr->drained_links up to date, and has our Router-LSAs follow. */
extern void ospf6_link_drains_reconcile(struct ospf6_sr *sr);

/* Sets each area's "is_last_resort". True if one has changed. */
extern bool ospf6_link_drains_rank_areas(struct ospf6_sr *sr);

/* Whether the neighbor's side of the link is the last resort too */
extern bool ospf6_drained_link_is_two_way(struct ospf6_sr *sr,
					  const struct ospf6_drained_link *link);

#endif /* OSPF6_ORIGIN_LINK_DRAIN_H */
