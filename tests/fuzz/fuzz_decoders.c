// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every decoder, on the body of one LSA or on a probe of OAM or STAMP.
 * What an ABR passes on has to decode again unchanged, and what goes to BGP-LS has to be TLVs.
 */

#include <zebra.h>

#include "lib/json.h"

#include "ospf6d/db/database.h"
#include "ospf6d/link/session.h"
#include "ospf6d/wire/bgp_ls.h"
#include "ospf6d/wire/probe.h"
#include "router.h"

#define SOME_ROUTER 0x02020202

static void note_fault(void *arg, enum ospf6_fault fault, const char *detail)
{
	assert(fault > OSPF6_FAULT_NONE && fault < OSPF6_FAULT_COUNT && *detail);
}

/* The attribute of an object in BGP-LS (darr) */
static uint8_t *exported;

static void show_tlvs(struct ls_bytes tlvs)
{
	json_object *json = ls_tlvs_json(tlvs);
	struct stream *s = stream_new(200);

	ls_tlvs_write(s, tlvs, STREAM_SIZE(s));
	stream_free(s);
	json_object_put(json);
}

static void check_exported(void)
{
	struct ls_bytes rest = { exported, darr_len(exported) };
	struct ls_tlv tlv;

	show_tlvs(rest);
	while (ls_tlv_next(&rest, &tlv))
		continue;
	assert(!rest.length);
	darr_free(exported);
}

static void export_information(const struct ospf6_ri *ri)
{
	ospf6_ls_add_msd(&exported, LS_TLV_NODE_MSD, &ri->msd);
	ospf6_ls_add_capabilities(&exported, ri);
	for (size_t i = 0; i < ri->definition_count; i++)
		ospf6_ls_add_definition(&exported, &ri->definitions[i]);
}

static void export_link(const struct ospf6_e_link *link)
{
	for (size_t i = 0; i < link->sid_count; i++)
		ospf6_ls_add_end_x_sid(&exported, &link->sids[i]);
	for (size_t i = 0; i < link->label_count; i++)
		ospf6_ls_add_adj_sid(&exported, &link->labels[i]);
	if (link->attributes)
		ospf6_ls_add_link_attributes(&exported, link->attributes);
}

static void pass_on(const struct ospf6_locator *locator)
{
	struct stream *s = stream_new(1024);
	bool whole = ospf6_locator_encode(s, locator, false);
	struct ospf6_report report = {};
	struct ospf6_locators again;

	ospf6_locators_decode((struct ospf6_bytes){ STREAM_DATA(s), stream_get_endp(s) },
			      SOME_ROUTER, &again, &report);
	assert(!report.broken && again.count == 1);
	assert(prefix_same(&again.items->prefix, &locator->prefix));
	assert(again.items->metric == locator->metric && again.items->type == locator->type);
	assert(!whole || again.items->sid_count == locator->sid_count);
	ospf6_locators_free(&again);
	stream_free(s);
}

static void decode_prefixes(struct ospf6_bytes body, struct ospf6_report *report)
{
	static const uint16_t fcodes[] = { OSPF6_FCODE_E_INTRA_PREFIX, OSPF6_FCODE_E_INTER_PREFIX,
					   OSPF6_FCODE_E_EXTERNAL, OSPF6_FCODE_E_NSSA };
	struct ospf6_legacy_cursor cursors[] = { ospf6_legacy_intra_area(body),
						 ospf6_legacy_single(body) };
	struct ospf6_legacy_prefix legacy;
	struct ospf6_e_prefixes prefixes;

	for (size_t i = 0; i < array_size(fcodes); i++) {
		if (!ospf6_e_prefixes_decode(fcodes[i], body, &prefixes, report))
			continue;
		for (size_t j = 0; j < prefixes.count; j++)
			ospf6_ls_add_e_prefix(&exported, &prefixes.items[j]);
		ospf6_e_prefixes_free(&prefixes);
	}

	for (size_t i = 0; i < array_size(cursors); i++)
		while (ospf6_legacy_next(&cursors[i], &legacy))
			assert(legacy.prefix.prefixlen <= IPV6_MAX_BITLEN);
	ospf6_legacy_intra_area_source(body);
	ospf6_legacy_external_source(body);
}

static void decode_probe(struct ospf6_bytes packet)
{
	struct ospf6_probe probe;

	if (ospf6_probe_decode(packet, &probe))
		assert(probe.body.data >= packet.data &&
		       probe.body.data + probe.body.length <= packet.data + packet.length);
}

/* As a reply to the one probe of a session, and as a probe */
static void decode_stamp(struct ospf6_bytes packet)
{
	struct ospf6_stamp_id id = ospf6_stamp_decode_probe(packet);
	uint8_t probe[OSPF6_STAMP_SIZE], *copy = XMALLOC(MTYPE_TMP, packet.length);
	struct ospf6_session session = {};
	struct ospf6_stamp_reply reply;

	ospf6_session_probe(&session, 0, 0, probe);
	if (ospf6_stamp_decode_reply(packet, &reply)) {
		ospf6_session_take_reply(&session, &reply, 1, 1000000);
		reply.probe = ospf6_stamp_decode_probe((struct ospf6_bytes){ probe, sizeof(probe) });
		ospf6_session_take_reply(&session, &reply, 1, 1000000);
		assert(session.answered == 1 && ospf6_delay_sample(&session.samples, 0) <= 500);
	}

	if (packet.length)
		memcpy(copy, packet.data, packet.length);
	packet.data = copy;
	if (ospf6_stamp_reflect(copy, packet.length, 255, 1, 2))
		assert(ospf6_stamp_may_be_reply(packet) && ospf6_stamp_decode_reply(packet, &reply) &&
		       reply.probe.sequence == id.sequence && reply.probe.timestamp == id.timestamp);
	XFREE(MTYPE_TMP, copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ospf6_adj_sid_types types = { 32768, 32769 };
	struct ospf6_report report = { .notify = note_fault };
	struct ospf6_bytes body = { data, size };
	struct ospf6_asbr_summary summary;
	struct ospf6_e_router e_router;
	struct ospf6_locators locators;
	struct ospf6_ri ri;

	ospf6_ri_decode(body, &ri, &report);
	export_information(&ri);
	ospf6_ri_free(&ri);

	ospf6_locators_decode(body, SOME_ROUTER, &locators, &report);
	for (size_t i = 0; i < locators.count; i++) {
		pass_on(&locators.items[i]);
		ospf6_ls_add_locator(&exported, &locators.items[i]);
	}
	ospf6_locators_free(&locators);

	if (ospf6_e_router_decode(body, types, &e_router, &report)) {
		for (size_t i = 0; i < e_router.link_count; i++)
			export_link(&e_router.links[i]);
		ospf6_e_router_free(&e_router);
	}
	if (ospf6_asbr_summary_decode(body, &summary, &report))
		ospf6_asbr_summary_free(&summary);
	ospf6_asbr_summary_decode_legacy(body, &summary);
	decode_prefixes(body, &report);
	decode_probe(body);
	decode_stamp(body);
	check_exported();

	/* bgpd shows a peer's attribute as it came. */
	show_tlvs((struct ls_bytes){ data, size });
	return 0;
}
