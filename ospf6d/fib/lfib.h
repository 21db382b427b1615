// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What zebra gets for each incoming label.
 */

#ifndef OSPF6_FIB_LFIB_H
#define OSPF6_FIB_LFIB_H

#include "ospf6d/fib/slots.h"

/* Without an address, the packet is looked up again on this router. */
struct ospf6_label_hop {
	struct ospf6_sr_nexthop nexthop;
	mpls_label_t label;
};

/* Only "count" needs to be cleared. */
struct ospf6_label_hops {
	uint16_t count;
	struct ospf6_label_hop items[MULTIPATH_NUM];
};

extern void ospf6_lfib_start(struct ospf6_sr *sr);
extern void ospf6_lfib_stop(struct ospf6_sr *sr);

/* Set every label that is wanted, then commit: zebra gets what has changed or gone. */
extern void ospf6_lfib_set(struct ospf6_sr *sr, mpls_label_t label,
			   const struct ospf6_label_hop *hops, uint16_t count);
extern void ospf6_lfib_commit(struct ospf6_sr *sr);

/* Sends the one at once, and all with the next commit. */
extern void ospf6_lfib_resend(struct ospf6_sr *sr, mpls_label_t label);
extern void ospf6_lfib_resend_all(struct ospf6_sr *sr);

/* Fast reroute knows a label's entry as a route, under a prefix of no family. */
static inline struct prefix_ipv6 ospf6_label_key(mpls_label_t label)
{
	return (struct prefix_ipv6){ .family = AF_UNSPEC, .prefix.s6_addr32 = { htonl(label) } };
}

/* MPLS_INVALID_LABEL for a real prefix */
static inline mpls_label_t ospf6_key_label(const struct prefix_ipv6 *key)
{
	return key->family == AF_UNSPEC ? ntohl(key->prefix.s6_addr32[0]) : MPLS_INVALID_LABEL;
}

#endif /* OSPF6_FIB_LFIB_H */
