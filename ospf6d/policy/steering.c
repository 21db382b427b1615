// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What zebra gets for the policies.
 *
 * zebra keeps the policies through a graceful restart. So we begin by asking which policies its
 * routes use, compute them all, and only then have it drop those that we have not sent again.
 */

#include <zebra.h>

#include "ospf6d/fib/slots.h"
#include "ospf6d/policy/steering.h"
#include "ospf6d/sid/srv6_sid.h"

static void tell(struct ospf6_sr *sr, struct zapi_srv6_policy *message)
{
	if (sr->policies->state != OSPF6_STEERING_OFF && !sr->ospf6->gr_info.prepare_in_progress)
		ospf6_sr_zebra_send_policy(sr->policies->vrf_id, message);
}

static void send_operation(struct ospf6_sr *sr, enum srv6_policy_operation operation)
{
	tell(sr, &(struct zapi_srv6_policy){ .operation = operation });
}

static void send_lists(struct ospf6_sr *sr, const struct ospf6_policy *policy)
{
	struct zapi_srv6_policy message = { policy->is_sent ? SRV6_POLICY_SET : SRV6_POLICY_DELETE,
					    policy->config.key, policy->sent_drops,
					    darr_len(policy->lists) };

	if (policy->lists)
		memcpy(message.lists, policy->lists, message.list_count * sizeof(*policy->lists));
	tell(sr, &message);
}

static void follow_binding(struct ospf6_sr *sr, struct ospf6_policy *policy)
{
	const struct ospf6_local_sid *sid;

	if (policy->config.has_binding && policy->is_sent != policy->binding.is_computed)
		ospf6_sr_review_sids_soon(sr);
	policy->binding.is_computed = policy->is_sent;

	sid = policy->config.has_binding ? ospf6_binding_sid(sr, &policy->binding) : NULL;
	if (!sid || sid->grant != OSPF6_SID_GRANTED)
		return;

	ospf6_sr_fib_resend(sr, &(struct prefix_ipv6){ AF_INET6, IPV6_MAX_BITLEN, sid->sid.value });
	ospf6_sr_schedule(sr, 0);
}

void ospf6_steering_send(struct ospf6_sr *sr, struct ospf6_policy *policy)
{
	policy->is_sent = policy->origin != OSPF6_POLICY_UNDEFINED;
	policy->sent_drops = policy->config.drops;
	send_lists(sr, policy);
	follow_binding(sr, policy);
}

void ospf6_steering_send_color(struct ospf6_sr *sr, uint32_t color, bool drops)
{
	tell(sr, &(struct zapi_srv6_policy){ drops ? SRV6_POLICY_SET : SRV6_POLICY_DELETE,
					     { color }, drops });
}

static void begin(struct ospf6_sr *sr)
{
	struct ospf6_policies *policies = sr->policies;
	struct ospf6_policy_config *template;
	struct ospf6_policy *policy;

	policies->state = OSPF6_STEERING_BEGUN;
	policies->vrf_id = sr->ospf6->vrf_id;
	ospf6_sr_zebra_gather();
	send_operation(sr, SRV6_POLICY_BEGIN);
	darr_foreach_p (policies->templates, template)
		ospf6_steering_send_color(sr, template->key.color, template->drops);

	/* Until zebra says otherwise, no route asks for any. */
	frr_each (ospf6_policy_set, &policies->all, policy) {
		memset(policy->use.routes, 0, sizeof(policy->use.routes));
		policy->unused_since = monotime(NULL);
		if (policy->is_sent)
			send_lists(sr, policy);
	}
	ospf6_sr_zebra_send_gathered();
}

void ospf6_steering_reconcile(struct ospf6_sr *sr)
{
	struct ospf6_policies *policies = sr->policies;

	if (policies->state != OSPF6_STEERING_OFF &&
	    (!sr->has_policies || policies->vrf_id != sr->ospf6->vrf_id)) {
		send_operation(sr, SRV6_POLICY_END);
		policies->state = OSPF6_STEERING_OFF;
	}
	if (policies->state == OSPF6_STEERING_OFF && sr->has_policies &&
	    ospf6_sr_zebra_is_connected() && sr->ospf6->vrf_id != VRF_UNKNOWN)
		begin(sr);
}

void ospf6_steering_restart(struct ospf6_sr *sr)
{
	sr->policies->state = OSPF6_STEERING_OFF;
	ospf6_steering_reconcile(sr);
}

void ospf6_steering_settle(struct ospf6_sr *sr)
{
	if (sr->policies->state != OSPF6_STEERING_HEARD)
		return;

	send_operation(sr, SRV6_POLICY_SWEEP);
	sr->policies->state = OSPF6_STEERING_ON;
}

static void add_list(struct zapi_route *api, const struct zapi_nexthop *model,
		     const struct srv6_policy_list *list)
{
	const struct srv6_policy_stack *stack = &list->stacks[SRV6_PAYLOAD_IPV6];
	struct zapi_nexthop *nexthop = &api->nexthops[api->nexthop_num];

	if (!stack->is_usable || api->nexthop_num == MULTIPATH_NUM)
		return;

	api->nexthop_num++;
	*nexthop = *model;
	nexthop->seg6local_ctx.table = 0;
	nexthop->seg6local_ctx.nh6 = list->gateway;
	nexthop->seg6local_ctx.ifindex = list->ifindex;
	SET_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_SEG6 | ZAPI_NEXTHOP_FLAG_WEIGHT);
	nexthop->weight = list->weight;
	nexthop->seg_num = stack->count;
	memcpy(nexthop->seg6_segs, stack->segments, stack->count * sizeof(*stack->segments));
}

/* What End.B6.Encaps encapsulates is an IPv6 packet, whatever is inside that. */
void ospf6_steering_amend(struct ospf6_sr *sr, struct zapi_route *api)
{
	struct zapi_nexthop model = api->nexthops[0];
	const struct ospf6_policy *policy;

	if (!CHECK_FLAG(model.flags, ZAPI_NEXTHOP_FLAG_SEG6LOCAL) ||
	    model.seg6local_action != ZEBRA_SEG6_LOCAL_ACTION_END_B6_ENCAP)
		return;

	policy = ospf6_policy_find(sr, (struct srv6_policy_key){ model.seg6local_ctx.table,
								 model.seg6local_ctx.nh6 });
	api->nexthop_num = 0;
	for (size_t i = 0; policy && i < darr_len(policy->lists); i++)
		add_list(api, &model, &policy->lists[i]);
	if (api->nexthop_num)
		return;

	zapi_nexthop_init(&api->nexthops[0]);
	zapi_route_set_blackhole(api, BLACKHOLE_NULL);
}
