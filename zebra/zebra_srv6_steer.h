// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Resolving a nexthop with a color over its SRv6 policy (RFC 9256 section 8).
 */

#ifndef ZEBRA_SRV6_STEER_H
#define ZEBRA_SRV6_STEER_H

#include "zebra/zebra_nhg.h"

/*
 * False if the nexthop is to be resolved as usual. Otherwise it is active if it has got resolved
 * nexthops. "nhe" holds the route's nexthops, and may be NULL.
 */
extern bool zebra_srv6_steer(struct nexthop *nexthop, const struct nhg_hash_entry *nhe,
			     const struct prefix *dest, vrf_id_t dest_vrf_id);

#endif /* ZEBRA_SRV6_STEER_H */
