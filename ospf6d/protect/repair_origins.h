// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where packets for a prefix leave an area's graph (RFC 5286 section 6.1): at the routers or
 * LANs that have it, at ABRs, or at ASBRs.
 */

#ifndef OSPF6_PROTECT_REPAIR_ORIGINS_H
#define OSPF6_PROTECT_REPAIR_ORIGINS_H

#include "ospf6d/protect/backup.h"
#include "ospf6d/route/select.h"

/* All zeros is empty. Filling it again reuses its memory. */
struct ospf6_origins {
	/* A darr array. Only the origins of the most preferred routes are kept. */
	struct path_origin *items;
	struct ospf6_merit merit;
};

/* From the Locator TLVs for OSPF6_SR_LAYER_ROUTE, and from the legacy LSAs otherwise */
extern struct path_destination ospf6_origins_find(struct ospf6_origins *origins,
						  struct ospf6_area *area, uint8_t algorithm,
						  enum ospf6_sr_layer layer,
						  const struct prefix_ipv6 *prefix);

#endif /* OSPF6_PROTECT_REPAIR_ORIGINS_H */
