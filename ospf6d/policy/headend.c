// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which SR Policies exist: the configured ones, and those that routes ask for.
 */

#include <zebra.h>

#include "ospf6d/core/slice.h"
#include "ospf6d/fib/zapi.h"
#include "ospf6d/policy/headend.h"
#include "ospf6d/policy/job.h"
#include "ospf6d/policy/steering.h"

/* An on-demand policy outlasts its routes, so that it is there when a BGP session comes back. */
#define UNUSED_SECONDS 60

/* A BGP neighbor chooses the colors and next hops, and must not fill the memory with them. */
#define ON_DEMAND_MAX 16384
/* Those that nothing defines are only kept to be shown, and leave the room to the others. */
#define UNDEFINED_MAX 1024

static struct ospf6_policy_config *template_of(struct ospf6_sr *sr, uint32_t color)
{
	struct ospf6_policy_config *template;

	darr_foreach_p (sr->policies->templates, template)
		if (template->key.color == color)
			return template;
	return NULL;
}

static void withdraw(struct ospf6_sr *sr, struct ospf6_policy *policy)
{
	struct ospf6_policy_config nothing = {};
	bool was_sent = policy->is_sent;

	if (sr->policies->current == policy)
		ospf6_policies_interrupt(sr);
	policy->origin = OSPF6_POLICY_UNDEFINED;
	ospf6_policy_reconfigure(sr, policy, &nothing);
	ospf6_policy_reset(sr, policy);
	if (ospf6_policy_queue_anywhere(policy))
		ospf6_policy_queue_del(&sr->policies->outdated, policy);
	darr_free(policy->lists);
	ospf6_verdict_set(&policy->verdict, OSPF6_VERDICT_PENDING, "it has yet to be computed");
	if (!was_sent)
		return;

	ospf6_steering_send(sr, policy);
	ospf6_policy_record(sr, policy, "removed");
}

/* For one that is not configured. It may be deleted. */
static void follow_demand(struct ospf6_sr *sr, struct ospf6_policy *policy)
{
	const struct ospf6_policy_config *template = template_of(sr, policy->config.key.color);
	bool is_used = ospf6_policy_routes(policy);
	bool lingers = policy->origin == OSPF6_POLICY_ON_DEMAND &&
		       monotime(NULL) - policy->unused_since < UNUSED_SECONDS;
	struct ospf6_policy_config config;

	if (template && (is_used || lingers)) {
		policy->origin = OSPF6_POLICY_ON_DEMAND;
		ospf6_policy_config_copy(&config, template);
		ospf6_policy_reconfigure(sr, policy, &config);
		if (!policy->is_sent)
			ospf6_policy_outdate(sr, policy);
		return;
	}

	withdraw(sr, policy);
	if (is_used)
		return;
	ospf6_policy_delete(sr, policy);
	sr->policies->may_accept |= sr->policies->is_full;
}

/* In slices, since one BGP session or one command can end thousands. */
static void review_demand(struct event *event)
{
	struct ospf6_slice slice = ospf6_slice_begin();
	struct ospf6_sr *sr = EVENT_ARG(event);
	struct ospf6_policies *policies = sr->policies;
	struct ospf6_policy *policy = ospf6_policy_from(sr, policies->reviewed), *next;

	ospf6_sr_zebra_gather();
	for (; policy && !ospf6_slice_is_over(&slice); policy = next) {
		next = ospf6_policy_set_next(&policies->all, policy);
		if (policy->origin != OSPF6_POLICY_CONFIGURED)
			follow_demand(sr, policy);
	}
	ospf6_sr_zebra_send_gathered();
	ospf6_policies_follow(sr);

	policies->reviewed = policy ? policy->config.key : (struct srv6_policy_key){};
	if (policy || ospf6_policy_set_count(&policies->all) > policies->configured_count)
		event_add_timer(master, review_demand, sr, policy ? 0 : UNUSED_SECONDS / 4,
				&policies->t_demand);

	/* zebra does not repeat what we have refused, unless we begin again. */
	if (!policy && policies->has_refused && policies->may_accept) {
		policies->is_full = policies->has_refused = false;
		ospf6_steering_restart(sr);
	}
	policies->may_accept &= !!policy;
}

static void review_demand_now(struct ospf6_sr *sr)
{
	sr->policies->reviewed = (struct srv6_policy_key){};
	event_cancel(&sr->policies->t_demand);
	event_add_timer(master, review_demand, sr, 0, &sr->policies->t_demand);
}

static bool has_room(struct ospf6_sr *sr, uint32_t color)
{
	struct ospf6_policies *policies = sr->policies;
	size_t count = ospf6_policy_set_count(&policies->all) - policies->configured_count;
	bool is_on_demand = template_of(sr, color);

	if (count < UNDEFINED_MAX + (is_on_demand ? ON_DEMAND_MAX : 0))
		return true;

	policies->is_full |= is_on_demand;
	policies->has_refused = true;
	return false;
}

static bool bears_on_path(const struct ospf6_policy *policy, const struct zapi_srv6_policy_use *use)
{
	return !policy->use.routes[SRV6_PAYLOAD_SERVICE] != !use->routes[SRV6_PAYLOAD_SERVICE] ||
	       (policy->is_elsewhere && !IPV6_ADDR_SAME(&policy->use.service_sid, &use->service_sid));
}

void ospf6_policy_note_use(struct ospf6_sr *sr, const struct zapi_srv6_policy_use *use)
{
	struct ospf6_policies *policies = sr->policies;
	struct ospf6_policy *policy = ospf6_policy_find(sr, use->key);

	if (policies->state == OSPF6_STEERING_OFF)
		return;

	ospf6_policies_follow(sr);
	event_add_timer(master, review_demand, sr, UNUSED_SECONDS / 4, &policies->t_demand);
	if (!use->key.color) {
		policies->state = OSPF6_STEERING_HEARD;
		return;
	}
	if (!policy && !has_room(sr, use->key.color))
		return;

	policy = ospf6_policy_get(sr, use->key);
	if (bears_on_path(policy, use))
		ospf6_policy_outdate(sr, policy);
	policy->use = *use;
	policy->unused_since = monotime(NULL);
	if (policy->origin != OSPF6_POLICY_CONFIGURED)
		follow_demand(sr, policy);
}

static void remove_all(struct ospf6_sr *sr)
{
	struct ospf6_policies *policies = sr->policies;
	struct ospf6_policy_config *template;
	struct ospf6_policy *policy;

	sr->has_policies = false;
	ospf6_steering_reconcile(sr);
	frr_each_safe (ospf6_policy_set, &policies->all, policy)
		ospf6_policy_delete(sr, policy);
	darr_foreach_p (policies->templates, template)
		ospf6_policy_config_fini(template);
	darr_free(policies->templates);
	ospf6_policies_free_topologies(sr);
	policies->configured_count = 0;
	policies->is_full = policies->has_refused = false;
	policies->reviewed = (struct srv6_policy_key){};
	event_cancel(&policies->t_job);
	event_cancel(&policies->t_held);
	event_cancel(&policies->t_demand);
}

static void follow_configuration(struct ospf6_sr *sr)
{
	if (!sr->policies->configured_count && !darr_len(sr->policies->templates)) {
		remove_all(sr);
		return;
	}

	sr->has_policies = true;
	sr->policies->may_accept = true;
	ospf6_steering_reconcile(sr);
	ospf6_policies_follow(sr);
}

static void configure_color(struct ospf6_sr *sr, struct ospf6_policy_config *config)
{
	struct ospf6_policy_config *template = template_of(sr, config->key.color);

	if (template)
		ospf6_policy_config_fini(template);
	else
		template = darr_append(sr->policies->templates);
	*template = *config;
	ospf6_steering_send_color(sr, template->key.color, template->drops);
	review_demand_now(sr);
}

void ospf6_policy_configure(struct ospf6_sr *sr, struct ospf6_policy_config *config)
{
	struct ospf6_policy *policy;

	if (IN6_IS_ADDR_UNSPECIFIED(&config->key.endpoint)) {
		configure_color(sr, config);
	} else {
		policy = ospf6_policy_get(sr, config->key);
		sr->policies->configured_count += policy->origin != OSPF6_POLICY_CONFIGURED;
		policy->origin = OSPF6_POLICY_CONFIGURED;
		ospf6_policy_reconfigure(sr, policy, config);
		ospf6_policy_outdate(sr, policy);
	}
	follow_configuration(sr);
}

void ospf6_policy_unconfigure(struct ospf6_sr *sr, struct srv6_policy_key key)
{
	struct ospf6_policy_config *template = template_of(sr, key.color);
	struct ospf6_policy *policy = ospf6_policy_find(sr, key);

	if (IN6_IS_ADDR_UNSPECIFIED(&key.endpoint) && template) {
		size_t index = template - sr->policies->templates;

		ospf6_policy_config_fini(template);
		darr_remove(sr->policies->templates, index);
		ospf6_steering_send_color(sr, key.color, false);
		review_demand_now(sr);
	} else if (policy && policy->origin == OSPF6_POLICY_CONFIGURED) {
		sr->policies->configured_count--;
		follow_demand(sr, policy);
	}
	follow_configuration(sr);
}

void ospf6_policies_follow_settings(struct ospf6_sr *sr)
{
	struct ospf6_policies *policies = sr->policies;

	if (!sr->config.srv6)
		remove_all(sr);
	else if (policies->hardware != sr->config.hardware ||
		 policies->ipv4_repair_sid != sr->config.ipv4_repair_sid ||
		 memcmp(&policies->msd, &sr->config.msd, sizeof(policies->msd)) != 0)
		ospf6_policies_touch_all(sr);
	policies->hardware = sr->config.hardware;
	policies->ipv4_repair_sid = sr->config.ipv4_repair_sid;
	policies->msd = sr->config.msd;
}

void ospf6_policies_start(struct ospf6_sr *sr)
{
	struct ospf6_policies *policies = XCALLOC(MTYPE_OSPF6_POLICY, sizeof(*policies));
	struct timeval now;

	sr->policies = policies;
	ospf6_policy_set_init(&policies->all);
	ospf6_policy_queue_init(&policies->outdated);
	ospf6_policy_watches_init(&policies->watches);
	policies->run = ospf6_policies_run;

	/* A "show" may outlast the instance, and must not take the next for the same. */
	monotime(&now);
	policies->generation = ((uint64_t)now.tv_sec * 1000000 + now.tv_usec) << 10;
}

void ospf6_policies_stop(struct ospf6_sr *sr)
{
	remove_all(sr);
	ospf6_policy_set_fini(&sr->policies->all);
	ospf6_policy_queue_fini(&sr->policies->outdated);
	ospf6_policy_watches_fini(&sr->policies->watches);
	XFREE(MTYPE_OSPF6_POLICY, sr->policies);
}
