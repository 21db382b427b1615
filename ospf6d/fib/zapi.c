// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment routing's messages to zebra.
 */

#include <zebra.h>

#include "ospf6d/fib/zapi.h"

/* Like the connection, these are the same for all instances. */
static struct in6_addr source_address;
static struct ospf6_ipv4_sid *ipv4_sids;
static uint8_t backup_support;

const struct in6_addr *ospf6_sr_zebra_source_address(void)
{
	return &source_address;
}

void ospf6_sr_zebra_set_source_address(const struct in6_addr *address)
{
	source_address = *address;
}

uint8_t ospf6_sr_zebra_backup_support(void)
{
	return backup_support;
}

void ospf6_sr_zebra_set_backup_support(uint8_t support)
{
	backup_support = support;
}

const struct ospf6_ipv4_sid *ospf6_sr_zebra_ipv4_sids(void)
{
	return ipv4_sids;
}

void ospf6_sr_zebra_set_ipv4_sid(const struct ospf6_ipv4_sid *sid)
{
	uint32_t i;

	darr_foreach_i (ipv4_sids, i) {
		if (ipv4_sids[i].vrf_id == sid->vrf_id &&
		    IPV6_ADDR_SAME(&ipv4_sids[i].value, &sid->value)) {
			darr_remove(ipv4_sids, i);
			break;
		}
	}
	if (sid->action != ZEBRA_SEG6_LOCAL_ACTION_UNSPEC)
		darr_push(ipv4_sids, *sid);
}

int ospf6_sr_zebra_forget_ipv4_sids(void)
{
	darr_free(ipv4_sids);
	return 0;
}

static bool is_exiting;

bool ospf6_sr_zebra_is_connected(void)
{
	return ospf6_zclient && ospf6_zclient->sock >= 0;
}

bool ospf6_sr_zebra_is_backed_up(void)
{
	return ospf6_sr_zebra_is_connected() && ospf6_zclient->t_write;
}

void ospf6_sr_zebra_gather(void)
{
	if (ospf6_zclient)
		zclient_gather(ospf6_zclient, true);
}

void ospf6_sr_zebra_send_gathered(void)
{
	if (ospf6_zclient)
		zclient_gather(ospf6_zclient, false);
}

/* NULL without a connection */
static struct stream *begin_message(uint16_t command, vrf_id_t vrf_id)
{
	if (!ospf6_sr_zebra_is_connected())
		return NULL;

	stream_reset(ospf6_zclient->obuf);
	zclient_create_header(ospf6_zclient->obuf, command, vrf_id);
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

int ospf6_sr_zebra_leave_sids(void)
{
	is_exiting = true;
	return 0;
}

void ospf6_sr_zebra_release_sid(const char *locator, const struct srv6_sid_ctx *context)
{
	if (ospf6_sr_zebra_is_connected() && !is_exiting)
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
				const struct ospf6_label_hop *hops, uint16_t count)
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
	for (size_t i = 0; i < count; i++) {
		fill_nexthop(&api->nexthops[i], ospf6->vrf_id, entry, &hops[i].nexthop);
		if (ospf6_key_label(prefix) != MPLS_INVALID_LABEL)
			ospf6_sr_zebra_set_labels(&api->nexthops[i], &hops[i].label, 1);
	}
	if (!count) {
		zapi_nexthop_init(&api->nexthops[0]);
		zapi_route_set_blackhole(api, BLACKHOLE_NULL);
	}
	return true;
}

/* An incoming label gets the next hops and backups of the route. */
static void send_label(int command, mpls_label_t label, const struct zapi_route *api)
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
	zebra_send_mpls_labels(ospf6_zclient, command, &entry);
}

void ospf6_sr_zebra_add_route(struct zapi_route *api)
{
	mpls_label_t label = ospf6_key_label((struct prefix_ipv6 *)&api->prefix);

	if (label != MPLS_INVALID_LABEL) {
		ospf6_sr_debug("add label %u with %u next hops", label, api->nexthop_num);
		send_label(ZEBRA_MPLS_LABELS_REPLACE, label, api);
	} else {
		ospf6_sr_debug("add %pFX with %u next hops", &api->prefix, api->nexthop_num);
		zclient_route_send(ZEBRA_ROUTE_ADD, ospf6_zclient, api);
	}
}

void ospf6_sr_zebra_delete_route(vrf_id_t vrf_id, const struct prefix_ipv6 *prefix)
{
	mpls_label_t label = ospf6_key_label(prefix);
	struct zapi_route api;

	if (!route_begin(&api, vrf_id, prefix))
		return;

	if (label != MPLS_INVALID_LABEL) {
		ospf6_sr_debug("delete label %u", label);
		send_label(ZEBRA_MPLS_LABELS_DELETE, label, &api);
	} else {
		ospf6_sr_debug("delete %pFX", prefix);
		zclient_route_send(ZEBRA_ROUTE_DELETE, ospf6_zclient, &api);
	}
}

void ospf6_sr_zebra_get_labels(const struct ospf6_label_range *range)
{
	if (ospf6_sr_zebra_is_connected())
		zclient_send_get_label_chunk(ospf6_zclient, false, range->size, range->first);
}

/* libfrr's own writes past the client's buffer, and suits only a synchronous one. */
void ospf6_sr_zebra_release_labels(const struct ospf6_label_range *range)
{
	struct stream *s = begin_message(ZEBRA_RELEASE_LABEL_CHUNK, VRF_DEFAULT);

	if (!s)
		return;

	stream_putc(s, ospf6_zclient->redist_default);
	stream_putw(s, ospf6_zclient->instance);
	stream_putl(s, range->first);
	stream_putl(s, range->first + range->size - 1);
	send_message(s);
}

void ospf6_sr_zebra_set_gateway(vrf_id_t vrf_id, const struct ospf6_sr_nexthop *nexthop, bool is_up)
{
	struct ipaddr address = { .ipa_type = IPADDR_V6, .ipaddr_v6 = nexthop->address };
	struct stream *s = vrf_id == VRF_UNKNOWN ? NULL : begin_message(ZEBRA_GATEWAY_STATE, vrf_id);

	if (!s)
		return;

	stream_putl(s, nexthop->ifindex);
	stream_put_ipaddr(s, &address);
	stream_putc(s, is_up);
	send_message(s);
}

void ospf6_sr_zebra_send_policy(vrf_id_t vrf_id, const struct zapi_srv6_policy *policy)
{
	struct stream *s = vrf_id == VRF_UNKNOWN ? NULL : begin_message(ZEBRA_SRV6_POLICY, vrf_id);

	if (!s)
		return;

	zapi_srv6_policy_encode(s, policy);
	send_message(s);
}

static bool zebra_knows_data_plane;

void ospf6_sr_zebra_send_data_plane(void)
{
	static bool was_hardware;
	bool is_hardware = false;
	struct listnode *node;
	struct ospf6 *ospf6;
	struct stream *s;

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6))
		is_hardware |= ospf6->sr && ospf6->sr->config.hardware;
	if (is_exiting || (zebra_knows_data_plane && is_hardware == was_hardware))
		return;

	s = begin_message(ZEBRA_SRV6_DATA_PLANE, VRF_DEFAULT);
	if (!s)
		return;

	stream_putc(s, is_hardware);
	send_message(s);
	zebra_knows_data_plane = true;
	was_hardware = is_hardware;
}

void ospf6_sr_zebra_forget_data_plane(void)
{
	zebra_knows_data_plane = false;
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

void ospf6_sr_zebra_send_object(enum ls_object_event event, const struct ls_object *object)
{
	if (ospf6_sr_zebra_is_connected())
		ls_object_send(ospf6_zclient, event, object);
}

void ospf6_sr_zebra_ask_bgp(vrf_id_t vrf_id)
{
	struct zapi_bgp_convergence query = { .vrf_id = vrf_id };

	if (ospf6_sr_zebra_is_connected())
		zclient_send_opaque(ospf6_zclient, BGP_CONVERGENCE_QUERY, (uint8_t *)&query,
				    sizeof(query));
}

void ospf6_sr_zebra_get_affinity_maps(void)
{
	struct stream *s = begin_message(ZEBRA_AFFINITY_MAPS, VRF_DEFAULT);

	if (s)
		send_message(s);
}
