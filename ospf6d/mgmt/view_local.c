// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Views of this router: its settings, locators, SIDs, counters and problems.
 */

#include <zebra.h>

#include "ospf6d/core/counters.h"
#include "ospf6d/mgmt/describe.h"
#include "ospf6d/mgmt/stream.h"
#include "ospf6d/mgmt/views.h"
#include "ospf6d/origin/originate.h"
#include "ospf6d/problem/checks.h"
#include "ospf6d/sid/oam.h"
#include "ospf6d/sid/srv6_forward.h"
#include "ospf6d/sid/srv6_traffic.h"

void ospf6_view_settings(struct ospf6_sr *sr, json_object *json)
{
	struct interface *ifp = if_lookup_by_index(sr->srv6->sid_ifindex, sr->ospf6->vrf_id);
	struct ospf6_msd msd = ospf6_ri_lsa_node_msd(sr);

	json_object_string_add(json, "vrf", sr->ospf6->name);
	json_object_string_addf(json, "routerId", "%pI4", &sr->ospf6->router_id);
	json_object_string_add(json, "dataPlane", sr->config.hardware ? "hardware" : "linux");
	if (sr->srv6->sid_ifindex && ifp)
		json_object_string_add(json, "sidInterface", ifp->name);
	json_object_boolean_add(json, "advertiseUninstalledSids", sr->config.advertise_uninstalled);
	json_object_boolean_add(json, "oFlag", sr->config.o_flag);
	if (ospf6_sr_is_frozen(sr) || sr->ospf6->gr_info.finishing_restart)
		json_object_boolean_add(json, "restarting", true);
	ospf6_describe_msd(json, &msd);
}

bool ospf6_view_own_locators(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_own_locator *locator;

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator) {
		json_object *row = ospf6_json_row(rows);
		bool defined = ospf6_own_locator_is_defined(locator);

		json_object_string_add(row, "name", locator->config.name);
		json_object_string_add(row, "state", defined ? "active" : "unknown");
		json_object_int_add(row, "algorithm", locator->config.algorithm);
		json_object_int_add(row, "metric", locator->config.metric);
		json_object_boolean_add(row, "anycast", locator->config.anycast);
		json_object_boolean_add(row, "external", locator->config.external);
		if (!defined)
			continue;
		json_object_string_addf(row, "prefix", "%pFX", &locator->prefix);
		json_object_boolean_add(row, "compressed",
					ospf6_own_locator_is_compressed(locator));
	}
	return false;
}

static void add_traffic(struct ospf6_sr *sr, json_object *row, struct ospf6_local_sid *sid)
{
	struct ospf6_traffic traffic;

	if (!ospf6_sid_traffic(sr, sid, &traffic))
		return;

	row = ospf6_json_object(row, "traffic");
	json_object_int_add(row, "packets", (int64_t)traffic.packets);
	json_object_int_add(row, "bytes", (int64_t)traffic.bytes);
	json_object_int_add(row, "errors", (int64_t)traffic.errors);
	json_object_int_add(row, "probes", (int64_t)sid->probes);
}

static void add_local_sid(struct ospf6_sr *sr, json_object *rows, struct ospf6_local_sid *sid)
{
	json_object *row = ospf6_json_row(rows), *adjacencies;

	ospf6_describe_sid(row, &sid->sid);
	json_object_string_add(row, "locator", sid->locator->config.name);
	json_object_int_add(row, "algorithm", sid->locator->config.algorithm);
	json_object_boolean_add(row, "configured", sid->configured);
	json_object_string_add(row, "state", ospf6_sid_state_name(sid->state));
	json_object_boolean_add(row, "advertised", sid->advertised);
	if (sid->policy.color) {
		json_object_string_add(row, "behavior", sid->behavior->name);
		json_object_int_add(row, "color", sid->policy.color);
		json_object_string_addf(row, "endpoint", "%pI6", &sid->policy.endpoint);
	}
	if (sid->protection.held)
		json_object_boolean_add(row, "held", true);
	if (sid->config.vrf[0])
		json_object_string_add(row, "vrf", sid->config.vrf);
	if (!IS_IPADDR_NONE(&sid->config.nexthop))
		json_object_string_addf(row, "nexthop", "%pIA", &sid->config.nexthop);
	add_traffic(sr, row, sid);

	adjacencies = ospf6_json_array(row, "adjacencies");
	for (size_t i = 0; i < darr_len(sid->adjacencies); i++) {
		json_object *adjacency = ospf6_json_row(adjacencies);

		json_object_string_addf(adjacency, "neighbor", "%pI4",
					&sid->adjacencies[i].neighbor);
		json_object_string_add(adjacency, "interface",
				       ifindex2ifname(sid->adjacencies[i].nexthop.ifindex,
						      sr->ospf6->vrf_id));
	}
}

bool ospf6_view_local_sids(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	const struct ospf6_filter *filter = &walk->filter;
	struct ospf6_local_sid *sid = NULL;

	if (ospf6_filter_router(filter, sr->ospf6->router_id))
		sid = ospf6_walk_local_sid(sr, walk);
	if (sid && ospf6_filter_sid(filter, &sid->sid.value) &&
	    ospf6_filter_algorithm(filter, sid->locator->config.algorithm))
		add_local_sid(sr, rows, sid);
	return sid;
}

bool ospf6_view_resting_sids(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	const struct srv6_sid_ctx *context;
	struct ospf6_lease *lease = NULL;
	json_object *row;

	if (ospf6_filter_router(&walk->filter, sr->ospf6->router_id) && !walk->filter.by_algorithm)
		lease = ospf6_walk_lease(sr, walk);
	if (!lease || !ospf6_resting_leases_anywhere(lease) || !lease->reserved ||
	    !ospf6_filter_sid(&walk->filter, &lease->value))
		return lease;

	row = ospf6_json_row(rows);
	json_object_string_addf(row, "sid", "%pI6", &lease->value);
	json_object_int_add(row, "secondsLeft", MAX(ospf6_lease_msec_left(sr, lease), 0) / 1000);

	context = &lease->key.context;
	if (context->behavior == ZEBRA_SEG6_LOCAL_ACTION_END_X) {
		json_object_string_addf(row, "neighbor", "%pI4", &context->nh4);
		json_object_string_add(row, "interface",
				       ifindex2ifname(context->ifindex, sr->ospf6->vrf_id));
	}
	return true;
}

void ospf6_view_oam(struct ospf6_sr *sr, json_object *json)
{
	struct ospf6_oam_counters counters = sr->oam ? sr->oam->counters
						     : (struct ospf6_oam_counters){};

	json = ospf6_json_object(json, "probes");
	json_object_int_add(json, "answered", (int64_t)counters.answered);
	json_object_int_add(json, "ignored", (int64_t)counters.ignored);
	json_object_int_add(json, "overRate", (int64_t)counters.over_rate);
}

void ospf6_view_stats(struct ospf6_sr *sr, json_object *json)
{
	json = ospf6_json_object(json, "computed");
	json_object_int_add(json, "wholeSearches", (int64_t)sr->stats.whole_searches);
	json_object_int_add(json, "partialSearches", (int64_t)sr->stats.partial_searches);
	json_object_int_add(json, "borderRouters", (int64_t)sr->stats.border_routers);
	json_object_int_add(json, "prefixes", (int64_t)sr->stats.prefixes);
	json_object_int_add(json, "locators", (int64_t)sr->stats.locators);
	json_object_int_add(json, "summaries", (int64_t)sr->stats.summaries);
	json_object_int_add(json, "relayedLocators", (int64_t)sr->stats.relayed_locators);
	json_object_int_add(json, "policies", (int64_t)sr->stats.policies);
}

void ospf6_view_counters(struct ospf6_sr *sr, json_object *json)
{
	json = ospf6_json_object(json, "counters");
	for (int fault = OSPF6_FAULT_NONE + 1; fault < OSPF6_FAULT_COUNT; fault++)
		json_object_int_add(json, ospf6_fault_key(fault),
				    (int64_t)ospf6_sr_counter(sr, fault));
}

static void add_problem(json_object *rows, const char *kind, const char *text, const char *remedy)
{
	json_object *row = ospf6_json_row(rows);

	json_object_string_add(row, "kind", kind);
	json_object_string_add(row, "problem", text);
	json_object_string_add(row, "remedy", remedy);
}

void ospf6_add_problem_rows(struct ospf6_problems *problems, json_object *rows)
{
	struct ospf6_problem *problem;
	char text[96];

	frr_each (ospf6_problem_list, &problems->list, problem)
		add_problem(rows, problem->kind, problem->text, problem->remedy);
	for (size_t i = 0; i < problems->kind_count; i++) {
		if (!problems->kinds[i].overflows)
			continue;
		snprintf(text, sizeof(text), "There are more problems of the kind %s",
			 problems->kinds[i].name);
		add_problem(rows, "notListed", text, "Mend those that are listed, and look again.");
	}
}

static void free_problems(void *problems)
{
	ospf6_problems_fini(problems);
	XFREE(MTYPE_OSPF6_SHOW, problems);
}

/* Each step runs one check, and the last adds the rows. */
static bool add_problems(struct ospf6_sr *sr, struct ospf6_walk *walk,
			 unsigned int scope, json_object *rows)
{
	struct ospf6_problems *problems = walk->held;

	if (!problems) {
		problems = XMALLOC(MTYPE_OSPF6_SHOW, sizeof(*problems));
		ospf6_problems_init(problems, scope);
		walk->held = problems;
		walk->release = free_problems;
	}
	if (ospf6_problems_advance(sr, problems))
		return true;

	ospf6_add_problem_rows(problems, rows);
	return false;
}

bool ospf6_view_problems(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	return add_problems(sr, walk, OSPF6_PROBLEMS_SRV6, rows);
}

bool ospf6_view_mpls_problems(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	return add_problems(sr, walk, OSPF6_PROBLEMS_MPLS, rows);
}

bool ospf6_view_all_problems(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	return add_problems(sr, walk, ospf6_problem_scope_of(sr), rows);
}
