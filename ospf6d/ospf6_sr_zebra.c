// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment routing's messages from zebra.
 */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ospf6d/export/te.h"
#include "ospf6d/fib/slots.h"
#include "ospf6d/ospf6_sr_restart.h"
#include "ospf6d/ospf6_sr_zebra.h"
#include "ospf6d/ospf6_srv6.h"
#include "ospf6d/origin/stub_router.h"
#include "ospf6d/policy/headend.h"
#include "ospf6d/policy/job.h"
#include "ospf6d/policy/steering.h"
#include "ospf6d/protect/gateways.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/sid/srv6_sid.h"

/* For a zebra that has just started to get its affinity maps from mgmtd */
#define AFFINITY_MAPS_WAIT_SECONDS 10

static struct event *t_affinity_maps;

int ospf6_sr_zebra_label_chunk(ZAPI_CALLBACK_ARGS)
{
	struct ospf6 *ospf6 = ospf6_lookup_by_vrf_name(VRF_DEFAULT_NAME);
	struct ospf6_bytes bytes = { stream_pnt(zclient->ibuf), STREAM_READABLE(zclient->ibuf) };
	struct ospf6_label_range range;

	/* After the protocol and the instance, a denial has nothing and a grant a "keep" octet. */
	ospf6_bytes_skip(&bytes, 4);
	range.first = ospf6_bytes_get32(&bytes);
	range.size = ospf6_bytes_get32(&bytes) + 1 - range.first;
	ospf6_mpls_block_answer(ospf6 ? ospf6->sr : NULL, range.first ? &range : NULL);
	return 0;
}

int ospf6_sr_zebra_locator(ZAPI_CALLBACK_ARGS)
{
	struct srv6_locator locator = {};
	struct listnode *node;
	struct ospf6 *ospf6;

	if (zapi_srv6_locator_decode(zclient->ibuf, &locator) < 0)
		return -1;

	/* zebra also announces a locator that has no prefix yet. */
	if (cmd == ZEBRA_SRV6_LOCATOR_DELETE)
		locator.prefix.prefixlen = 0;
	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6))
		if (ospf6->sr)
			ospf6_srv6_locator_update(ospf6->sr, &locator);
	return 0;
}

int ospf6_sr_zebra_sid_notify(ZAPI_CALLBACK_ARGS)
{
	struct ospf6_sid_answer answer = {};
	struct listnode *node;
	struct ospf6 *ospf6;

	if (!zapi_srv6_sid_notify_decode(zclient->ibuf, &answer.context, &answer.value,
					 &answer.function, NULL, &answer.note, answer.locator,
					 sizeof(answer.locator)))
		return -1;

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6))
		if (ospf6->sr)
			ospf6_srv6_sids_answer(ospf6->sr, &answer);
	return 0;
}

int ospf6_sr_zebra_route_notify(ZAPI_CALLBACK_ARGS)
{
	struct ospf6 *ospf6 = ospf6_lookup_by_vrf_id(vrf_id);
	enum zapi_route_notify_owner note;
	enum ospf6_sr_install status;
	struct prefix prefix = {};
	uint32_t table;

	if (!zapi_route_notify_decode(zclient->ibuf, &prefix, &table, &note, NULL, NULL))
		return -1;
	if (!ospf6 || !ospf6->sr || prefix.family != AF_INET6)
		return 0;

	if (note == ZAPI_ROUTE_INSTALLED)
		status = OSPF6_SR_INSTALLED;
	else if (note == ZAPI_ROUTE_FAIL_INSTALL)
		status = OSPF6_SR_REFUSED;
	else if (note == ZAPI_ROUTE_BETTER_ADMIN_WON)
		status = OSPF6_SR_OVERRULED;
	else
		return 0;

	ospf6_sr_fib_acknowledge(ospf6->sr, (struct prefix_ipv6 *)&prefix, status);
	return 0;
}

int ospf6_sr_zebra_link_params(ZAPI_CALLBACK_ARGS)
{
	struct ospf6 *ospf6 = ospf6_lookup_by_vrf_id(vrf_id);

	if (zebra_interface_link_params_read(zclient->ibuf, vrf_id, NULL) && ospf6)
		ospf6_sr_schedule(ospf6->sr, OSPF6_SR_LSAS);
	return 0;
}

static void affinity_maps_are_due(struct event *event)
{
	ospf6_sr_zebra_get_affinity_maps();
}

int ospf6_sr_zebra_affinity_maps(ZAPI_CALLBACK_ARGS)
{
	struct listnode *node;
	struct ospf6 *ospf6;
	int result;

	/* Withdrawing our definitions meanwhile would stop their algorithms in the whole area. */
	if (t_affinity_maps && !STREAM_READABLE(zclient->ibuf))
		return 0;

	event_cancel(&t_affinity_maps);
	result = affinity_maps_decode(zclient->ibuf);
	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6)) {
		ospf6_sr_schedule(ospf6->sr, OSPF6_SR_LSAS);
		if (ospf6->sr)
			ospf6_policies_touch_all(ospf6->sr);
	}
	return result;
}

int ospf6_sr_zebra_encap_source(ZAPI_CALLBACK_ARGS)
{
	struct in6_addr address;

	if (!stream_get2(&address, zclient->ibuf, sizeof(address)))
		return -1;
	ospf6_sr_zebra_set_source_address(&address);
	return 0;
}

int ospf6_sr_zebra_backups(ZAPI_CALLBACK_ARGS)
{
	uint8_t support;

	if (!stream_getc2(zclient->ibuf, &support))
		return -1;

	ospf6_sr_zebra_set_backup_support(support);
	return 0;
}

int ospf6_sr_zebra_ipv4_sid(ZAPI_CALLBACK_ARGS)
{
	struct ospf6_ipv4_sid sid = { .vrf_id = vrf_id };

	STREAM_GET(&sid.value, zclient->ibuf, sizeof(sid.value));
	STREAM_GETL(zclient->ibuf, sid.action);
	STREAM_GETL(zclient->ibuf, sid.to_vrf_id);
	ospf6_sr_zebra_set_ipv4_sid(&sid);
	return 0;

stream_failure:
	return -1;
}

int ospf6_sr_zebra_policy_use(ZAPI_CALLBACK_ARGS)
{
	struct ospf6 *ospf6 = ospf6_lookup_by_vrf_id(vrf_id);
	struct zapi_srv6_policy_use use;

	if (!zapi_srv6_policy_use_decode(zclient->ibuf, &use))
		return -1;
	if (ospf6 && ospf6->sr)
		ospf6_policy_note_use(ospf6->sr, &use);
	return 0;
}

static int on_bgp_convergence(struct stream *s)
{
	struct zapi_bgp_convergence answer;
	struct ospf6 *ospf6;

	if (!stream_get2(&answer, s, sizeof(answer)))
		return -1;

	ospf6 = ospf6_lookup_by_vrf_id(answer.vrf_id);
	if (ospf6 && answer.has_converged)
		ospf6_stub_router_bgp_has_converged(ospf6);
	return 0;
}

int ospf6_sr_zebra_opaque(ZAPI_CALLBACK_ARGS)
{
	struct zapi_opaque_msg message;
	struct listnode *node;
	struct ospf6 *ospf6;

	if (zclient_opaque_decode(zclient->ibuf, &message))
		return -1;
	if (message.type == BGP_CONVERGENCE_ANSWER)
		return on_bgp_convergence(zclient->ibuf);

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6))
		if (ospf6->sr && message.type == LINK_STATE_SYNC)
			ospf6_te_start_over(ospf6->sr);
	return 0;
}

static int on_connect(struct zclient *zclient)
{
	struct listnode *node;
	struct ospf6 *ospf6;

	zclient_register_opaque(zclient, BGP_CONVERGENCE_ANSWER);
	zclient_register_opaque(zclient, LINK_STATE_SYNC);
	ospf6_sr_zebra_forget_ipv4_sids();
	ospf6_sr_zebra_set_backup_support(0);
	ospf6_sr_zebra_forget_data_plane();
	ospf6_sr_zebra_send_data_plane();
	event_cancel(&t_affinity_maps);
	event_add_timer(master, affinity_maps_are_due, NULL, AFFINITY_MAPS_WAIT_SECONDS,
			&t_affinity_maps);
	ospf6_sr_zebra_get_affinity_maps();

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6)) {
		if (!ospf6->sr)
			continue;
		ospf6_sr_restart_await_sids(ospf6->sr);
		ospf6_srv6_zebra_restarted(ospf6->sr);
		ospf6_mpls_zebra_restarted(ospf6->sr);
		ospf6_gateways_zebra_restarted(ospf6->sr);
		ospf6_sr_fib_resend_all(ospf6->sr);
		ospf6_steering_restart(ospf6->sr);
		ospf6_te_start_over(ospf6->sr);
	}
	return 0;
}

void ospf6_sr_zebra_init(void)
{
	SET_FLAG(ospf6_zclient->client_caps, ZAPI_CLIENT_CAP_IPV4_SIDS | ZAPI_CLIENT_CAP_BACKUPS);
	hook_register(frr_early_fini, ospf6_sr_zebra_leave_sids);
	hook_register(frr_fini, ospf6_sr_zebra_forget_ipv4_sids);
	hook_register(ospf6_zebra_connect, on_connect);
}
