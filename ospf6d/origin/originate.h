// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Originating our Router Information LSA and our Extended LSAs, in sparse mode.
 */

#ifndef OSPF6_ORIGIN_ORIGINATE_H
#define OSPF6_ORIGIN_ORIGINATE_H

#include "ospf6d/core/instance.h"
#include "ospf6d/link/flex_local.h"
#include "ospf6d/core/slice.h"

/* For an area, or with NULL for the AS */
extern void ospf6_ri_lsa_originate(struct ospf6_sr *sr, struct ospf6_area *area);

extern void ospf6_e_router_lsa_originate(struct ospf6_sr *sr, struct ospf6_area *area);
extern void ospf6_asbr_lsa_originate(struct ospf6_sr *sr, struct ospf6_area *area);

/* The E-Router-LSAs with the links as they are now, but the SIDs as they were */
extern void ospf6_e_router_lsa_originate_links(struct ospf6_sr *sr, struct ospf6_area *area);

/* For the prefixes that were touched. False if the slice is over before the last. */
extern void ospf6_e_prefix_lsa_touch(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);
extern bool ospf6_e_prefix_lsa_originate(struct ospf6_sr *sr, const struct ospf6_slice *slice);

/* The configured depths, lowered to those of any link (RFC 8476 section 2) */
extern struct ospf6_msd ospf6_ri_lsa_node_msd(const struct ospf6_sr *sr);

/* What we advertise of the link to a neighbor, drained or not. False if that is nothing. */
extern bool ospf6_e_router_link_attributes(struct ospf6_interface *oi, in_addr_t neighbor,
					   struct ospf6_own_attributes *own, bool *is_drained);

#endif /* OSPF6_ORIGIN_ORIGINATE_H */
