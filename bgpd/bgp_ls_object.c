// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP-LS routes for the link-state objects of OSPFv3.
 *
 * An object's name is its NLRI and its TLVs are the attribute, so it needs no place in the TE
 * database. lib/ls_object.h explains the epochs.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/frrevent.h"
#include "lib/stream.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_ls.h"
#include "bgpd/bgp_ls_nlri.h"
#include "bgpd/bgp_ls_object.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_table.h"
#include "bgpd/bgp_zebra.h"

DEFINE_MTYPE_STATIC(BGPD, BGP_LS_PRODUCER, "BGP-LS producer");

/* The routes that one event of a sweep looks at */
#define SWEEP_STEP 2000

/* An instance of the IGP */
struct bgp_ls_producer {
	struct bgp *bgp;
	uint32_t instance;
	uint32_t epoch;
	/* The routes of other epochs are gone or going. */
	bool is_complete;
	/* Those of this epoch are too. */
	bool has_expired;
	time_t valid_until;

	struct event *t_expiry;
	struct event *t_sweep;
	/* The last route that the sweep has looked at, if it has a length */
	struct prefix swept_to;
};

static struct bgp_ls_node_descriptor node_descriptor(const struct bgp *bgp,
						     const struct ls_object_id *id,
						     const struct ls_object_node *node)
{
	struct bgp_ls_node_descriptor descriptor = {
		.present_tlvs = BGP_LS_NODE_DESC_AS_BIT | BGP_LS_NODE_DESC_IGP_ROUTER_BIT,
		.asn = bgp->as,
		.ospf_area_id = ntohl(id->area_id.s_addr),
		.igp_router_id_len = node->is_lan ? BGP_LS_IGP_ROUTER_ID_OSPF_PSEUDO_LEN
						  : BGP_LS_IGP_ROUTER_ID_OSPF_LEN,
		.igp_router_id.pseudo_ospf = { node->router_id, { htonl(node->interface_id) } },
	};

	if (id->has_area)
		descriptor.present_tlvs |= BGP_LS_NODE_DESC_OSPF_AREA_BIT;
	return descriptor;
}

/* RFC 9552 section 5.2.2 */
static struct bgp_ls_link_descriptor link_descriptor(const struct ls_object_id *id)
{
	if (!IN6_IS_ADDR_UNSPECIFIED(&id->address))
		return (struct bgp_ls_link_descriptor){
			.present_tlvs = BGP_LS_LINK_DESC_IPV6_INTF_BIT |
					BGP_LS_LINK_DESC_IPV6_NEIGH_BIT,
			.ipv6_intf_addr = id->address,
			.ipv6_neigh_addr = id->remote_address,
		};

	return (struct bgp_ls_link_descriptor){
		.present_tlvs = id->node.is_lan ? 0 : BGP_LS_LINK_DESC_LINK_ID_BIT,
		.link_local_id = id->local_id,
		.link_remote_id = id->remote_id,
	};
}

static void build_nlri(const struct bgp *bgp, const struct ls_object_id *id,
		       struct bgp_ls_nlri *nlri)
{
	struct bgp_ls_node_descriptor node = node_descriptor(bgp, id, &id->node);

	memset(nlri, 0, sizeof(*nlri));
	switch (id->kind) {
	case LS_OBJECT_NODE:
		nlri->nlri_type = BGP_LS_NLRI_TYPE_NODE;
		nlri->nlri_data.node =
			(struct bgp_ls_node_nlri){ BGP_LS_PROTO_OSPFV3, id->instance, node };
		break;
	case LS_OBJECT_LINK:
		nlri->nlri_type = BGP_LS_NLRI_TYPE_LINK;
		nlri->nlri_data.link =
			(struct bgp_ls_link_nlri){ BGP_LS_PROTO_OSPFV3, id->instance, node,
						   node_descriptor(bgp, id, &id->remote),
						   link_descriptor(id) };
		break;
	case LS_OBJECT_PREFIX:
		nlri->nlri_type = BGP_LS_NLRI_TYPE_IPV6_PREFIX;
		nlri->nlri_data.prefix = (struct bgp_ls_prefix_nlri){
			BGP_LS_PROTO_OSPFV3, id->instance, node,
			{ .present_tlvs = BGP_LS_PREFIX_DESC_OSPF_ROUTE_BIT |
					  BGP_LS_PREFIX_DESC_IP_REACH_BIT,
			  .ospf_route_type = id->route_type,
			  .prefix = { AF_INET6, id->prefix_length, .u.prefix6 = id->address } }
		};
		break;
	default:
		nlri->nlri_type = BGP_LS_NLRI_TYPE_SRV6_SID;
		nlri->nlri_data.srv6_sid =
			(struct bgp_ls_srv6_sid_nlri){ BGP_LS_PROTO_OSPFV3, id->instance, node,
						       { BGP_LS_SRV6_SID_DESC_INFO_BIT, id->address } };
	}
}

static void originate(struct bgp *bgp, const struct ls_object *object)
{
	struct bgp_ls_attr *attr = NULL;
	struct bgp_ls_nlri nlri, *kept;

	/* It is read as a peer's would be, so that both are shown alike. */
	if (object->tlvs.length) {
		struct stream *s = stream_new(object->tlvs.length);

		attr = bgp_ls_attr_alloc();
		stream_put(s, object->tlvs.data, object->tlvs.length);
		bgp_ls_parse_attr(s, object->tlvs.length, attr);
		stream_free(s);
	}

	build_nlri(bgp, &object->id, &nlri);
	bgp_ls_update(bgp, &nlri, attr);
	bgp_ls_attr_free(attr);

	kept = bgp_ls_nlri_lookup(&bgp->ls_info->nlri_hash, &nlri);
	if (kept)
		kept->epoch = object->epoch;
}

static void withdraw(struct bgp *bgp, const struct ls_object *object)
{
	struct bgp_ls_nlri nlri;

	build_nlri(bgp, &object->id, &nlri);
	bgp_ls_withdraw(bgp, &nlri);
}

/* Only routes from objects have an epoch. Every kind of NLRI starts as a node's does. */
static bool is_outdated(const struct bgp_ls_producer *producer, const struct bgp_ls_nlri *nlri)
{
	return nlri && nlri->epoch && nlri->nlri_data.node.identifier == producer->instance &&
	       (producer->has_expired || nlri->epoch != producer->epoch);
}

static void sweep(struct event *event)
{
	struct bgp_ls_producer *producer = EVENT_ARG(event);
	struct bgp_table *table = producer->bgp->rib[AFI_BGP_LS][SAFI_BGP_LS];
	struct bgp_dest *dest;

	if (CHECK_FLAG(producer->bgp->flags, BGP_FLAG_DELETE_IN_PROGRESS))
		return;

	dest = producer->swept_to.prefixlen ? bgp_node_get(table, &producer->swept_to)
					    : bgp_table_top(table);
	for (int i = 0; dest && i < SWEEP_STEP; dest = bgp_route_next(dest), i++)
		if (is_outdated(producer, dest->ls_nlri))
			bgp_ls_withdraw(producer->bgp, dest->ls_nlri);
	if (!dest)
		return;

	producer->swept_to = *bgp_dest_get_prefix(dest);
	bgp_dest_unlock_node(dest);
	event_add_timer_msec(bm->master, sweep, producer, 0, &producer->t_sweep);
}

static void start_sweep(struct bgp_ls_producer *producer)
{
	producer->swept_to.prefixlen = 0;
	event_add_timer_msec(bm->master, sweep, producer, 0, &producer->t_sweep);
}

static void check_expiry(struct event *event)
{
	struct bgp_ls_producer *producer = EVENT_ARG(event);
	time_t left = producer->valid_until - monotime(NULL);

	if (left > 0) {
		event_add_timer(bm->master, check_expiry, producer, left, &producer->t_expiry);
		return;
	}

	zlog_notice("BGP-LS: withdrawing the routes of OSPFv3 instance %u, which no longer exports",
		    producer->instance);
	producer->has_expired = true;
	start_sweep(producer);
}

static struct bgp_ls_producer *producer_get(struct bgp *bgp, uint32_t instance)
{
	struct bgp_ls_producer *producer;

	for (size_t i = 0; i < darr_len(bgp->ls_info->producers); i++)
		if (bgp->ls_info->producers[i]->instance == instance)
			return bgp->ls_info->producers[i];

	producer = XCALLOC(MTYPE_BGP_LS_PRODUCER, sizeof(*producer));
	producer->bgp = bgp;
	producer->instance = instance;
	darr_push(bgp->ls_info->producers, producer);
	return producer;
}

static void note_message(struct bgp_ls_producer *producer, const struct ls_object *object)
{
	time_t valid_until = monotime(NULL) + object->hold_seconds;

	/* It was only held up, and does not know that its routes are gone. */
	if (producer->has_expired && producer->epoch == object->epoch)
		ls_request_sync(bgp_zclient);

	if (producer->has_expired || producer->epoch != object->epoch) {
		event_cancel(&producer->t_sweep);
		producer->epoch = object->epoch;
		producer->is_complete = false;
		producer->has_expired = false;
	}

	if (valid_until < producer->valid_until)
		event_cancel(&producer->t_expiry);
	producer->valid_until = valid_until;
	event_add_timer(bm->master, check_expiry, producer, object->hold_seconds,
			&producer->t_expiry);
}

void bgp_ls_object_process(struct bgp *bgp, enum ls_object_event event,
			   const struct ls_object *object)
{
	struct bgp_ls_producer *producer;

	/* zebra may have queued it before we left. */
	if (!bgp_ls_is_registered(bgp))
		return;

	producer = producer_get(bgp, object->id.instance);
	note_message(producer, object);

	if (event == LS_OBJECT_UPDATE) {
		originate(bgp, object);
	} else if (event == LS_OBJECT_DELETE) {
		withdraw(bgp, object);
	} else if (event == LS_OBJECT_COMPLETE && !producer->is_complete) {
		producer->is_complete = true;
		start_sweep(producer);
	}
}

void bgp_ls_object_cleanup(struct bgp *bgp)
{
	for (size_t i = 0; i < darr_len(bgp->ls_info->producers); i++) {
		struct bgp_ls_producer *producer = bgp->ls_info->producers[i];

		event_cancel(&producer->t_expiry);
		event_cancel(&producer->t_sweep);
		XFREE(MTYPE_BGP_LS_PRODUCER, producer);
	}
	darr_free(bgp->ls_info->producers);
}
