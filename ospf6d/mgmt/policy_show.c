// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "show ipv6 ospf6 segment-routing srv6 policy": each policy's state, its reason and its history.
 */

#include <zebra.h>

#include "ospf6d/core/history.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/policy_describe.h"
#include "ospf6d/mgmt/rows.h"
#include "ospf6d/mgmt/views.h"
#include "ospf6d/sid/srv6_forward.h"

#include "ospf6d/mgmt/policy_show_clippy.c"

/* clang-format off */
static const struct ospf6_column policy_columns[] = {
	{ "Color", "color" },
	{ "Endpoint", "endpoint" },
	{ "Origin", "origin" },
	{ "State", "state" },
	{ "Routes", "routes.total" },
	{ "Preference", "preference" },
	{ "Cost", "cost" },
	{ "Binding SID", "bindingSid.sid" },
	{ "Segments", "segments" },
	{ "Reason", "explanation" },
	{},
};
/* clang-format on */

static const char *state_of(const struct ospf6_policy *policy)
{
	if (policy->lists)
		return "up";
	if (!policy->is_sent)
		return policy->origin == OSPF6_POLICY_UNDEFINED ? "undefined" : "pending";
	return policy->sent_drops ? "dropping" : "down";
}

static void add_routes(json_object *json, const struct ospf6_policy *policy)
{
	json = ospf6_json_object(json, "routes");
	json_object_int_add(json, "total", ospf6_policy_routes(policy));
	json_object_int_add(json, "withServiceSid", policy->use.routes[SRV6_PAYLOAD_SERVICE]);
	json_object_int_add(json, "ipv6", policy->use.routes[SRV6_PAYLOAD_IPV6]);
	json_object_int_add(json, "ipv4", policy->use.routes[SRV6_PAYLOAD_IPV4]);
}

static void add_binding(struct ospf6_sr *sr, json_object *json, const struct ospf6_policy *policy)
{
	const struct ospf6_local_sid *sid = ospf6_binding_sid(sr, &policy->binding);
	const struct in6_addr *value = sid ? &sid->sid.value : &policy->binding.value;

	json = ospf6_json_object(json, "bindingSid");
	if (!IN6_IS_ADDR_UNSPECIFIED(value))
		json_object_string_addf(json, "sid", "%pI6", value);
	json_object_string_add(json, "state", sid ? ospf6_sid_state_name(sid->state) : "no-locator");
}

static void add_lists(struct ospf6_sr *sr, json_object *json,
		      const struct ospf6_candidate_path *candidate)
{
	size_t count = MAX(darr_len(candidate->lists), darr_len(candidate->answers));
	json_object *rows = ospf6_json_array(json, "segmentLists");

	for (size_t i = 0; i < count; i++) {
		const struct ospf6_explicit_list *list = candidate->lists ? &candidate->lists[i]
									  : NULL;
		json_object *row = ospf6_json_row(rows), *sids = ospf6_json_array(row, "sids");
		const struct ospf6_explicit_answer *answer;

		json_object_int_add(row, "weight", list ? list->weight : 1);
		for (size_t j = 0; list && j < list->sid_count; j++)
			json_array_string_addf(sids, "%pI6", &list->sids[j]);
		if (i >= darr_len(candidate->answers))
			continue;

		answer = &candidate->answers[i];
		json_object_boolean_add(row, "valid", !answer->verdict.kind);
		ospf6_describe_verdict(row, &answer->verdict);
		if (answer->unconfirmed)
			json_object_int_add(row, "unconfirmedSids", answer->unconfirmed);
		if (!answer->verdict.kind)
			ospf6_describe_stacks(row, sr, &answer->stacks);
	}
}

static void add_candidate(struct ospf6_sr *sr, json_object *row, const struct ospf6_policy *policy,
			  const struct ospf6_candidate_path *candidate)
{
	const char *state = "pending";

	if (candidate->is_evaluated)
		state = candidate->verdict.kind ? "invalid" : "active";
	else if (policy->lists && policy->preference > candidate->preference)
		state = "not-preferred";

	json_object_int_add(row, "preference", candidate->preference);
	json_object_string_add(row, "type", candidate->lists ? "explicit" : "dynamic");
	ospf6_describe_constraints(row, &candidate->constraints);
	json_object_string_add(row, "state", state);
	if (candidate->is_evaluated)
		ospf6_describe_verdict(row, &candidate->verdict);
	add_lists(sr, row, candidate);
}

static void add_history(json_object *json, const struct ospf6_policy *policy)
{
	json_object *rows = ospf6_json_array(json, "history");
	uint64_t count = policy->event_count;

	for (uint64_t i = count - MIN(count, (uint64_t)OSPF6_POLICY_EVENTS); i < count; i++) {
		const struct ospf6_policy_event *event = &policy->events[i % OSPF6_POLICY_EVENTS];
		json_object *row = ospf6_json_row(rows);

		ospf6_history_describe_time(row, &event->time);
		json_object_string_add(row, "text", event->text);
	}
}

static void add_policy(struct ospf6_sr *sr, json_object *row, const struct ospf6_policy *policy)
{
	const struct ospf6_candidate_path *candidate;
	json_object *candidates;

	json_object_int_add(row, "color", policy->config.key.color);
	json_object_string_addf(row, "endpoint", "%pI6", &policy->config.key.endpoint);
	json_object_string_add(row, "state", state_of(policy));
	add_routes(row, policy);
	if (policy->origin == OSPF6_POLICY_UNDEFINED) {
		json_object_string_add(row, "reason", "notConfigured");
		json_object_string_add(row, "explanation",
				       "no policy and no on-demand color is configured for these routes");
		return;
	}

	json_object_string_add(row, "origin",
			       policy->origin == OSPF6_POLICY_CONFIGURED ? "configured" : "on-demand");
	if (policy->router)
		json_object_string_addf(row, "router", "%pI4", &policy->router);
	ospf6_describe_verdict(row, &policy->verdict);
	if (policy->lists) {
		json_object_int_add(row, "preference", policy->preference);
		if (policy->cost != PATH_COST_INFINITE)
			json_object_int_add(row, "cost", (int64_t)policy->cost);
		ospf6_describe_segments(row, "segments", &policy->lists[0]);
	}
	json_object_boolean_add(row, "dropUponInvalid", policy->config.drops);
	if (policy->config.has_binding)
		add_binding(sr, row, policy);

	candidates = ospf6_json_array(row, "candidatePaths");
	darr_foreach_p (policy->config.candidates, candidate)
		add_candidate(sr, ospf6_json_row(candidates), policy, candidate);
	add_history(row, policy);
}

/* The place has the last color as its number, and the last endpoint as its prefix. */
bool ospf6_view_policies(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	const struct ospf6_filter *filter = &walk->filter;
	struct ospf6_place *place = &walk->place;
	struct srv6_policy_key last = { place->started ? place->number : filter->color,
					place->prefix.prefix };
	struct ospf6_policy *policy = ospf6_policy_from(sr, last);

	if (policy && !srv6_policy_key_compare(&policy->config.key, &last))
		policy = ospf6_policy_set_next(&sr->policies->all, policy);
	if (!policy || (filter->color && policy->config.key.color != filter->color))
		return false;

	place->started = true;
	place->number = policy->config.key.color;
	place->prefix.prefix = policy->config.key.endpoint;
	if (ospf6_filter_sid(filter, &policy->config.key.endpoint))
		add_policy(sr, ospf6_json_row(rows), policy);
	return true;
}

static void write_detail(struct vty *vty, json_object *row)
{
	json_object *history = ospf6_json_get(row, "history");

	for (size_t i = 0; history && i < json_object_array_length(history); i++)
		json_object_object_del(json_object_array_get_idx(history, i), "epochMsec");
	ospf6_output_tree(vty, row, 1);
	vty_out(vty, "\n");
}

struct request {
	struct ospf6_walk start;
	bool in_detail;
};

static void show_policies(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *arg)
{
	static const struct ospf6_list lists[] = {
		{ "policies", ospf6_view_policies, policy_columns },
		{ "policies", ospf6_view_policies, .write_row = write_detail },
	};
	const struct request *request = arg;

	if (!ospf6_sr_show_is_enabled(vty, json, ospf6->sr && ospf6->sr->config.srv6, "SRv6", "srv6"))
		return;

	if (!json)
		vty_out(vty, "SR Policies:\n");
	ospf6_show_instance_list(vty, ospf6, json, &lists[request->in_detail], &request->start);
}

DEFPY (show_ospf6_srv6_policy,
       show_ospf6_srv6_policy_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] segment-routing srv6 policy [{color (1-4294967295)|endpoint X:X::X:X}] [detail$detail] [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       SR_STR
       OSPF6_SRV6_STR
       "SR Policies\n"
       "Only those of one color\n"
       "Color\n"
       "Only those to one endpoint\n"
       "Its address\n"
       "With their candidate paths and their history\n"
       JSON_STR)
{
	struct prefix_ipv6 host = { AF_INET6, IPV6_MAX_BITLEN, endpoint };
	struct request request = { .in_detail = detail };

	request.start.filter = ospf6_filter_of(NULL, endpoint_str ? &host : NULL, -1);
	request.start.filter.color = color;
	return ospf6_sr_show_instances(vty, vrf, json, show_policies, &request);
}

void ospf6_policy_show_init(void)
{
	install_element(VIEW_NODE, &show_ospf6_srv6_policy_cmd);
}
