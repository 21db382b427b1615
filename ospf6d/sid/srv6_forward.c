// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The forwarding entries of our SIDs and locators, and how each SID fares.
 */

#include <zebra.h>

#include "lib/jhash.h"

#include "ospf6d/core/counters.h"
#include "ospf6d/fib/slots.h"
#include "ospf6d/sid/srv6_forward.h"

/* Linux's RT_TABLE_MAIN */
#define MAIN_TABLE 254

/* In a made-up address, the algorithm lies above this many bits of the interface index. */
#define IFINDEX_BITS 23

static const struct {
	const char *name;
	const char *problem;
	const char *remedy;
} states[] = {
	[OSPF6_SID_INSTALLED] = { .name = "installed" },
	[OSPF6_SID_INSTALLING] = { .name = "installing" },
	[OSPF6_SID_OVERRULED] = { "overruled", "another protocol's route holds its prefix",
				  "Remove that route; 'show ipv6 route' names it." },
	[OSPF6_SID_REFUSED] = {
		"refused", "the kernel refused it",
		"The kernel needs CONFIG_IPV6_SEG6_LWTUNNEL and this behavior, and End.DT4 and End.DT46 need net.vrf.strict_mode=1. zebra's log has the error.",
	},
	[OSPF6_SID_NO_INTERFACE] = { "no-interface", "no interface is up to hold it",
				     "Bring up an interface, or name one with 'sid-interface'." },
	[OSPF6_SID_NO_ADJACENCY] = { .name = "no-adjacency" },
	[OSPF6_SID_NO_PATH] = { .name = "no-path" },
	[OSPF6_SID_NO_VRF] = { "no-vrf", "its VRF is not up", "Create the VRF and bring it up." },
	[OSPF6_SID_UNSUPPORTED] = { "unsupported", "Linux does not have its flavor",
				    "Remove the flavor, or configure 'data-plane hardware'." },
	[OSPF6_SID_IN_ANYCAST] = { "in-anycast-locator",
				   "an anycast locator holds no adjacency SID",
				   "Choose a value from another locator." },
	[OSPF6_SID_CLASHING] = { "clashing", "another of our SIDs needs its forwarding entry",
				 "Give one of the two another value or next hop." },
	[OSPF6_SID_ALLOCATING] = { .name = "allocating" },
	[OSPF6_SID_DENIED] = {
		"denied", "zebra did not grant it",
		"The value is in use or outside the locator's explicit range, or the function bits are used up, counting the values that rest for 'sid-reuse-delay'. See 'show segment-routing srv6 sid'.",
	},
};

const char *ospf6_sid_state_name(enum ospf6_sid_state state)
{
	return states[state].name;
}

const char *ospf6_sid_state_problem(enum ospf6_sid_state state)
{
	return states[state].problem;
}

const char *ospf6_sid_state_remedy(enum ospf6_sid_state state)
{
	return states[state].remedy;
}

static enum ospf6_sid_state worse(enum ospf6_sid_state a, enum ospf6_sid_state b)
{
	return a > b ? a : b;
}

static struct prefix_ipv6 prefix_of(const struct in6_addr *address, unsigned int length)
{
	return (struct prefix_ipv6){ .family = AF_INET6, .prefixlen = length, .prefix = *address };
}

static enum ospf6_sid_state install(struct ospf6_sr *sr, struct prefix_ipv6 prefix,
				    const struct ospf6_sr_entry *entry,
				    const struct ospf6_sr_nexthops *nexthops)
{
	static const enum ospf6_sid_state by_status[] = {
		[OSPF6_SR_INSTALLED] = OSPF6_SID_INSTALLED,
		[OSPF6_SR_PENDING] = OSPF6_SID_INSTALLING,
		[OSPF6_SR_OVERRULED] = OSPF6_SID_OVERRULED,
		[OSPF6_SR_REFUSED] = OSPF6_SID_REFUSED,
	};

	if (!ospf6_sr_fib_set(sr, OSPF6_SR_LAYER_SID, &prefix, entry, nexthops))
		return OSPF6_SID_CLASHING;
	return by_status[ospf6_sr_fib_sid_status(sr, &prefix)];
}

/* Says all that selects a SID's adjacencies, but for the neighbor. */
static uint32_t links_tag(const struct ospf6_local_sid *sid, ifindex_t ifindex)
{
	const struct ospf6_locator_config *locator = &sid->locator->config;
	uint32_t links = sid->config.interface[0] ? (uint32_t)ifindex
						  : UINT32_MAX - locator->external;

	if (!ospf6_algorithm_is_flexible(locator->algorithm))
		return links;
	return (uint32_t)locator->algorithm << IFINDEX_BITS | (links & ((1U << IFINDEX_BITS) - 1));
}

/*
 * Before 6.17, Linux looks up a SID's link-local next hop on the interface that the packet
 * came in by. So the SID points at a made-up address from the discard prefix 100::/64
 * (RFC 6666), whose host route has the real next hops: all of them, for a set of links.
 * The SID names no outgoing interface, to which later kernels would confine the lookup.
 */
static enum ospf6_sid_state go_indirect(struct ospf6_sr *sr, const struct ospf6_local_sid *sid,
					struct ospf6_sr_entry *entry,
					struct ospf6_sr_nexthops *nexthops)
{
	static const struct ospf6_sr_entry plain;
	struct ospf6_sr_nexthop *first = &nexthops->items[0];
	struct in6_addr address = { .s6_addr = { 0x01 } };
	enum ospf6_sid_state state;

	address.s6_addr32[2] = htonl(links_tag(sid, first->ifindex));
	address.s6_addr32[3] = sid->config.neighbor;

	/* A configured next hop has no neighbor to be named after. */
	if (IS_IPADDR_V6(&sid->config.nexthop)) {
		address.s6_addr32[2] = htonl(1U << 31 | first->ifindex);
		address.s6_addr32[3] = jhash(&first->address, sizeof(first->address), 0);
	}

	state = install(sr, prefix_of(&address, IPV6_MAX_BITLEN), &plain, nexthops);
	entry->context.nh6 = address;
	nexthops->count = 1;
	first->address = in6addr_any;

	/* A protected SID has to outlast its link. */
	if (sid->protection.enabled && sr->srv6->sid_ifindex)
		first->ifindex = sr->srv6->sid_ifindex;
	return state;
}

static enum ospf6_sid_state find_links(struct ospf6_sr *sr, const struct ospf6_local_sid *sid,
				       struct ospf6_sr_entry *entry,
				       struct ospf6_sr_nexthops *nexthops)
{
	const struct ipaddr *configured = &sid->config.nexthop;
	struct ospf6_sr_nexthop nexthop = {};
	struct interface *ifp;

	if (sid->protection.held)
		ospf6_sr_nexthops_add(nexthops, &sid->protection.adjacency.nexthop);
	if (IS_IPADDR_NONE(configured)) {
		for (size_t i = 0; i < darr_len(sid->adjacencies); i++)
			ospf6_sr_nexthops_add(nexthops, &sid->adjacencies[i].nexthop);
		return nexthops->count ? OSPF6_SID_INSTALLED : OSPF6_SID_NO_ADJACENCY;
	}

	ifp = if_lookup_by_name(sid->config.interface, sr->ospf6->vrf_id);
	if (!ifp || !if_is_operative(ifp))
		return OSPF6_SID_NO_INTERFACE;

	nexthop.ifindex = ifp->ifindex;
	if (IS_IPADDR_V4(configured))
		entry->context.nh4 = configured->ipaddr_v4;
	else
		nexthop.address = configured->ipaddr_v6;
	ospf6_sr_nexthops_add(nexthops, &nexthop);
	return OSPF6_SID_INSTALLED;
}

static bool find_table(struct ospf6_sr *sr, const char *vrf_name, struct seg6local_context *context)
{
	struct vrf *vrf = vrf_lookup_by_name(vrf_name);
	struct interface *device;

	if (!vrf || !vrf_is_enabled(vrf))
		return false;

	/* Table 0 is Linux's ordinary lookup, which unlike the main table has our own addresses. */
	if (vrf->vrf_id == VRF_DEFAULT || vrf_is_backend_netns()) {
		context->table = vrf->vrf_id == sr->ospf6->vrf_id && !sr->config.hardware
					 ? 0
					 : MAIN_TABLE;
		return true;
	}

	/* We hear when the device goes down, but not when its VRF is deleted afterwards. */
	device = if_lookup_by_name_vrf(vrf->name, vrf);
	if (!device || !if_is_operative(device))
		return false;

	/* Linux ties the next hop to this device, so zebra must not reuse it for a later one. */
	context->ifindex = device->ifindex;
	context->table = vrf->data.l.table_id;
	return true;
}

static enum ospf6_sid_state find_device(struct ospf6_sr *sr, const struct ospf6_local_sid *sid,
					struct ospf6_sr_entry *entry,
					struct ospf6_sr_nexthops *nexthops)
{
	struct ospf6_sr_nexthop device = { .ifindex = sr->srv6->sid_ifindex };

	if (sid->behavior->action != ZEBRA_SEG6_LOCAL_ACTION_END &&
	    !find_table(sr, sid->config.vrf[0] ? sid->config.vrf : sr->ospf6->name,
			&entry->context))
		return OSPF6_SID_NO_VRF;
	if (!device.ifindex)
		return OSPF6_SID_NO_INTERFACE;

	/* Linux's End.DT4 needs a VRF device. Its End.DX4 without a next hop routes the packet. */
	if (ospf6_is_ipv4_repair_sid(sid) && !entry->context.table)
		entry->action = ZEBRA_SEG6_LOCAL_ACTION_END_DX4;

	ospf6_sr_nexthops_add(nexthops, &device);
	return OSPF6_SID_INSTALLED;
}

/* The entry names the policy, which puts its lists in when the route goes to zebra. */
static enum ospf6_sid_state bind_policy(struct ospf6_sr *sr, const struct ospf6_local_sid *sid,
					struct ospf6_sr_entry *entry,
					struct ospf6_sr_nexthops *nexthops)
{
	struct ospf6_binding key = { .key = sid->policy };
	const struct ospf6_binding *binding = ospf6_bindings_find(&sr->srv6->bindings, &key);

	if (!binding || !binding->is_computed)
		return OSPF6_SID_NO_PATH;
	if (!sr->srv6->sid_ifindex)
		return OSPF6_SID_NO_INTERFACE;

	entry->context.table = sid->policy.color;
	entry->context.nh6 = sid->policy.endpoint;
	ospf6_sr_nexthops_add(nexthops, &(struct ospf6_sr_nexthop){ sr->srv6->sid_ifindex });
	return OSPF6_SID_INSTALLED;
}

struct prefix_ipv6 ospf6_sid_local_csid(const struct ospf6_sid *sid)
{
	const struct ospf6_sid_structure *lengths = &sid->structure;
	struct prefix_ipv6 prefix = prefix_of(&sid->value, lengths->block + lengths->function);

	memcpy(&prefix.prefix.s6_addr[lengths->block / 8],
	       &sid->value.s6_addr[(lengths->block + lengths->node) / 8], lengths->function / 8);
	apply_mask_ipv6(&prefix);
	return prefix;
}

/* Only zebra's uSID formats keep function numbers apart from node numbers. */
static bool has_local_csid(const struct ospf6_local_sid *sid)
{
	return sid->sid.structure.function &&
	       CHECK_FLAG(sid->locator->zebra_flags, SRV6_LOCATOR_F3216 | SRV6_LOCATOR_F4816);
}

size_t ospf6_sid_routes(const struct ospf6_local_sid *sid,
			struct prefix_ipv6 routes[OSPF6_SID_ROUTES_MAX])
{
	bool compressed = sid->behavior->flavors & OSPF6_FLAVOR_NEXT_CSID;

	routes[0] = prefix_of(&sid->sid.value,
			      IPV6_MAX_BITLEN - (compressed ? sid->sid.structure.argument : 0));
	if (!compressed || !has_local_csid(sid))
		return 1;

	routes[1] = ospf6_sid_local_csid(&sid->sid);
	return 2;
}

/* RFC 9800 section 5.3: match up to the argument, and shift by all that follows the block. */
static enum ospf6_sid_state install_compressed(struct ospf6_sr *sr,
					       const struct ospf6_local_sid *sid,
					       struct ospf6_sr_entry *entry,
					       const struct ospf6_sr_nexthops *nexthops)
{
	const struct ospf6_sid_structure *lengths = &sid->sid.structure;
	enum ospf6_sid_state state;

	entry->context.flv.lcblock_len = lengths->block;
	entry->context.flv.lcnode_func_len = lengths->node + lengths->function;
	state = install(sr, prefix_of(&sid->sid.value, IPV6_MAX_BITLEN - lengths->argument), entry,
			nexthops);
	if (!has_local_csid(sid))
		return state;

	entry->context.flv.lcnode_func_len = lengths->function;
	entry->context.node_len = 0;
	entry->context.argument_len += lengths->node;
	return worse(state, install(sr, ospf6_sid_local_csid(&sid->sid), entry, nexthops));
}

static void list_link_routes(const struct ospf6_sr_entry *entry, struct ospf6_local_sid *sid)
{
	struct ospf6_sid_protection *protection = &sid->protection;

	if (IN6_IS_ADDR_UNSPECIFIED(&entry->context.nh6)) {
		protection->route_count = ospf6_sid_routes(sid, protection->routes);
		return;
	}
	protection->route_count = 1;
	protection->routes[0] = prefix_of(&entry->context.nh6, IPV6_MAX_BITLEN);
}

static enum ospf6_sid_state forward(struct ospf6_sr *sr, struct ospf6_local_sid *sid)
{
	struct ospf6_sr_nexthops nexthops;
	struct ospf6_sr_entry entry;
	enum ospf6_sid_state state;

	if (sid->behavior->per_link && sid->locator->config.anycast)
		return OSPF6_SID_IN_ANYCAST;
	if (!sid->behavior->in_linux && !sr->config.hardware)
		return OSPF6_SID_UNSUPPORTED;
	if (sid->grant != OSPF6_SID_GRANTED)
		return sid->grant == OSPF6_SID_NOT_GRANTED ? OSPF6_SID_DENIED
							   : OSPF6_SID_ALLOCATING;

	memset(&entry, 0, sizeof(entry));
	entry.action = sid->behavior->action;
	entry.context.flv.flv_ops = sid->behavior->flavors;
	entry.context.block_len = sid->sid.structure.block;
	entry.context.node_len = sid->sid.structure.node;
	entry.context.function_len = sid->sid.structure.function;
	entry.context.argument_len = sid->sid.structure.argument;

	nexthops.count = 0;
	if (sid->policy.color)
		state = bind_policy(sr, sid, &entry, &nexthops);
	else if (sid->behavior->per_link)
		state = find_links(sr, sid, &entry, &nexthops);
	else
		state = find_device(sr, sid, &entry, &nexthops);
	if (state != OSPF6_SID_INSTALLED)
		return state;
	if (!sr->config.hardware && IN6_IS_ADDR_LINKLOCAL(&nexthops.items[0].address))
		state = go_indirect(sr, sid, &entry, &nexthops);
	if (state == OSPF6_SID_CLASHING)
		return state;
	if (sid->protection.enabled)
		list_link_routes(&entry, sid);

	if (sid->behavior->flavors & OSPF6_FLAVOR_NEXT_CSID)
		return worse(state, install_compressed(sr, sid, &entry, &nexthops));
	return worse(state,
		     install(sr, prefix_of(&sid->sid.value, IPV6_MAX_BITLEN), &entry, &nexthops));
}

/* The states on the way are left out. */
static void record(struct ospf6_sr *sr, struct ospf6_local_sid *sid)
{
	if (sid->state == OSPF6_SID_INSTALLING || sid->state == OSPF6_SID_ALLOCATING ||
	    (sid->is_recorded && sid->recorded_state == sid->state))
		return;

	sid->is_recorded = true;
	sid->recorded_state = sid->state;
	ospf6_srv6_sid_record(sr, sid, states[sid->state].name);
}

static void set_state(struct ospf6_sr *sr, struct ospf6_local_sid *sid, enum ospf6_sid_state state)
{
	if (state != sid->state && states[state].problem)
		flog_warn(EC_OSPF6_SR_SID, "SR: %s SID %pI6 of locator %s: %s", sid->behavior->name,
			  &sid->sid.value, sid->locator->config.name, states[state].problem);
	else if (state != sid->state)
		ospf6_sr_debug("%s %pI6 is %s", sid->behavior->name, &sid->sid.value,
			       states[state].name);

	/* Its next route counts from zero. */
	if (state != OSPF6_SID_INSTALLED) {
		memset(sid->cleared, 0, sizeof(sid->cleared));
		sid->probes = 0;
	}

	sid->state = state;
	record(sr, sid);
	sid->advertised = state == OSPF6_SID_INSTALLED ||
			  (sr->config.advertise_uninstalled && state <= OSPF6_SID_NO_INTERFACE);
	if ((sid->behavior->per_link && !darr_len(sid->adjacencies)) || sid->policy.color)
		sid->advertised = false;
}

/* uN has the locator's own prefix, and zebra's word on a discard route would pass for its. */
static bool awaits_un(struct ospf6_sr *sr, const struct ospf6_own_locator *locator)
{
	struct ospf6_local_sid *sid;

	frr_each (ospf6_local_sids, &sr->sids->all, sid)
		if (sid->locator == locator && sid->state == OSPF6_SID_ALLOCATING &&
		    sid->behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END &&
		    (sid->behavior->flavors & OSPF6_FLAVOR_NEXT_CSID))
			return true;
	return false;
}

void ospf6_srv6_forward_reconcile(struct ospf6_sr *sr)
{
	struct ospf6_own_locator *locator;
	struct ospf6_local_sid *sid;
	bool retry = false;

	frr_each (ospf6_local_sids, &sr->sids->all, sid) {
		set_state(sr, sid, forward(sr, sid));
		retry = retry || sid->grant != OSPF6_SID_GRANTED || sid->state == OSPF6_SID_REFUSED;
	}

	/* An unknown SID is dropped here, and cannot loop through a default route. */
	frr_each (ospf6_own_locators, &sr->srv6->locators, locator)
		if (ospf6_own_locator_is_defined(locator) && !awaits_un(sr, locator))
			ospf6_sr_fib_set_discard(sr, OSPF6_SR_LAYER_OWN_LOCATOR, &locator->prefix);

	ospf6_sr_fib_sweep(sr, OSPF6_SR_LAYER_SID);
	ospf6_sr_fib_sweep(sr, OSPF6_SR_LAYER_OWN_LOCATOR);
	ospf6_srv6_sids_retry(sr, retry);
}
