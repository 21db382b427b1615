// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment routing's messages to and from zebra.
 */

#include <zebra.h>

#include "lib/affinitymap.h"

#include "ospf6d/ospf6_sr_restart.h"
#include "ospf6d/ospf6_sr_zebra.h"
#include "ospf6d/ospf6_srv6.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/sid/srv6_sid.h"

/* For a zebra that has just started to get its affinity maps from mgmtd */
#define AFFINITY_MAPS_WAIT_SECONDS 10

static struct event *t_affinity_maps;

/* Like the connection, it is one for all instances. */
static struct in6_addr source_address;

bool ospf6_sr_zebra_is_connected(void)
{
	return ospf6_zclient && ospf6_zclient->sock >= 0;
}

/* NULL without a connection */
static struct stream *begin_message(uint16_t command)
{
	if (!ospf6_sr_zebra_is_connected())
		return NULL;

	stream_reset(ospf6_zclient->obuf);
	zclient_create_header(ospf6_zclient->obuf, command, VRF_DEFAULT);
	return ospf6_zclient->obuf;
}

static void send_message(struct stream *s)
{
	stream_putw_at(s, 0, stream_get_endp(s));
	zclient_send_message(ospf6_zclient);
}

void ospf6_sr_zebra_get_locator(const char *name)
{
	if (ospf6_sr_zebra_is_connected())
		srv6_manager_get_locator(ospf6_zclient, name);
}

void ospf6_sr_zebra_get_sid(const char *locator, const struct srv6_sid_ctx *context,
			    struct in6_addr wanted_or_zero)
{
	if (ospf6_sr_zebra_is_connected())
		srv6_manager_get_sid(ospf6_zclient, context, &wanted_or_zero, locator, NULL, false);
}

void ospf6_sr_zebra_get_former_sid(const char *locator, const struct srv6_sid_ctx *context,
				   const struct in6_addr *value)
{
	if (ospf6_sr_zebra_is_connected())
		srv6_manager_get_former_sid(ospf6_zclient, context, value, locator);
}

void ospf6_sr_zebra_release_sid(const char *locator, const struct srv6_sid_ctx *context)
{
	if (ospf6_sr_zebra_is_connected())
		srv6_manager_release_sid(ospf6_zclient, context, locator, false);
}

static bool route_begin(struct zapi_route *api, vrf_id_t vrf_id, const struct prefix_ipv6 *prefix)
{
	if (!ospf6_sr_zebra_is_connected() || vrf_id == VRF_UNKNOWN)
		return false;

	zapi_route_init(api);
	api->vrf_id = vrf_id;
	api->type = ZEBRA_ROUTE_OSPF6;
	api->safi = SAFI_UNICAST;
	api->prefix = (struct prefix){ .family = prefix->family,
				       .prefixlen = prefix->prefixlen,
				       .u.prefix6 = prefix->prefix };
	return true;
}

static void fill_nexthop(struct zapi_nexthop *out, vrf_id_t vrf_id,
			 const struct ospf6_sr_entry *entry, const struct ospf6_sr_nexthop *nexthop)
{
	bool has_address = !IN6_IS_ADDR_UNSPECIFIED(&nexthop->address);

	zapi_nexthop_init(out);
	out->vrf_id = vrf_id;
	out->ifindex = nexthop->ifindex;
	out->type = NEXTHOP_TYPE_IFINDEX;

	if (entry->action != ZEBRA_SEG6_LOCAL_ACTION_UNSPEC) {
		SET_FLAG(out->flags, ZAPI_NEXTHOP_FLAG_SEG6LOCAL);
		out->seg6local_action = entry->action;
		memcpy(&out->seg6local_ctx, &entry->context, sizeof(out->seg6local_ctx));
		if (has_address) {
			out->seg6local_ctx.nh6 = nexthop->address;
			out->seg6local_ctx.ifindex = nexthop->ifindex;
		}
	} else if (has_address) {
		out->type = NEXTHOP_TYPE_IPV6_IFINDEX;
		out->gate.ipv6 = nexthop->address;
	}
}

bool ospf6_sr_zebra_build_route(struct zapi_route *api, const struct ospf6 *ospf6,
				const struct prefix_ipv6 *prefix,
				const struct ospf6_sr_entry *entry,
				const struct ospf6_sr_nexthop *nexthops, uint16_t count)
{
	if (!route_begin(api, ospf6->vrf_id, prefix))
		return false;

	SET_FLAG(api->message, ZAPI_MESSAGE_NEXTHOP | ZAPI_MESSAGE_METRIC);
	api->metric = entry->metric;
	if (entry->distance) {
		SET_FLAG(api->message, ZAPI_MESSAGE_DISTANCE);
		api->distance = entry->distance;
	}
	if (entry->tag) {
		SET_FLAG(api->message, ZAPI_MESSAGE_TAG);
		api->tag = entry->tag;
	}

	api->nexthop_num = count;
	for (size_t i = 0; i < count; i++)
		fill_nexthop(&api->nexthops[i], ospf6->vrf_id, entry, &nexthops[i]);
	if (!count) {
		zapi_nexthop_init(&api->nexthops[0]);
		zapi_route_set_blackhole(api, BLACKHOLE_NULL);
	}
	return true;
}

void ospf6_sr_zebra_add_route(struct zapi_route *api)
{
	ospf6_sr_debug("add %pFX with %u next hops", &api->prefix, api->nexthop_num);
	zclient_route_send(ZEBRA_ROUTE_ADD, ospf6_zclient, api);
}

void ospf6_sr_zebra_delete_route(vrf_id_t vrf_id, const struct prefix_ipv6 *prefix)
{
	struct zapi_route api;

	if (!route_begin(&api, vrf_id, prefix))
		return;

	ospf6_sr_debug("delete %pFX", prefix);
	zclient_route_send(ZEBRA_ROUTE_DELETE, ospf6_zclient, &api);
}

void ospf6_sr_zebra_get_labels(const struct ospf6_label_range *range)
{
	if (ospf6_sr_zebra_is_connected())
		zclient_send_get_label_chunk(ospf6_zclient, false, range->size, range->first);
}

/* libfrr's own writes past the client's buffer, and suits only a synchronous one. */
void ospf6_sr_zebra_release_labels(const struct ospf6_label_range *range)
{
	struct stream *s = begin_message(ZEBRA_RELEASE_LABEL_CHUNK);

	if (!s)
		return;

	stream_putc(s, ospf6_zclient->redist_default);
	stream_putw(s, ospf6_zclient->instance);
	stream_putl(s, range->first);
	stream_putl(s, range->first + range->size - 1);
	send_message(s);
}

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

void ospf6_sr_zebra_set_labels(struct zapi_nexthop *nexthop, const mpls_label_t *labels,
			       size_t count)
{
	SET_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_LABEL);
	nexthop->label_type = ZEBRA_LSP_OSPF6_SR;
	nexthop->label_num = count ? count : 1;
	nexthop->labels[0] = MPLS_LABEL_IMPLICIT_NULL;
	memcpy(nexthop->labels, labels, count * sizeof(*labels));
}

void ospf6_sr_zebra_add_label(mpls_label_t label, const struct zapi_route *api)
{
	struct zapi_labels entry;

	entry.message = api->backup_nexthop_num ? ZAPI_LABELS_HAS_BACKUPS : 0;
	entry.type = ZEBRA_LSP_OSPF6_SR;
	entry.local_label = label;
	entry.nexthop_num = api->nexthop_num;
	entry.backup_nexthop_num = api->backup_nexthop_num;
	memcpy(entry.nexthops, api->nexthops, api->nexthop_num * sizeof(api->nexthops[0]));
	memcpy(entry.backup_nexthops, api->backup_nexthops,
	       api->backup_nexthop_num * sizeof(api->nexthops[0]));

	ospf6_sr_debug("add label %u with %u next hops", label, api->nexthop_num);
	zebra_send_mpls_labels(ospf6_zclient, ZEBRA_MPLS_LABELS_REPLACE, &entry);
}

void ospf6_sr_zebra_delete_label(mpls_label_t label)
{
	struct zapi_labels entry;

	if (!ospf6_sr_zebra_is_connected())
		return;

	entry.message = 0;
	entry.type = ZEBRA_LSP_OSPF6_SR;
	entry.local_label = label;
	entry.nexthop_num = 0;
	ospf6_sr_debug("delete label %u", label);
	zebra_send_mpls_labels(ospf6_zclient, ZEBRA_MPLS_LABELS_DELETE, &entry);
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

/* zebra answers with all of them, and again after each change. */
static void get_affinity_maps(void)
{
	struct stream *s = begin_message(ZEBRA_AFFINITY_MAPS);

	if (s)
		send_message(s);
}

static void affinity_maps_are_due(struct event *event)
{
	get_affinity_maps();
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
	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6))
		if (ospf6->sr)
			ospf6_sr_schedule(ospf6->sr, OSPF6_SR_LSAS);
	return result;
}

int ospf6_sr_zebra_encap_source(ZAPI_CALLBACK_ARGS)
{
	return stream_get2(&source_address, zclient->ibuf, sizeof(source_address)) ? 0 : -1;
}

const struct in6_addr *ospf6_sr_zebra_source_address(void)
{
	return &source_address;
}

static int on_connect(struct zclient *zclient)
{
	struct listnode *node;
	struct ospf6 *ospf6;

	event_cancel(&t_affinity_maps);
	event_add_timer(master, affinity_maps_are_due, NULL, AFFINITY_MAPS_WAIT_SECONDS,
			&t_affinity_maps);
	get_affinity_maps();

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6)) {
		if (!ospf6->sr)
			continue;
		ospf6_sr_restart_await_sids(ospf6->sr);
		ospf6_srv6_zebra_restarted(ospf6->sr);
		ospf6_mpls_zebra_restarted(ospf6->sr);
		ospf6_sr_fib_resend_all(ospf6->sr);
	}
	return 0;
}

void ospf6_sr_zebra_init(void)
{
	hook_register(ospf6_zebra_connect, on_connect);
}
