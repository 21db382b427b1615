// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment routing's messages to and from zebra.
 */

#ifndef OSPF6_SR_ZEBRA_H
#define OSPF6_SR_ZEBRA_H

#include "ospf6d/fib/slots.h"

extern void ospf6_sr_zebra_init(void);

extern bool ospf6_sr_zebra_is_connected(void);

/* The outer source address that zebra has set for the kernel, or zero */
extern const struct in6_addr *ospf6_sr_zebra_source_address(void);

/* Without a connection these do nothing; everything is sent again when there is one. */
extern void ospf6_sr_zebra_get_locator(const char *name);
extern void ospf6_sr_zebra_get_sid(const char *locator, const struct srv6_sid_ctx *context,
				   struct in6_addr wanted_or_zero);
extern void ospf6_sr_zebra_get_former_sid(const char *locator, const struct srv6_sid_ctx *context,
					  const struct in6_addr *value);
extern void ospf6_sr_zebra_release_sid(const char *locator, const struct srv6_sid_ctx *context);
extern bool ospf6_sr_zebra_build_route(struct zapi_route *api, const struct ospf6 *ospf6,
				       const struct prefix_ipv6 *prefix,
				       const struct ospf6_sr_entry *entry,
				       const struct ospf6_sr_nexthop *nexthops, uint16_t count);
extern void ospf6_sr_zebra_add_route(struct zapi_route *api);
extern void ospf6_sr_zebra_delete_route(vrf_id_t vrf_id, const struct prefix_ipv6 *prefix);

extern void ospf6_sr_zebra_get_labels(const struct ospf6_label_range *range);
extern void ospf6_sr_zebra_release_labels(const struct ospf6_label_range *range);

/* With no labels, the next hop gets implicit null. */
extern void ospf6_sr_zebra_set_labels(struct zapi_nexthop *nexthop, const mpls_label_t *labels,
				      size_t count);

/* An incoming label gets the next hops and backups of a route. */
extern void ospf6_sr_zebra_add_label(mpls_label_t label, const struct zapi_route *api);
extern void ospf6_sr_zebra_delete_label(mpls_label_t label);

/* For ospf6d's table of message handlers */
extern zclient_handler ospf6_sr_zebra_locator;
extern zclient_handler ospf6_sr_zebra_sid_notify;
extern zclient_handler ospf6_sr_zebra_route_notify;
extern zclient_handler ospf6_sr_zebra_link_params;
extern zclient_handler ospf6_sr_zebra_affinity_maps;
extern zclient_handler ospf6_sr_zebra_label_chunk;
extern zclient_handler ospf6_sr_zebra_encap_source;

#endif /* OSPF6_SR_ZEBRA_H */
