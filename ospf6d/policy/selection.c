// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Evaluating a policy's candidate paths, and choosing the active one.
 */

#include <zebra.h>

#include "lib/sbuf.h"

#include "ospf6d/db/topology.h"
#include "ospf6d/policy/selection.h"
#include "ospf6d/policy/steering.h"

/*
 * The LSAs of one event do not come at once: a link's SID follows the link, and goes before the
 * SPF run that drops it. A path is not given up for such a gap, which lasts at most so long.
 */
#define SIDS_HOLD_MSEC 2000
#define SPF_HOLD_MSEC  10000
#define HELD_RETRY_MSEC 250

/* Over all the topologies that are kept, some 50 MB. Further ones are built for each search. */
#define NODES_KEPT 1280000

static struct ospf6_shared_topology *share_topology(struct ospf6_sr *sr, struct ospf6_area *area,
						    const struct ospf6_link_constraints *links)
{
	struct ospf6_shared_topology **all = sr->policies->topologies, *shared;

	for (size_t i = 0; i < darr_len(all); i++)
		if (all[i]->topology.area == area && all[i]->topology.root == sr->ospf6->router_id &&
		    !memcmp(&all[i]->topology.links, links, sizeof(*links)))
			return all[i];

	shared = XCALLOC(MTYPE_OSPF6_POLICY, sizeof(*shared));
	shared->topology.area = area;
	shared->topology.root = sr->ospf6->router_id;
	shared->topology.links = *links;
	ospf6_topology_users_init(&shared->users);
	darr_push(sr->policies->topologies, shared);
	return shared;
}

static void limit_topologies(struct ospf6_policies *policies, struct ospf6_shared_topology *shared)
{
	size_t kept = NODES_KEPT / ospf6_sr_topology_graph(shared->topology.area)->node_count;

	for (size_t i = kept; i < darr_len(policies->topologies); i++)
		if (policies->topologies[i] == shared)
			ospf6_pruned_topology_clear(&shared->topology);
}

static void check_lists(struct ospf6_sr *sr, struct ospf6_policy *policy,
			struct ospf6_candidate_path *candidate)
{
	struct ospf6_endpoint endpoint = {};
	const struct ospf6_explicit_list *list;
	bool is_valid = false;

	ospf6_endpoint_of_address(sr, &policy->config.key.endpoint, &policy->use.service_sid,
				  &endpoint, &candidate->verdict);
	policy->router = endpoint.router;
	policy->is_elsewhere = !endpoint.area;
	policy->awaits_locators |= !endpoint.area;
	candidate->cost = PATH_COST_INFINITE;

	darr_foreach_p (candidate->lists, list) {
		struct ospf6_explicit_answer *answer = darr_append(candidate->answers);

		ospf6_explicit_check(sr, list, &endpoint, answer);
		for (size_t i = 0; i < darr_len(answer->basis); i++)
			ospf6_policy_watch(sr, policy, &answer->basis[i]);
		darr_free(answer->basis);
		if (!answer->verdict.kind && policy->use.routes[SRV6_PAYLOAD_SERVICE] &&
		    !answer->stacks.stacks[SRV6_PAYLOAD_SERVICE].is_usable)
			ospf6_verdict_set(&answer->verdict, OSPF6_VERDICT_TOO_LONG,
					  "no service SID can follow the list, for its last SID or for a router's MSD");
		is_valid = is_valid || !answer->verdict.kind;
	}
	candidate->verdict = is_valid ? (struct ospf6_verdict){} : candidate->answers[0].verdict;
}

static void take_answer(struct ospf6_sr *sr, struct ospf6_policy *policy,
			struct ospf6_candidate_path *candidate)
{
	struct ospf6_path_answer *answer = &sr->policies->job.answer;

	policy->router = answer->endpoint.router;
	policy->is_elsewhere = !answer->endpoint.area;
	candidate->verdict = answer->verdict;
	candidate->cost = answer->list.cost;
	if (!answer->verdict.kind) {
		answer->stacks.weight = 1;
		memcpy(&darr_appendz(candidate->answers)->stacks, &answer->stacks,
		       sizeof(answer->stacks));
	}

	if (candidate->shared) {
		candidate->footprint = answer->list.footprint;
		memset(&answer->list.footprint, 0, sizeof(answer->list.footprint));
		path_footprint_merge(&candidate->shared->footprint, &candidate->footprint);
		limit_topologies(sr->policies, candidate->shared);
	} else if (answer->list.sids) {
		ospf6_policy_watch(sr, policy, &answer->list.sids[0].value);
	} else {
		policy->awaits_locators = true;
	}
	ospf6_path_job_fini(&sr->policies->job);
}

/* False once the candidate is evaluated. */
static bool compute_path(struct ospf6_sr *sr, struct ospf6_policy *policy,
			 struct ospf6_candidate_path *candidate)
{
	struct ospf6_path_job *job = &sr->policies->job;

	if (!job->topology) {
		job->request = (struct ospf6_path_request){
			.from = sr->ospf6->router_id,
			.address = policy->config.key.endpoint,
			.service_sid = policy->use.service_sid,
			.needs_service = policy->use.routes[SRV6_PAYLOAD_SERVICE],
			.constraints = candidate->constraints,
		};
		if (ospf6_path_job_begin(sr, job)) {
			candidate->policy = policy;
			candidate->shared = share_topology(sr, job->answer.endpoint.area,
							   &candidate->constraints.links);
			ospf6_topology_users_add_tail(&candidate->shared->users, candidate);
			job->topology = &candidate->shared->topology;
			job->cache = &sr->policies->cache;
		}
	}
	if (job->topology && ospf6_path_job_advance(sr, job))
		return true;

	take_answer(sr, policy, candidate);
	return false;
}

static void retry_held(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);
	struct ospf6_policy *policy;

	frr_each (ospf6_policy_set, &sr->policies->all, policy)
		if (policy->held_since)
			ospf6_policy_outdate(sr, policy);
	ospf6_policies_schedule(sr, 0);
}

/* Whether the active candidate, which is no longer valid, keeps its lists for now */
static bool holds(struct ospf6_sr *sr, struct ospf6_policy *policy,
		  const struct ospf6_candidate_path *candidate)
{
	struct timeval now;
	int64_t msec, limit = 0;

	if (!policy->lists || policy->preference != candidate->preference)
		return false;

	monotime(&now);
	msec = (int64_t)now.tv_sec * 1000 + now.tv_usec / 1000;
	if (sr->ospf6->t_spf_calc || sr->t_algos)
		limit = SPF_HOLD_MSEC;
	else if (candidate->verdict.kind == OSPF6_VERDICT_NO_SIDS)
		limit = SIDS_HOLD_MSEC;
	if (!policy->held_since)
		policy->held_since = msec;
	if (msec - policy->held_since >= limit)
		return false;

	event_add_timer_msec(master, retry_held, sr, HELD_RETRY_MSEC, &sr->policies->t_held);
	return true;
}

static void describe_list(struct sbuf *text, const struct srv6_policy_list *list)
{
	const struct srv6_policy_stack *stack = ospf6_first_stack(list);
	char segment[INET6_ADDRSTRLEN];

	for (size_t i = 0; i < stack->count; i++)
		sbuf_push(text, 0, " %s",
			  inet_ntop(AF_INET6, &stack->segments[i], segment, sizeof(segment)));
}

static void record(struct ospf6_sr *sr, struct ospf6_policy *policy,
		   const struct ospf6_candidate_path *active)
{
	const struct ospf6_candidate_path *first = policy->config.candidates;
	struct sbuf text;

	sbuf_init(&text, NULL, 0);
	if (!active)
		sbuf_push(&text, 0, "down, and %s: %s",
			  policy->config.drops ? "drops" : "takes the shortest path",
			  policy->verdict.text);
	for (size_t i = 0; i < darr_len(policy->lists); i++) {
		if (i)
			sbuf_push(&text, 0, ", and");
		else
			sbuf_push(&text, 0, "up on preference %u, by", policy->preference);
		describe_list(&text, &policy->lists[i]);
	}
	if (active && active != first)
		sbuf_push(&text, 0, "; preference %u is invalid: %s", first->preference,
			  first->verdict.text);
	ospf6_policy_record(sr, policy, sbuf_buf(&text));
	sbuf_free(&text);
}

static struct ospf6_verdict verdict_of(const struct ospf6_policy *policy,
				       const struct ospf6_candidate_path *active)
{
	struct ospf6_verdict verdict = {};

	if (!active && policy->config.candidates)
		verdict = policy->config.candidates[0].verdict;
	else if (!active)
		ospf6_verdict_set(&verdict, OSPF6_VERDICT_NO_CANDIDATE, "it has no candidate path");
	return verdict;
}

/* "active" is NULL if no candidate is valid. */
static void conclude(struct ospf6_sr *sr, struct ospf6_policy *policy,
		     const struct ospf6_candidate_path *active)
{
	struct ospf6_verdict verdict = verdict_of(policy, active);
	uint32_t preference = active ? active->preference : 0;
	struct srv6_policy_list *lists = NULL;
	bool differs, is_news;

	for (size_t i = 0; active && i < darr_len(active->answers); i++)
		if (!active->answers[i].verdict.kind)
			memcpy(darr_append(lists), &active->answers[i].stacks, sizeof(*lists));
	differs = !policy->is_sent || policy->sent_drops != policy->config.drops ||
		  darr_len(lists) != darr_len(policy->lists) ||
		  /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): they start from zeros */
		  (lists && memcmp(lists, policy->lists, darr_len(lists) * sizeof(*lists)) != 0);
	is_news = differs || preference != policy->preference ||
		  !strmatch(verdict.text, policy->verdict.text);

	darr_free(policy->lists);
	policy->lists = lists;
	policy->verdict = verdict;
	policy->preference = preference;
	policy->cost = active ? active->cost : PATH_COST_INFINITE;
	policy->held_since = 0;
	if (differs)
		ospf6_steering_send(sr, policy);
	if (is_news)
		record(sr, policy, active);
	sr->policies->current = NULL;
}

void ospf6_selection_begin(struct ospf6_sr *sr, struct ospf6_policy *policy)
{
	ospf6_policy_reset(sr, policy);
	ospf6_policy_watch(sr, policy, &policy->config.key.endpoint);
	ospf6_policy_watch(sr, policy, &policy->use.service_sid);
	sr->policies->current = policy;
	sr->policies->candidate = 0;
	sr->stats.policies++;
}

void ospf6_selection_advance(struct ospf6_sr *sr)
{
	struct ospf6_policies *policies = sr->policies;
	struct ospf6_policy *policy = policies->current;
	struct ospf6_candidate_path *candidate;

	if (policies->candidate == darr_len(policy->config.candidates)) {
		conclude(sr, policy, NULL);
		return;
	}

	candidate = &policy->config.candidates[policies->candidate];
	if (candidate->lists)
		check_lists(sr, policy, candidate);
	else if (compute_path(sr, policy, candidate))
		return;

	candidate->is_evaluated = true;
	if (!candidate->verdict.kind)
		conclude(sr, policy, candidate);
	else if (holds(sr, policy, candidate))
		policies->current = NULL;
	else
		policies->candidate++;
}
