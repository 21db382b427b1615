// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Settings under which Linux drops packets, though it has accepted our routes.
 */

#include <zebra.h>

#include "ospf6d/fib/zapi.h"
#include "ospf6d/problem/problem.h"
#include "ospf6d/protect/backup.h"
#include "ospf6d/protect/protection.h"
#include "ospf6d/sid/srv6_sid.h"

#define SYSCTL_ABSENT	(-1)
#define RP_FILTER_LOOSE 2

/* We can read only our own namespace's settings. */
static bool is_our_kernel(const struct ospf6_sr *sr)
{
	return !sr->config.hardware && (!vrf_is_backend_netns() || sr->ospf6->vrf_id == VRF_DEFAULT);
}

static bool faces_routers(const struct ospf6_interface *oi)
{
	return oi->state > OSPF6_INTERFACE_LOOPBACK &&
	       !CHECK_FLAG(oi->flag, OSPF6_INTERFACE_PASSIVE);
}

static int read_sysctl(const char *family, const char *interface, const char *name)
{
	char path[128], text[16];
	FILE *file;
	bool has_text;

	snprintf(path, sizeof(path), "/proc/sys/net/%s/conf/%s/%s", family, interface, name);
	file = fopen(path, "r");
	if (!file)
		return SYSCTL_ABSENT;

	has_text = fgets(text, sizeof(text), file);
	(void)fclose(file);
	return has_text ? (int)strtol(text, NULL, 10) : SYSCTL_ABSENT;
}

static void check_each_input(struct ospf6_sr *sr, struct ospf6_problems *problems,
			     void (*check)(struct ospf6_problems *, struct interface *))
{
	struct interface *device = if_get_vrf_loopback(sr->ospf6->vrf_id);
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;

	/* A VRF's packets count as received on its device. */
	if (sr->ospf6->vrf_id != VRF_DEFAULT) {
		if (device)
			check(problems, device);
		return;
	}
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			if (faces_routers(oi))
				check(problems, oi->interface);
}

/* Linux accepts an SRH for one of its own addresses only if both "all" and the interface do. */
static void check_seg6_enabled(struct ospf6_problems *problems, const char *interface)
{
	char remedy[128];

	if (read_sysctl("ipv6", interface, "seg6_enabled"))
		return;

	snprintf(remedy, sizeof(remedy), "Run 'sysctl -w net/ipv6/conf/%s/seg6_enabled=1'.",
		 interface);
	ospf6_problem_add(problems, "seg6Disabled", remedy,
			  "seg6_enabled is off on %s, so segment lists that end at an address of this router are dropped",
			  interface);
}

static void check_srh_input(struct ospf6_problems *problems, struct interface *ifp)
{
	check_seg6_enabled(problems, ifp->name);
}

static bool has_ipv4_address(struct interface *ifp)
{
	struct connected *connected;

	frr_each (if_connected, ifp->connected, connected)
		if (connected->address->family == AF_INET)
			return true;
	return false;
}

/*
 * The route back to a decapsulated packet's source need not use the device on which the packet
 * counts as received. Only loose mode lets that pass, and only on a device with an IPv4 address.
 */
static void check_rp_filter(struct ospf6_problems *problems, struct interface *ifp,
			    const char *behaviors)
{
	int all = read_sysctl("ipv4", "all", "rp_filter");
	int own = read_sysctl("ipv4", ifp->name, "rp_filter");
	int mode = MAX(all, own);
	char remedy[128];

	if (mode <= 0 || (mode >= RP_FILTER_LOOSE && has_ipv4_address(ifp)))
		return;

	snprintf(remedy, sizeof(remedy),
		 "Run 'sysctl -w net/ipv4/conf/all/rp_filter=0 net/ipv4/conf/%s/rp_filter=0'.",
		 ifp->name);
	ospf6_problem_add(problems, "rpFilter", remedy,
			  "rp_filter on %s drops the IPv4 packets that %s decapsulates", ifp->name,
			  behaviors);
}

static void check_cross_connect_input(struct ospf6_problems *problems, struct interface *ifp)
{
	check_rp_filter(problems, ifp, "End.DX4");
}

static void check_cross_connects(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct ospf6_local_sid *sid;

	frr_each (ospf6_local_sids, &sr->sids->all, sid) {
		if (sid->state == OSPF6_SID_INSTALLED && sr->ospf6->vrf_id == VRF_DEFAULT &&
		    (sid->behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END_DX4 ||
		     ospf6_is_ipv4_repair_sid(sid))) {
			check_each_input(sr, problems, check_cross_connect_input);
			return;
		}
	}
}

/* zebra leaves out a SID into its own VRF: the route back uses a link of that, and passes. */
static void check_decapsulation(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	const struct ospf6_ipv4_sid *sids = ospf6_sr_zebra_ipv4_sids();
	char name[INET6_ADDRSTRLEN + 32];

	for (uint32_t i = 0; i < darr_len(sids) && !ospf6_problems_overflow(problems, "rpFilter");
	     i++) {
		struct vrf *vrf = vrf_lookup_by_id(sids[i].to_vrf_id);
		struct interface *device = vrf ? if_lookup_by_name_vrf(vrf->name, vrf) : NULL;

		if (!device || sids[i].vrf_id != sr->ospf6->vrf_id)
			continue;
		snprintfrr(name, sizeof(name), "%s SID %pI6",
			   ospf6_behavior_by_action(sids[i].action, 0)->name, &sids[i].value);
		check_rp_filter(problems, device, name);
	}
}

void ospf6_check_sysctls(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	if (!is_our_kernel(sr))
		return;

	if (!read_sysctl("ipv6", "all", "forwarding"))
		ospf6_problem_add(problems, "forwardingDisabled", "Configure 'ipv6 forwarding'.",
				  "IPv6 forwarding is off");
	check_seg6_enabled(problems, "all");
	check_each_input(sr, problems, check_srh_input);
	check_cross_connects(sr, problems);
	check_decapsulation(sr, problems);
}

/* No router forwards a packet from any other (RFC 4291 sections 2.5.3, 2.5.6 and 2.7). */
static bool is_global(const struct in6_addr *address)
{
	return !IN6_IS_ADDR_LINKLOCAL(address) && !IN6_IS_ADDR_LOOPBACK(address) &&
	       !IN6_IS_ADDR_MULTICAST(address);
}

static bool has_global_address(struct interface *ifp)
{
	struct connected *connected;

	if (!if_is_up(ifp))
		return false;

	frr_each (if_connected, ifp->connected, connected)
		if (connected->address->family == AF_INET6 &&
		    is_global(&connected->address->u.prefix6))
			return true;
	return false;
}

#define OR_CONFIGURE_ONE \
	"or configure 'source-address' under 'segment-routing', 'srv6', 'encapsulation'."

/* Outside VRFs, Linux takes the address from any interface. */
static void check_default_source(struct ospf6_problems *problems)
{
	struct vrf *vrf = vrf_lookup_by_id(VRF_DEFAULT);
	struct interface *ifp;

	FOR_ALL_INTERFACES (vrf, ifp)
		if (has_global_address(ifp))
			return;

	ospf6_problem_add(problems, "noSourceAddress", "Give lo a global address, " OR_CONFIGURE_ONE,
			  "Repairs are dropped, as no interface of VRF %s has a global address to be their source",
			  vrf->name);
}

/* In a VRF, it takes the outgoing link's or the VRF device's, even if that is link-local. */
static void check_vrf_source(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct interface *device = if_get_vrf_loopback(sr->ospf6->vrf_id);
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;
	char remedy[160];

	if (!device || has_global_address(device))
		return;

	snprintf(remedy, sizeof(remedy), "Give %s a global address, " OR_CONFIGURE_ONE,
		 device->name);
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			if (faces_routers(oi) && !has_global_address(oi->interface))
				ospf6_problem_add(problems, "noSourceAddress", remedy,
						  "Repairs over %s are dropped, as neither it nor %s has a global address to be their source",
						  oi->interface->name, device->name);
}

void ospf6_check_source_address(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	const struct in6_addr *configured = ospf6_sr_zebra_source_address();

	if (!is_our_kernel(sr) || !ospf6_sr_zebra_is_connected() || !ospf6_repair_is_configured(sr))
		return;

	if (IN6_IS_ADDR_UNSPECIFIED(configured) && sr->ospf6->vrf_id == VRF_DEFAULT)
		check_default_source(problems);
	else if (IN6_IS_ADDR_UNSPECIFIED(configured))
		check_vrf_source(sr, problems);
	else if (!is_global(configured))
		ospf6_problem_add(problems, "noSourceAddress",
				  "Configure a global 'source-address' under 'segment-routing', 'srv6', 'encapsulation'.",
				  "Repairs are dropped, as no router forwards packets from their source, %pI6",
				  configured);
}
