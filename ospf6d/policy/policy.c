// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The table of SR Policies.
 */

#include <zebra.h>

#include "ospf6d/core/history.h"
#include "ospf6d/policy/policy.h"
#include "ospf6d/sid/own_locator.h"

struct ospf6_policy *ospf6_policy_find(struct ospf6_sr *sr, struct srv6_policy_key key)
{
	struct ospf6_policy wanted = { .config.key = key };

	return ospf6_policy_set_find(&sr->policies->all, &wanted);
}

struct ospf6_policy *ospf6_policy_from(struct ospf6_sr *sr, struct srv6_policy_key key)
{
	struct ospf6_policy wanted = { .config.key = key };

	return ospf6_policy_set_find_gteq(&sr->policies->all, &wanted);
}

struct ospf6_policy *ospf6_policy_get(struct ospf6_sr *sr, struct srv6_policy_key key)
{
	struct ospf6_policy *policy = ospf6_policy_find(sr, key);

	if (policy)
		return policy;

	policy = XCALLOC(MTYPE_OSPF6_POLICY, sizeof(*policy));
	policy->config.key = policy->binding.key = key;
	ospf6_verdict_set(&policy->verdict, OSPF6_VERDICT_PENDING, "it has yet to be computed");
	ospf6_policy_set_add(&sr->policies->all, policy);
	return policy;
}

void ospf6_policies_schedule(struct ospf6_sr *sr, long msec)
{
	struct ospf6_policies *policies = sr->policies;

	if (policies->t_job && (long)event_timer_remain_msec(policies->t_job) > msec)
		event_cancel(&policies->t_job);
	event_add_timer_msec(master, policies->run, sr, msec, &policies->t_job);
}

void ospf6_policy_outdate(struct ospf6_sr *sr, struct ospf6_policy *policy)
{
	if (policy->origin != OSPF6_POLICY_UNDEFINED && !ospf6_policy_queue_anywhere(policy))
		ospf6_policy_queue_add_tail(&sr->policies->outdated, policy);
}

void ospf6_policies_interrupt(struct ospf6_sr *sr)
{
	struct ospf6_policies *policies = sr->policies;

	if (!policies->current)
		return;

	/* Half of it has been weighed in a graph that may change now. */
	if (policies->job.topology && !ospf6_pruned_topology_is_built(policies->job.topology))
		ospf6_pruned_topology_clear(policies->job.topology);
	ospf6_path_job_fini(&policies->job);
	ospf6_policy_outdate(sr, policies->current);
	policies->current = NULL;
}

static void reset_candidate(struct ospf6_candidate_path *candidate)
{
	struct ospf6_explicit_answer *answer;

	if (candidate->shared) {
		ospf6_topology_users_del(&candidate->shared->users, candidate);
		candidate->shared->has_old_footprints = true;
	}
	candidate->shared = NULL;
	candidate->is_evaluated = false;
	path_footprint_fini(&candidate->footprint);
	darr_foreach_p (candidate->answers, answer)
		darr_free(answer->basis);
	darr_free(candidate->answers);
}

void ospf6_policy_reset(struct ospf6_sr *sr, struct ospf6_policy *policy)
{
	struct ospf6_candidate_path *candidate;

	darr_foreach_p (policy->config.candidates, candidate)
		reset_candidate(candidate);
	for (size_t i = 0; i < darr_len(policy->watches); i++) {
		ospf6_policy_watches_del(&sr->policies->watches, policy->watches[i]);
		XFREE(MTYPE_OSPF6_POLICY, policy->watches[i]);
	}
	darr_free(policy->watches);
	policy->awaits_locators = false;
}

void ospf6_policy_watch(struct ospf6_sr *sr, struct ospf6_policy *policy,
			const struct in6_addr *address)
{
	struct ospf6_policy_watch wanted = { .address = *address, .policy = policy }, *watch;

	if (IN6_IS_ADDR_UNSPECIFIED(address) ||
	    ospf6_policy_watches_find(&sr->policies->watches, &wanted))
		return;

	watch = XMALLOC(MTYPE_OSPF6_POLICY, sizeof(*watch));
	*watch = wanted;
	ospf6_policy_watches_add(&sr->policies->watches, watch);
	darr_push(policy->watches, watch);
}

void ospf6_policy_config_copy(struct ospf6_policy_config *copy,
			      const struct ospf6_policy_config *config)
{
	*copy = *config;
	copy->candidates = NULL;
	for (size_t i = 0; i < darr_len(config->candidates); i++)
		darr_push(copy->candidates, config->candidates[i]);
}

void ospf6_policy_config_fini(struct ospf6_policy_config *config)
{
	struct ospf6_candidate_path *candidate;

	darr_foreach_p (config->candidates, candidate)
		darr_free(candidate->lists);
	darr_free(config->candidates);
}

/* NOLINTBEGIN(bugprone-suspicious-memory-comparison): they start from zeros */
static bool is_same_candidate(const struct ospf6_candidate_path *a,
			      const struct ospf6_candidate_path *b)
{
	return a->preference == b->preference &&
	       !memcmp(&a->constraints, &b->constraints, sizeof(a->constraints)) &&
	       darr_len(a->lists) == darr_len(b->lists) &&
	       (!a->lists || !memcmp(a->lists, b->lists, darr_len(a->lists) * sizeof(*a->lists)));
}
/* NOLINTEND(bugprone-suspicious-memory-comparison) */

static bool is_same_config(const struct ospf6_policy_config *a, const struct ospf6_policy_config *b)
{
	if (a->drops != b->drops || a->has_binding != b->has_binding ||
	    !IPV6_ADDR_SAME(&a->binding_value, &b->binding_value) ||
	    darr_len(a->candidates) != darr_len(b->candidates))
		return false;

	for (size_t i = 0; i < darr_len(a->candidates); i++)
		if (!is_same_candidate(&a->candidates[i], &b->candidates[i]))
			return false;
	return true;
}

static void follow_binding(struct ospf6_sr *sr, struct ospf6_policy *policy,
			   const struct ospf6_policy_config *config)
{
	if (policy->config.has_binding == config->has_binding &&
	    IPV6_ADDR_SAME(&policy->binding.value, &config->binding_value))
		return;

	if (policy->config.has_binding)
		ospf6_bindings_del(&sr->srv6->bindings, &policy->binding);
	policy->binding.value = config->binding_value;
	if (config->has_binding)
		ospf6_bindings_add(&sr->srv6->bindings, &policy->binding);
	ospf6_sr_schedule(sr, OSPF6_SR_SIDS);
}

void ospf6_policy_reconfigure(struct ospf6_sr *sr, struct ospf6_policy *policy,
			      struct ospf6_policy_config *config)
{
	if (is_same_config(&policy->config, config)) {
		ospf6_policy_config_fini(config);
		return;
	}

	if (sr->policies->current == policy)
		ospf6_policies_interrupt(sr);
	ospf6_policy_reset(sr, policy);
	follow_binding(sr, policy, config);
	config->key = policy->config.key;
	ospf6_policy_config_fini(&policy->config);
	policy->config = *config;
	policy->held_since = 0;
	ospf6_policy_outdate(sr, policy);
}

void ospf6_policy_delete(struct ospf6_sr *sr, struct ospf6_policy *policy)
{
	struct ospf6_policy_config nothing = {};

	if (sr->policies->current == policy)
		ospf6_policies_interrupt(sr);
	ospf6_policy_reconfigure(sr, policy, &nothing);
	ospf6_policy_reset(sr, policy);
	if (ospf6_policy_queue_anywhere(policy))
		ospf6_policy_queue_del(&sr->policies->outdated, policy);
	ospf6_policy_set_del(&sr->policies->all, policy);
	for (size_t i = 0; i < OSPF6_POLICY_EVENTS; i++)
		XFREE(MTYPE_OSPF6_POLICY, policy->events[i].text);
	darr_free(policy->lists);
	XFREE(MTYPE_OSPF6_POLICY, policy);
}

void ospf6_policy_record(struct ospf6_sr *sr, struct ospf6_policy *policy, const char *text)
{
	struct ospf6_policy_event *event = &policy->events[policy->event_count++ %
							   OSPF6_POLICY_EVENTS];
	const struct srv6_policy_key *key = &policy->config.key;
	json_object *entry = ospf6_history_log(sr, OSPF6_HISTORY_POLICY, "color %u to %pI6: %s",
					       key->color, &key->endpoint, text);

	json_object_int_add(entry, "color", key->color);
	json_object_string_addf(entry, "endpoint", "%pI6", &key->endpoint);
	XFREE(MTYPE_OSPF6_POLICY, event->text);
	event->text = XSTRDUP(MTYPE_OSPF6_POLICY, text);
	gettimeofday(&event->time, NULL);
}

bool ospf6_policy_carries(const struct ospf6_policy *policy, enum srv6_payload payload)
{
	for (size_t i = 0; i < darr_len(policy->lists); i++)
		if (policy->lists[i].stacks[payload].is_usable)
			return true;
	return false;
}
