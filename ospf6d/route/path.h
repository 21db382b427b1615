// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our path, in one algorithm, to what an advertisement points at:
 * a router, an ASBR in any area, or a forwarding address.
 */

#ifndef OSPF6_ROUTE_PATH_H
#define OSPF6_ROUTE_PATH_H

#include "ospf6d/db/database.h"
#include "ospf6d/fib/slots.h"
#include "ospf6d/route/select.h"

/* Valid until the routes or the LSAs change */
struct ospf6_sr_path {
	struct ospf6_area *area;
	uint64_t length;
	bool intra_area;

	/* Where its next hops are to be found */
	enum {
		OSPF6_SR_PATH_NODE,
		OSPF6_SR_PATH_SUMMARIES,
		OSPF6_SR_PATH_BASE_ROUTE,
		OSPF6_SR_PATH_LOCATOR_ROUTE,
	} kind;
	uint8_t algorithm;
	union {
		uint32_t node;
		in_addr_t asbr;
		const struct ospf6_route *base;
		const struct ospf6_sr_dest *locator;
	};
	struct in6_addr forwarding_address;
};

/* Each is false if there is no path. "needed_bits" are those of a Router-LSA. */
extern bool ospf6_sr_path_to_router(struct ospf6_area *area, uint8_t algorithm, in_addr_t router,
				    uint8_t needed_bits, struct ospf6_sr_path *path);
extern bool ospf6_sr_path_to_lan(struct ospf6_area *area, in_addr_t dr, uint32_t interface_id,
				 struct ospf6_sr_path *path);
extern bool ospf6_sr_path_of_route(struct ospf6 *ospf6, const struct ospf6_route *route,
				   struct ospf6_sr_path *path);
extern bool ospf6_sr_path_to_asbr(struct ospf6_sr *sr, uint8_t algorithm, in_addr_t router,
				  struct ospf6_sr_path *best);
extern bool ospf6_sr_path_to_address(struct ospf6_sr *sr, uint8_t algorithm,
				     const struct in6_addr *address, struct ospf6_sr_path *path);

/* An ABR's distance to the ASBR, in any algorithm. False unless the summary counts in the area. */
extern bool ospf6_sr_asbr_metric(const struct ospf6_sr_asbr *entry, const struct ospf6_area *area,
				 uint8_t algorithm, uint32_t *metric);

extern void ospf6_sr_path_add_nexthops(struct ospf6_sr *sr, const struct ospf6_sr_path *path,
				       struct ospf6_sr_nexthops *nexthops);

/* One router's advertisement of a locator or a prefix, and our path to it */
struct ospf6_candidate {
	enum ospf6_locator_type type;
	uint8_t algorithm;
	uint32_t metric;
	struct ospf6_sr_path path;
};

/*
 * Each route type goes as its legacy LSA would (RFC 9513 section 5): by RFC 2328 sections 16.1
 * and 16.2, and RFC 3101 section 2.5 for externals. The forwarding address may be zero.
 */
extern bool ospf6_candidate_find_path(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa,
				      const struct in6_addr *forwarding_address,
				      struct ospf6_candidate *candidate);

/* Below zero if "a" is preferred; zero if the two share the traffic. */
extern int ospf6_candidate_compare(const struct ospf6_candidate *a,
				   const struct ospf6_candidate *b);
extern struct ospf6_locator_route ospf6_candidate_route(const struct ospf6_candidate *candidate);

/* Whether an external in that LSA may take the path to its forwarding address */
extern bool ospf6_sr_path_suits_address(const struct ospf6_sr_path *path,
					const struct ospf6_sr_lsa *lsa,
					enum ospf6_locator_type type);

#endif /* OSPF6_ROUTE_PATH_H */
