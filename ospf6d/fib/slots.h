// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The one place that decides what zebra gets for a prefix or an incoming label.
 *
 * zebra keeps one OSPFv3 route per prefix. A local SID, our own locator, ospf6d's base
 * route and a locator route may all want it; they meet in the prefix's slot.
 */

#ifndef OSPF6_FIB_SLOTS_H
#define OSPF6_FIB_SLOTS_H

#include "ospf6d/core/slice.h"
#include "ospf6d/fib/zapi.h"

/* In order of preference */
enum ospf6_sr_layer {
	OSPF6_SR_LAYER_SID,
	OSPF6_SR_LAYER_OWN_LOCATOR,
	/* The first segment of a repair that is in use */
	OSPF6_SR_LAYER_FIRST_SEGMENT,
	/* ospf6d's own route, which beats a locator route (RFC 9513 section 5). Never set here. */
	OSPF6_SR_LAYER_BASE,
	OSPF6_SR_LAYER_ROUTE,
	OSPF6_SR_LAYER_RANGE,
	OSPF6_SR_LAYER_NSSA_RANGE,
	/* An incoming label has a slot of its own, under ospf6_label_key(). */
	OSPF6_SR_LAYER_LABEL,
	OSPF6_SR_LAYER_ADJ_LABEL,
	OSPF6_SR_LAYER_NONE,
};

/* zebra's word on an entry of the SID layer */
enum ospf6_sr_install {
	OSPF6_SR_INSTALLED,
	OSPF6_SR_PENDING,
	OSPF6_SR_OVERRULED,
	OSPF6_SR_REFUSED,
};

/*
 * Repairs and labels amend a route through this hook. It is called without a route before any
 * message to zebra about the prefix, and then with the route if there is one to add.
 */
DECLARE_HOOK(ospf6_sr_fib_amend,
	     (struct ospf6_sr *sr, enum ospf6_sr_layer layer, const struct prefix_ipv6 *prefix,
	      struct zapi_route *api),
	     (sr, layer, prefix, api));

extern void ospf6_sr_fib_start(struct ospf6_sr *sr);

/* Leaves zebra with the base routes alone. */
extern void ospf6_sr_fib_stop(struct ospf6_sr *sr);

/*
 * False if the entry is refused, because the prefix has got another since the last sweep: any
 * entry of a SID, or one of a first segment that is no worse.
 */
extern bool ospf6_sr_fib_set(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
			     const struct prefix_ipv6 *prefix, const struct ospf6_sr_entry *entry,
			     const struct ospf6_sr_nexthops *nexthops);
extern void ospf6_sr_fib_set_label(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
				   mpls_label_t label, const struct ospf6_label_hop *hops,
				   uint16_t count);
extern void ospf6_sr_fib_set_discard(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
				     const struct prefix_ipv6 *prefix);
extern void ospf6_sr_fib_unset(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
			       const struct prefix_ipv6 *prefix);

extern bool ospf6_sr_fib_is_set(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
				const struct prefix_ipv6 *prefix);

/* Removes the layer's entries that were not set since its last sweep. */
extern void ospf6_sr_fib_sweep(struct ospf6_sr *sr, enum ospf6_sr_layer layer);
extern void ospf6_sr_fib_sweep_between(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
				       const struct prefix_ipv6 *first,
				       const struct prefix_ipv6 *last);

/* Counts them all as not set. */
extern void ospf6_sr_fib_age(struct ospf6_sr *sr, enum ospf6_sr_layer layer);

/* Sends zebra what has changed. False if the slice is over before that. */
extern bool ospf6_sr_fib_flush(struct ospf6_sr *sr, const struct ospf6_slice *slice);

/* The same for one prefix */
extern void ospf6_sr_fib_send_now(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);

/* ospf6d's table has changed for the prefix without a word to zebra. */
extern void ospf6_sr_fib_reconsider(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);

/* Counts the prefix's route as changed, whoever's it is. */
extern void ospf6_sr_fib_resend(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);

/* The same for all labels */
extern void ospf6_sr_fib_resend_labels(struct ospf6_sr *sr);

extern enum ospf6_sr_install ospf6_sr_fib_sid_status(struct ospf6_sr *sr,
						     const struct prefix_ipv6 *prefix);

/* Whose entry zebra has, and adding the locator route's next hops whether it won or not */
extern enum ospf6_sr_layer ospf6_sr_fib_holder(struct ospf6_sr *sr,
					       const struct prefix_ipv6 *prefix);
extern void ospf6_sr_fib_route_nexthops(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix,
					struct ospf6_sr_nexthops *nexthops);

/* Whose route zebra is to have, with its primary next hops if it is a base or a locator route */
extern enum ospf6_sr_layer ospf6_sr_fib_sent_nexthops(struct ospf6_sr *sr,
						      const struct prefix_ipv6 *prefix,
						      struct ospf6_sr_nexthops *nexthops);

/* Sees each message about a base route, and may amend it. True if zebra must not get it. */
extern bool ospf6_sr_fib_intercept(struct ospf6_sr *sr, uint8_t command, struct zapi_route *api);

extern void ospf6_sr_fib_acknowledge(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix,
				     enum ospf6_sr_install status);
extern void ospf6_sr_fib_retry_refused(struct ospf6_sr *sr);

/* For a zebra that has none of it */
extern void ospf6_sr_fib_resend_all(struct ospf6_sr *sr);

/* The same, if the instance's VRF has come into being or was made anew */
extern void ospf6_sr_fib_follow_vrf(struct ospf6_sr *sr);

/*
 * For a router's own packets, Linux looks up the first segment in the main table, whatever their
 * VRF. So that table gets the host route too, unless another instance has the same address.
 */
extern bool ospf6_sr_fib_needs_main_table(const struct ospf6_sr *sr);
extern const struct ospf6 *ospf6_sr_fib_main_table_rival(const struct ospf6_sr *sr,
							 const struct in6_addr *segment);

#endif /* OSPF6_FIB_SLOTS_H */
