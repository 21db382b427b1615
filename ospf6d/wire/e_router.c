// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The body of an E-Router-LSA (RFC 8362 section 4.1, RFC 9513 section 9).
 */

#include <zebra.h>

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/e_router.h"

#define LINK_SIZE 16U

bool ospf6_link_next(struct ospf6_bytes *bytes, struct ospf6_link *link)
{
	if (bytes->length < LINK_SIZE)
		return false;

	link->type = ospf6_bytes_get8(bytes);
	ospf6_bytes_skip(bytes, 1);
	link->metric = ospf6_bytes_get16(bytes);
	link->interface_id = ospf6_bytes_get32(bytes);
	link->neighbor_interface_id = ospf6_bytes_get32(bytes);
	ospf6_bytes_get(bytes, &link->neighbor, sizeof(link->neighbor));
	return true;
}

bool ospf6_link_same(const struct ospf6_link *a, const struct ospf6_link *b)
{
	return a->type == b->type && a->interface_id == b->interface_id &&
	       a->neighbor_interface_id == b->neighbor_interface_id && a->neighbor == b->neighbor;
}

static void decode_sid(const struct ospf6_tlv *tlv, enum ospf6_sid_kind kind,
		       struct ospf6_e_link *link, struct ospf6_report *report)
{
	struct ospf6_sid sid;

	if (ospf6_sid_decode(tlv, kind, &sid, report))
		OSPF6_DECODED_APPEND(link->sids, link->sid_count, sid);
}

static void decode_shutdown(const struct ospf6_tlv *tlv, struct ospf6_e_link *link,
			    struct ospf6_report *report)
{
	if (tlv->value.length)
		ospf6_report_fault(report, OSPF6_FAULT_BAD_ATTRIBUTE,
				   "Graceful-Link-Shutdown with %zu octets", tlv->value.length);
	else
		link->is_shutting_down = true;
}

static void decode_link(struct ospf6_tlv *tlv, struct ospf6_adj_sid_types types,
			struct ospf6_e_router *router, struct ospf6_report *report)
{
	struct ospf6_e_link link = {};
	struct ospf6_adj_sid label;
	struct ospf6_tlv sub;

	if (!ospf6_tlv_holds(tlv, LINK_SIZE, "Router-Link", report))
		return;

	ospf6_link_next(&tlv->value, &link.link);
	while (ospf6_tlv_next(&tlv->value, &sub, report)) {
		switch (sub.type) {
		case OSPF6_EXT_SUB_END_X_SID:
			decode_sid(&sub, OSPF6_SID_END_X, &link, report);
			break;
		case OSPF6_EXT_SUB_LAN_END_X_SID:
			decode_sid(&sub, OSPF6_SID_LAN_END_X, &link, report);
			break;
		case OSPF6_EXT_SUB_LINK_SHUTDOWN:
			decode_shutdown(&sub, &link, report);
			break;
		case OSPF6_EXT_SUB_LINK_MSD:
			ospf6_msd_decode(&sub, &link.msd, report);
			break;
		case OSPF6_EXT_SUB_ASLA:
		case OSPF6_EXT_SUB_MAXIMUM_BANDWIDTH:
		case OSPF6_EXT_SUB_LOCAL_ADDRESS:
		case OSPF6_EXT_SUB_REMOTE_ADDRESS:
			if (!link.attributes)
				link.attributes = XCALLOC(MTYPE_OSPF6_DECODED,
							  sizeof(*link.attributes));
			ospf6_link_attributes_decode(&sub, link.attributes, report);
			break;
		default:
			if (!ospf6_is_adj_sid(sub.type, types))
				ospf6_tlv_unknown(&sub, "a Router-Link TLV", report);
			else if (ospf6_adj_sid_decode(&sub, types, &label, report))
				OSPF6_DECODED_APPEND(link.labels, link.label_count, label);
		}
	}
	OSPF6_DECODED_APPEND(router->links, router->link_count, link);
}

bool ospf6_e_router_decode(struct ospf6_bytes body, struct ospf6_adj_sid_types types,
			   struct ospf6_e_router *router, struct ospf6_report *report)
{
	unsigned int broken_before = report->broken;
	struct ospf6_tlv tlv;

	memset(router, 0, sizeof(*router));
	if (body.length < OSPF6_E_ROUTER_HEAD_SIZE) {
		ospf6_report_fault(report, OSPF6_FAULT_MALFORMED_LSA, "its body has %zu octets",
				   body.length);
		return false;
	}

	router->bits = ospf6_bytes_get8(&body);
	ospf6_bytes_get(&body, router->options, sizeof(router->options));
	while (ospf6_tlv_next(&body, &tlv, report)) {
		if (tlv.type == OSPF6_EXT_TLV_ROUTER_LINK)
			decode_link(&tlv, types, router, report);
		else
			ospf6_tlv_unknown(&tlv, "the LSA", report);
	}
	if (report->broken == broken_before)
		return true;

	ospf6_report_fault(report, OSPF6_FAULT_MALFORMED_LSA, "it holds a broken TLV");
	ospf6_e_router_free(router);
	return false;
}

void ospf6_e_router_free(struct ospf6_e_router *router)
{
	for (size_t i = 0; i < router->link_count; i++) {
		struct ospf6_e_link *link = &router->links[i];

		if (link->attributes)
			ospf6_link_attributes_free(link->attributes);
		XFREE(MTYPE_OSPF6_DECODED, link->attributes);
		XFREE(MTYPE_OSPF6_DECODED, link->sids);
		XFREE(MTYPE_OSPF6_DECODED, link->labels);
	}
	XFREE(MTYPE_OSPF6_DECODED, router->links);
	router->link_count = 0;
}

size_t ospf6_e_link_open(struct stream *s, const struct ospf6_link *link)
{
	size_t start = ospf6_tlv_open(s, OSPF6_EXT_TLV_ROUTER_LINK);

	stream_putc(s, link->type);
	stream_putc(s, 0);
	stream_putw(s, link->metric);
	stream_putl(s, link->interface_id);
	stream_putl(s, link->neighbor_interface_id);
	stream_put(s, &link->neighbor, sizeof(link->neighbor));
	return start;
}

void ospf6_link_shutdown_encode(struct stream *s)
{
	ospf6_tlv_close(s, ospf6_tlv_open(s, OSPF6_EXT_SUB_LINK_SHUTDOWN));
}
