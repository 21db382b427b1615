// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment routing's messages to zebra.
 */

#ifndef OSPF6_FIB_ZAPI_H
#define OSPF6_FIB_ZAPI_H

#include "lib/ls_object.h"
#include "lib/srv6_policy.h"

#include "ospf6d/core/nexthop.h"

/* Compared as bytes, so start from zeros. Without next hops it is a discard route. */
struct ospf6_sr_entry {
	uint32_t metric;
	uint32_t tag;
	uint8_t distance;

	/* For a SID. A next hop's address, if it has one, goes into the context. */
	enum seg6local_action_t action;
	struct seg6local_context context;
};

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

/* A label's entry counts as a route, under a prefix of no family. */
static inline struct prefix_ipv6 ospf6_label_key(mpls_label_t label)
{
	return (struct prefix_ipv6){ .family = AF_UNSPEC, .prefix.s6_addr32 = { htonl(label) } };
}

/* MPLS_INVALID_LABEL for a real prefix */
static inline mpls_label_t ospf6_key_label(const struct prefix_ipv6 *key)
{
	return key->family == AF_UNSPEC ? ntohl(key->prefix.s6_addr32[0]) : MPLS_INVALID_LABEL;
}

extern bool ospf6_sr_zebra_is_connected(void);

/* Whether messages are waiting for zebra to read those before them */
extern bool ospf6_sr_zebra_is_backed_up(void);

/* Between the two, messages are gathered, to be written in few system calls. */
extern void ospf6_sr_zebra_gather(void);
extern void ospf6_sr_zebra_send_gathered(void);

/* The outer source address that zebra has set for the kernel, or zero */
extern const struct in6_addr *ospf6_sr_zebra_source_address(void);
extern void ospf6_sr_zebra_set_source_address(const struct in6_addr *address);

/* What the kernel has been seen to take as backups, as ZAPI_BACKUPS_* bits */
extern uint8_t ospf6_sr_zebra_backup_support(void);
extern void ospf6_sr_zebra_set_backup_support(uint8_t support);

/* An installed SID of any daemon that decapsulates IPv4 into another VRF */
struct ospf6_ipv4_sid {
	struct in6_addr value;
	vrf_id_t vrf_id;
	vrf_id_t to_vrf_id;
	enum seg6local_action_t action;
};

/* A darr array. Setting a SID without an action removes it. */
extern const struct ospf6_ipv4_sid *ospf6_sr_zebra_ipv4_sids(void);
extern void ospf6_sr_zebra_set_ipv4_sid(const struct ospf6_ipv4_sid *sid);
extern int ospf6_sr_zebra_forget_ipv4_sids(void);

/* Without a connection these do nothing; everything is sent again when there is one. */
extern void ospf6_sr_zebra_get_locator(const char *name);
extern void ospf6_sr_zebra_get_sid(const char *locator, const struct srv6_sid_ctx *context,
				   struct in6_addr wanted_or_zero);
extern void ospf6_sr_zebra_get_former_sid(const char *locator, const struct srv6_sid_ctx *context,
					  const struct in6_addr *value);
extern void ospf6_sr_zebra_release_sid(const char *locator, const struct srv6_sid_ctx *context);

/* At exit: release no more SIDs, so that zebra holds their values for the next daemon. */
extern int ospf6_sr_zebra_leave_sids(void);
/* These three take the key of a label too. The hops' labels count only then. */
extern bool ospf6_sr_zebra_build_route(struct zapi_route *api, const struct ospf6 *ospf6,
				       const struct prefix_ipv6 *prefix,
				       const struct ospf6_sr_entry *entry,
				       const struct ospf6_label_hop *hops, uint16_t count);
extern void ospf6_sr_zebra_add_route(struct zapi_route *api);
extern void ospf6_sr_zebra_delete_route(vrf_id_t vrf_id, const struct prefix_ipv6 *prefix);

extern void ospf6_sr_zebra_get_labels(const struct ospf6_label_range *range);
extern void ospf6_sr_zebra_release_labels(const struct ospf6_label_range *range);

/* Takes a next hop out of the kernel's groups, or puts it back. Interface 0 puts back all. */
extern void ospf6_sr_zebra_set_gateway(vrf_id_t vrf_id, const struct ospf6_sr_nexthop *nexthop,
				       bool is_up);

extern void ospf6_sr_zebra_send_policy(vrf_id_t vrf_id, const struct zapi_srv6_policy *policy);

/* Tells zebra whether any instance has "data-plane hardware", unless it knows. */
extern void ospf6_sr_zebra_send_data_plane(void);
extern void ospf6_sr_zebra_forget_data_plane(void);

/* With no labels, the next hop gets implicit null. */
extern void ospf6_sr_zebra_set_labels(struct zapi_nexthop *nexthop, const mpls_label_t *labels,
				      size_t count);

extern void ospf6_sr_zebra_send_object(enum ls_object_event event, const struct ls_object *object);

/* bgpd answers, if it runs, whether it has converged in the VRF. */
extern void ospf6_sr_zebra_ask_bgp(vrf_id_t vrf_id);

/* zebra answers with all of them, and again after each change. */
extern void ospf6_sr_zebra_get_affinity_maps(void);

#endif /* OSPF6_FIB_ZAPI_H */
