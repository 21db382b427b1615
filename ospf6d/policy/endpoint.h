// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which router an address belongs to, and that router's locators in any area.
 */

#ifndef OSPF6_POLICY_ENDPOINT_H
#define OSPF6_POLICY_ENDPOINT_H

#include "ospf6d/db/database.h"
#include "ospf6d/policy/verdict.h"

struct ospf6_endpoint {
	/* Zero if it is in another area, and nobody names it */
	in_addr_t router;
	/* NULL unless the router is in one of our areas */
	struct ospf6_area *area;
};

/*
 * Only a locator names its router beyond an ABR (RFC 9084). So for an address outside the
 * locators, "service_sid" may say which router is meant. It may be zero.
 */
extern bool ospf6_endpoint_of_address(struct ospf6_sr *sr, const struct in6_addr *address,
				      const struct in6_addr *service_sid,
				      struct ospf6_endpoint *endpoint,
				      struct ospf6_verdict *verdict);
/* Of the areas in which we reach the router, the one where it is nearest */
extern struct ospf6_endpoint ospf6_endpoint_of_router(struct ospf6_sr *sr, in_addr_t router,
						      uint8_t algorithm);

/* The router that a locator leads to, or zero if that is not just one */
extern in_addr_t ospf6_locator_source(const struct ospf6_sr_advert *advert);
/* A locator of the router to which we have a route in that algorithm, or NULL */
extern struct ospf6_sr_advert *ospf6_endpoint_locator(struct ospf6_sr *sr,
						      const struct ospf6_endpoint *endpoint,
						      uint8_t algorithm);

#endif /* OSPF6_POLICY_ENDPOINT_H */
