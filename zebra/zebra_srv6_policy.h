// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The table of SRv6 policies (RFC 9256), and the routes that ask for each.
 */

#ifndef ZEBRA_SRV6_POLICY_H
#define ZEBRA_SRV6_POLICY_H

#include "lib/srv6_policy.h"

#include "zebra/rib.h"
#include "zebra/zserv.h"

/* Valid until the next message */
struct zebra_srv6_policy_paths {
	bool drops;
	/* A darr array */
	const struct srv6_policy_list *lists;
};

/* All zeros for a nexthop that has no color, or no policy */
extern struct zebra_srv6_policy_paths zebra_srv6_policy_paths(const struct nexthop *nexthop);
extern bool zebra_srv6_is_steered(const struct route_entry *re);
extern enum srv6_payload zebra_srv6_payload(const struct nexthop *nexthop, int family);
/* Unlike rib_match(), this takes a route that is still on its way to the kernel. */
extern struct route_entry *zebra_selected_route(union prefixconstptr host, vrf_id_t vrf_id,
						struct route_node **node);

/* From the first call to the second, the route is resolved again when its policies change. */
extern void zebra_srv6_policy_bind(struct route_node *rn, struct route_entry *re);
extern void zebra_srv6_policy_unbind(struct route_entry *re);
/* The node's selected route may have changed. */
extern void zebra_srv6_policy_follow_route(struct route_node *rn);

extern void zread_srv6_policy(struct zserv *client, struct zmsghdr *hdr, struct stream *msg,
			      struct zebra_vrf *zvrf);

extern void zebra_srv6_policy_init(void);
extern void zebra_srv6_policy_terminate(void);

#endif /* ZEBRA_SRV6_POLICY_H */
