// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every decoder, on the body of one LSA or on a probe.
 * What an ABR passes on has to decode again unchanged.
 */

#include <zebra.h>

#include "ospf6d/db/database.h"
#include "ospf6d/wire/probe.h"
#include "router.h"

#define SOME_ROUTER 0x02020202

static void note_fault(void *arg, enum ospf6_fault fault, const char *detail)
{
	assert(fault > OSPF6_FAULT_NONE && fault < OSPF6_FAULT_COUNT && *detail);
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

	for (size_t i = 0; i < array_size(fcodes); i++)
		if (ospf6_e_prefixes_decode(fcodes[i], body, &prefixes, report))
			ospf6_e_prefixes_free(&prefixes);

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
	ospf6_ri_free(&ri);

	ospf6_locators_decode(body, SOME_ROUTER, &locators, &report);
	for (size_t i = 0; i < locators.count; i++)
		pass_on(&locators.items[i]);
	ospf6_locators_free(&locators);

	if (ospf6_e_router_decode(body, types, &e_router, &report))
		ospf6_e_router_free(&e_router);
	if (ospf6_asbr_summary_decode(body, &summary, &report))
		ospf6_asbr_summary_free(&summary);
	ospf6_asbr_summary_decode_legacy(body, &summary);
	decode_prefixes(body, &report);
	decode_probe(body);
	return 0;
}
