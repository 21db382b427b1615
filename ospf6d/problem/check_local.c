// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Problems in this router's own configuration and SIDs.
 */

#include <zebra.h>

#include "lib/plist.h"

#include "ospf6d/db/limit.h"
#include "ospf6d/fib/zapi.h"
#include "ospf6d/link/flex_local.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/problem/problem.h"
#include "ospf6d/sid/oam.h"
#include "ospf6d/sid/srv6_forward.h"
#include "ospf6d/spf/rules.h"

#define add ospf6_problem_add

static void add_offender(in_addr_t router, size_t lsa_count, void *problems)
{
	add(problems, ospf6_fault_key(OSPF6_FAULT_OVER_LIMIT),
	    "Correct that router; the log names the limit.",
	    "%zu LSAs of %pI4 are not used, as it advertises too much", lsa_count, &router);
}

void ospf6_check_instance(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	if (!ospf6_sr_zebra_is_connected())
		add(problems, "noZebra", "Start zebra.", "There is no connection to zebra");
	if (!sr->ospf6->router_id)
		add(problems, "noRouterId", "Configure 'ospf6 router-id'.",
		    "Nothing is advertised without a router ID");
	if (ospf6_is_shut_down(sr->ospf6))
		add(problems, "shutDown", "Configure 'no shutdown' under 'router ospf6'.",
		    "Nothing is advertised or routed while the instance is shut down");
	ospf6_sr_limits_each_offender(sr, add_offender, problems);
}

static void check_settings(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	const struct ospf6_sr_config *config = &sr->config;
	struct interface *ifp = if_lookup_by_name(config->sid_interface, sr->ospf6->vrf_id);

	if (!config->locator_count)
		add(problems, "noLocator", "Configure 'locator NAME' under 'segment-routing srv6'.",
		    "No locator is configured, so this router has no SIDs");
	if (config->sid_interface[0] &&
	    (!ifp || !ifp->ifindex || ifp->ifindex != sr->srv6->sid_ifindex))
		add(problems, "sidInterface", "Create it in this VRF and bring it up.",
		    "SID interface %s is not usable", config->sid_interface);
	if (sr->oam && sr->oam->error)
		add(problems, "oamSocket", "Mend that cause, or configure 'no oam'.",
		    "Ping and traceroute to SIDs are not answered: %s",
		    safe_strerror(sr->oam->error));
	if (config->external_locators && !prefix_list_lookup(AFI_IP6, config->external_locators))
		add(problems, "unknownPrefixList", "Define it with 'ipv6 prefix-list'.",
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

static void check_locators(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct ospf6_own_locator *locator;

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator) {
		if (!ospf6_own_locator_is_defined(locator))
			add(problems, "unknownLocator",
			    "Define it, with a prefix, under 'segment-routing', 'srv6', 'locators'.",
			    "zebra does not know locator %s", locator->config.name);
		else if (ospf6_srv6_locator_at(sr, &locator->prefix) != locator)
			add(problems, "locatorConflict", "Give each locator a prefix of its own.",
			    "Locator %s has the prefix of another of ours", locator->config.name);
		else if (locator->config.external && has_only_stub_areas(sr->ospf6))
			add(problems, "externalInStub", "Remove 'external', or make the area an NSSA.",
			    "Locator %s is not advertised: no external enters a stub area",
			    locator->config.name);
		else if (ospf6_own_locator_is_compressed(locator) && !sr->config.hardware &&
			 CHECK_FLAG(locator->zebra_flags, SRV6_LOCATOR_PSP))
			add(problems, "flavorUnsupported",
			    "Remove 'flavor psp', or configure 'data-plane hardware'.",
			    "Linux has no PSP for uSIDs, so the SIDs of locator %s go without",
			    locator->config.name);
	}
}

static void check_algorithms(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	const char *remedy =
		"See 'show ipv6 ospf6 flex-algo'. It needs 'flex-algo' here, and a definition.";
	struct ospf6_own_locator *locator;

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator)
		if (!ospf6_sr_runs_algorithm(sr, NULL, locator->config.algorithm))
			add(problems, "algorithmInactive", remedy,
			    "Locator %s is not advertised: we take no part in algorithm %u",
			    locator->config.name, locator->config.algorithm);
	if (!ospf6_sr_runs_algorithm(sr, NULL, sr->config.external_algorithm))
		add(problems, "algorithmInactive", remedy,
		    "The external locators are not advertised: we take no part in algorithm %u",
		    sr->config.external_algorithm);

	for (size_t i = 0; i < sr->config.flex_algo_count; i++) {
		struct ospf6_flex_algo_config *config = &sr->config.flex_algos[i];
		struct ospf6_own_definition own;
		const char *color = ospf6_flex_own_definition(config, &own);

		if (color && config->advertise)
			add(problems, "unknownAffinity", "Define it with 'affinity-map'.",
			    "Our definition of algorithm %u is not advertised: %s is unknown",
			    config->definition.algorithm, color);
	}
}

static void check_sids(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct ospf6_local_sid *sid;

	for (size_t i = 0; i < sr->config.sid_count; i++)
		if (!ospf6_srv6_locator_of(sr, &sr->config.sids[i].value))
			add(problems, "sidOutsideLocator", "Choose a value from one of the locators.",
			    "SID %pI6 is in none of this instance's locators",
			    &sr->config.sids[i].value);

	frr_each (ospf6_local_sids, &sr->sids->all, sid) {
		char value[INET6_ADDRSTRLEN + 1] = "";

		if (!ospf6_sid_state_problem(sid->state))
			continue;
		if (!IN6_IS_ADDR_UNSPECIFIED(&sid->sid.value))
			snprintfrr(value, sizeof(value), " %pI6", &sid->sid.value);
		add(problems, "sidNotInstalled", ospf6_sid_state_remedy(sid->state),
		    "%s SID%s of locator %s is not installed: %s", sid->behavior->name, value,
		    sid->locator->config.name, ospf6_sid_state_problem(sid->state));
	}
}

/* A function that is also a node number captures containers (RFC 9800 section 5). */
static void check_csids(struct ospf6_sr *sr, struct ospf6_problems *problems)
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
			add(problems, "csidOverlap",
			    "Keep node numbers apart from functions, as 'format usid-f3216' does.",
			    "%s SID %pI6 also reads as a container that goes on to locator %pFX",
			    sid->behavior->name, &sid->sid.value, &next);
	}
}

void ospf6_check_srv6(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	check_settings(sr, problems);
	check_locators(sr, problems);
	check_algorithms(sr, problems);
	check_sids(sr, problems);
	check_csids(sr, problems);
}
