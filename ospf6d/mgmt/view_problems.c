// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What keeps SRv6 from working, and how to mend it.
 */

#include <zebra.h>

#include "lib/plist.h"

#include "ospf6d/mgmt/views.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/ospf6_flex_local.h"
#include "ospf6d/ospf6_sr_limit.h"
#include "ospf6d/ospf6_sr_rules.h"
#include "ospf6d/ospf6_sr_zebra.h"
#include "ospf6d/ospf6_srv6_forward.h"

#define SYSCTL_ABSENT (-1)

#define add ospf6_view_problem

void ospf6_view_problem(json_object *rows, const char *kind, const char *remedy, const char *format,
			...)
{
	json_object *row = ospf6_json_row(rows);
	va_list args;

	json_object_string_add(row, "kind", kind);
	va_start(args, format);
	json_object_string_addv(row, "problem", format, args);
	va_end(args);
	json_object_string_add(row, "remedy", remedy);
}

static void add_offender(in_addr_t router, size_t lsa_count, void *rows)
{
	add(rows, ospf6_fault_key(OSPF6_FAULT_OVER_LIMIT),
	    "Correct that router; the log names the limit.",
	    "%zu LSAs of %pI4 are not used, as it advertises too much", lsa_count, &router);
}

void ospf6_view_common_problems(struct ospf6_sr *sr, json_object *rows)
{
	if (!ospf6_sr_zebra_is_connected())
		add(rows, "noZebra", "Start zebra.", "There is no connection to zebra");
	if (!sr->ospf6->router_id)
		add(rows, "noRouterId", "Configure 'ospf6 router-id'.",
		    "Nothing is advertised without a router ID");
	ospf6_sr_limits_each_offender(sr, add_offender, rows);
}

static void check_instance(struct ospf6_sr *sr, json_object *rows)
{
	const struct ospf6_sr_config *config = &sr->config;
	struct interface *ifp = if_lookup_by_name(config->sid_interface, sr->ospf6->vrf_id);

	ospf6_view_common_problems(sr, rows);
	if (!config->locator_count)
		add(rows, "noLocator", "Configure 'locator NAME' under 'segment-routing srv6'.",
		    "No locator is configured, so this router has no SIDs");
	if (config->sid_interface[0] &&
	    (!ifp || !ifp->ifindex || ifp->ifindex != sr->srv6->sid_ifindex))
		add(rows, "sidInterface", "Create it in this VRF and bring it up.",
		    "SID interface %s is not usable", config->sid_interface);
	if (config->external_locators && !prefix_list_lookup(AFI_IP6, config->external_locators))
		add(rows, "unknownPrefixList", "Define it with 'ipv6 prefix-list'.",
		    "Prefix-list %s of external-locators does not exist",
		    config->external_locators);
}

static bool has_only_stub_areas(const struct ospf6 *ospf6)
{
	struct ospf6_area *area;
	struct listnode *node;
	bool any = false;

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area)) {
		if (!listcount(area->if_list))
			continue;
		if (!IS_AREA_STUB(area))
			return false;
		any = true;
	}
	return any;
}

static void check_locators(struct ospf6_sr *sr, json_object *rows)
{
	struct ospf6_own_locator *locator;

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator) {
		if (!ospf6_own_locator_is_defined(locator))
			add(rows, "unknownLocator",
			    "Define it, with a prefix, under 'segment-routing', 'srv6', 'locators'.",
			    "zebra does not know locator %s", locator->config.name);
		else if (ospf6_srv6_locator_at(sr, &locator->prefix) != locator)
			add(rows, "locatorConflict", "Give each locator a prefix of its own.",
			    "Locator %s has the prefix of another of ours", locator->config.name);
		else if (locator->config.external && has_only_stub_areas(sr->ospf6))
			add(rows, "externalInStub", "Remove 'external', or make the area an NSSA.",
			    "Locator %s is not advertised: no external enters a stub area",
			    locator->config.name);
		else if (ospf6_own_locator_is_compressed(locator) && !sr->config.hardware &&
			 CHECK_FLAG(locator->zebra_flags, SRV6_LOCATOR_PSP))
			add(rows, "flavorUnsupported",
			    "Remove 'flavor psp', or configure 'data-plane hardware'.",
			    "Linux has no PSP for uSIDs, so the SIDs of locator %s go without",
			    locator->config.name);
	}
}

static void check_algorithms(struct ospf6_sr *sr, json_object *rows)
{
	const char *remedy =
		"See 'show ipv6 ospf6 flex-algo'. It needs 'flex-algo' here, and a definition.";
	struct ospf6_own_locator *locator;

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator)
		if (!ospf6_sr_runs_algorithm(sr, NULL, locator->config.algorithm))
			add(rows, "algorithmInactive", remedy,
			    "Locator %s is not advertised: we take no part in algorithm %u",
			    locator->config.name, locator->config.algorithm);
	if (!ospf6_sr_runs_algorithm(sr, NULL, sr->config.external_algorithm))
		add(rows, "algorithmInactive", remedy,
		    "The external locators are not advertised: we take no part in algorithm %u",
		    sr->config.external_algorithm);

	for (size_t i = 0; i < sr->config.flex_algo_count; i++) {
		struct ospf6_flex_algo_config *config = &sr->config.flex_algos[i];
		struct ospf6_own_definition own;
		const char *color = ospf6_flex_own_definition(config, &own);

		if (color && config->advertise)
			add(rows, "unknownAffinity", "Define it with 'affinity-map'.",
			    "Our definition of algorithm %u is not advertised: %s is unknown",
			    config->definition.algorithm, color);
	}
}

static void check_sids(struct ospf6_sr *sr, json_object *rows)
{
	struct ospf6_local_sid *sid;

	for (size_t i = 0; i < sr->config.sid_count; i++)
		if (!ospf6_srv6_locator_of(sr, &sr->config.sids[i].value))
			add(rows, "sidOutsideLocator", "Choose a value from one of the locators.",
			    "SID %pI6 is in none of this instance's locators",
			    &sr->config.sids[i].value);

	frr_each (ospf6_local_sids, &sr->sids->all, sid) {
		char value[INET6_ADDRSTRLEN + 1] = "";

		if (!ospf6_sid_state_problem(sid->state))
			continue;
		if (!IN6_IS_ADDR_UNSPECIFIED(&sid->sid.value))
			snprintfrr(value, sizeof(value), " %pI6", &sid->sid.value);
		add(rows, "sidNotInstalled", ospf6_sid_state_remedy(sid->state),
		    "%s SID%s of locator %s is not installed: %s", sid->behavior->name, value,
		    sid->locator->config.name, ospf6_sid_state_problem(sid->state));
	}
}

/* A function that is also a node number captures containers (RFC 9800 section 5). */
static void check_csids(struct ospf6_sr *sr, json_object *rows)
{
	struct ospf6_local_sid *sid;

	frr_each (ospf6_local_sids, &sr->sids->all, sid) {
		struct ospf6_sr_dest *dest;
		struct prefix_ipv6 next;

		if (!sid->advertised || !sid->sid.structure.function ||
		    !(sid->behavior->flavors & OSPF6_FLAVOR_NEXT_CSID))
			continue;

		next = ospf6_sid_local_csid(&sid->sid);
		next.prefixlen = sid->locator->prefix.prefixlen;
		apply_mask_ipv6(&next);
		dest = ospf6_sr_db_dest(sr, &next);
		if (dest && dest->is_locator && !prefix_same(&next, &sid->locator->prefix))
			add(rows, "csidOverlap",
			    "Keep node numbers apart from functions, as 'format usid-f3216' does.",
			    "%s SID %pI6 also reads as a container that goes on to locator %pFX",
			    sid->behavior->name, &sid->sid.value, &next);
	}
}

static int read_sysctl(const char *interface, const char *name)
{
	char path[128];
	FILE *file;
	int digit;

	snprintf(path, sizeof(path), "/proc/sys/net/ipv6/conf/%s/%s", interface, name);
	file = fopen(path, "r");
	if (!file)
		return SYSCTL_ABSENT;

	digit = fgetc(file);
	(void)fclose(file);
	return digit != '0';
}

/* Linux accepts an SRH for one of its own addresses only if both "all" and the interface do. */
static void check_seg6_enabled(json_object *rows, const char *interface)
{
	char remedy[128];

	if (read_sysctl(interface, "seg6_enabled"))
		return;

	snprintf(remedy, sizeof(remedy), "Run 'sysctl -w net/ipv6/conf/%s/seg6_enabled=1'.",
		 interface);
	add(rows, "seg6Disabled", remedy,
	    "seg6_enabled is off on %s, so segment lists that end at an address of this router are dropped",
	    interface);
}

static void check_kernel(struct ospf6_sr *sr, json_object *rows)
{
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;

	/* We can read only our own namespace's settings. */
	if (sr->config.hardware || (vrf_is_backend_netns() && sr->ospf6->vrf_id != VRF_DEFAULT))
		return;

	if (!read_sysctl("all", "forwarding"))
		add(rows, "forwardingDisabled", "Configure 'ipv6 forwarding'.",
		    "IPv6 forwarding is off");
	check_seg6_enabled(rows, "all");

	/* A VRF's packets count as received on its device. */
	if (sr->ospf6->vrf_id != VRF_DEFAULT) {
		check_seg6_enabled(rows, sr->ospf6->name);
		return;
	}
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			if (oi->state > OSPF6_INTERFACE_LOOPBACK &&
			    !CHECK_FLAG(oi->flag, OSPF6_INTERFACE_PASSIVE))
				check_seg6_enabled(rows, oi->interface->name);
}

static void check_network(struct ospf6_sr *sr, json_object *rows)
{
	struct ospf6_sr_dest *dest;

	frr_each (ospf6_sr_locator_dests, &sr->db->locators, dest) {
		in_addr_t routers[2];
		enum ospf6_fault fault = ospf6_sr_dest_conflict(sr, dest, routers);

		if (fault == OSPF6_FAULT_LOCATOR_CONFLICT)
			add(rows, ospf6_fault_key(fault),
			    "Give each router a locator of its own, or mark this one 'anycast'.",
			    "Locator %pFX is on both %pI4 and %pI4", &dest->prefix, &routers[0],
			    &routers[1]);
		else if (fault)
			add(rows, ospf6_fault_key(fault), "Give it the same SIDs on every router.",
			    "Anycast locator %pFX has different SIDs on %pI4 and %pI4",
			    &dest->prefix, &routers[0], &routers[1]);
	}
}

void ospf6_view_problems(struct ospf6_sr *sr, json_object *json)
{
	json_object *rows = ospf6_json_array(json, "problems");

	check_instance(sr, rows);
	check_locators(sr, rows);
	check_algorithms(sr, rows);
	check_sids(sr, rows);
	check_csids(sr, rows);
	check_kernel(sr, rows);
	check_network(sr, rows);
}
