// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our path to a prefix in one algorithm, and the index that goes with that path.
 */

#ifndef OSPF6_ROUTE_PREFIX_PATH_H
#define OSPF6_ROUTE_PREFIX_PATH_H

#include "ospf6d/db/database.h"
#include "ospf6d/fib/slots.h"

struct ospf6_prefix_path {
	struct ospf6_locator_route route;

	/* For a prefix that ends here, just the loopback, without an address */
	struct ospf6_sr_nexthops nexthops;

	uint32_t index;
	in_addr_t router;
	bool has_other_index;
};

/* False without a path, or without an index. */
extern bool ospf6_prefix_path_find(struct ospf6_sr *sr, struct ospf6_sr_dest *dest,
				   uint8_t algorithm, struct ospf6_prefix_path *path);

/* NULL unless we have one for the prefix and the algorithm */
extern const struct ospf6_prefix_sid_config *
ospf6_prefix_sid_config(const struct ospf6_sr *sr, const struct prefix_ipv6 *prefix,
			uint8_t algorithm);

/* Our own legacy advertisement of the prefix, other than as a summary, or NULL */
extern const struct ospf6_sr_advert *ospf6_prefix_own_advert(struct ospf6_sr *sr,
							     struct ospf6_sr_dest *dest);

extern bool ospf6_prefix_is_redistributed(const struct ospf6_sr *sr,
					  const struct prefix_ipv6 *prefix);

#endif /* OSPF6_ROUTE_PREFIX_PATH_H */
