// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Random valid LSAs survive a round trip, and damaged ones decode to something valid.
 */

#include <zebra.h>

#include "ospf6d/wire/behavior.h"
#include "ospf6d/wire/e_router.h"
#include "ospf6d/wire/legacy.h"
#include "ospf6d/wire/locator.h"
#include "ospf6d/wire/ri.h"

#include "seeded.h"
#include "wire_fixture.h"

#define SEEDS	    20000
#define STREAM_ROOM 2048
#define MOST_ITEMS  4
#define ADV_ROUTER  htonl(0x0a000001)

/* The generators clear each struct, padding included, so that its bytes can be compared. */
#define EXPECT_SAME(a, b) EXPECT(!memcmp(&(a), &(b), sizeof(a)))

static struct ospf6_locators locators;
static struct ospf6_e_router router;

static uint16_t random_behavior(bool per_link)
{
	const struct ospf6_behavior *behavior;

	do
		behavior = ospf6_behavior_by_codepoint(random_below(65));
	while (!behavior || behavior->per_link != per_link);
	return behavior->codepoint;
}

static void random_sid(struct ospf6_sid *sid, enum ospf6_sid_kind kind)
{
	memset(sid, 0, sizeof(*sid));
	sid->kind = kind;
	sid->behavior = random_behavior(kind != OSPF6_SID_END);
	random_fill(&sid->value, sizeof(sid->value));
	sid->has_structure = one_in(2);
	if (sid->has_structure) {
		sid->structure.block = random_below(33);
		sid->structure.node = random_below(33);
		sid->structure.function = random_below(33);
		sid->structure.argument = random_below(33);
	}
	if (kind != OSPF6_SID_END) {
		sid->flags = random32() & 0xe0;
		sid->algorithm = random32();
		sid->weight = random32();
	}
	if (kind == OSPF6_SID_LAN_END_X)
		sid->neighbor = random32();
}

static void random_msd(struct ospf6_msd *msd)
{
	for (int kind = 0; kind < OSPF6_MSD_COUNT; kind++) {
		if (one_in(2))
			continue;
		msd->advertised = true;
		msd->present[kind] = true;
		msd->value[kind] = random32();
	}
}

static struct stream *encode_random_ri(struct ospf6_ri *ri)
{
	struct stream *s = new_stream(STREAM_ROOM);

	memset(ri, 0, sizeof(*ri));
	ri->has_capabilities = one_in(2);
	ri->capabilities = ri->has_capabilities ? random32() : 0;
	ri->has_srv6 = one_in(2);
	ri->o_flag = ri->has_srv6 && one_in(2);
	ri->has_algorithms = one_in(2);
	if (ri->has_algorithms) {
		ospf6_algorithms_add(&ri->algorithms, SR_ALGORITHM_SPF);
		while (!one_in(4))
			ospf6_algorithms_add(&ri->algorithms, random32());
	}
	random_msd(&ri->msd);
	ospf6_ri_encode(s, ri);
	return s;
}

/* The locator's arrays last until the next call. */
static struct stream *encode_random_locator(struct ospf6_locator *locator)
{
	static struct in6_addr source_addresses[MOST_ITEMS];
	static struct ospf6_sid sids[MOST_ITEMS];
	static in_addr_t sources[MOST_ITEMS];
	struct stream *s = new_stream(STREAM_ROOM);

	memset(locator, 0, sizeof(*locator));
	locator->prefix.family = AF_INET6;
	locator->prefix.prefixlen = 8 + random_below(113);
	random_fill(&locator->prefix.prefix, IPV6_MAX_BYTELEN);
	locator->prefix.prefix.s6_addr[0] = 0xfd;
	apply_mask_ipv6(&locator->prefix);
	locator->type = 1 + random_below(6);
	locator->metric = random32();
	locator->algorithm = random32();
	locator->options = random32() & ~OSPF6_PREFIX_N_BIT;
	if (one_in(2)) {
		random_fill(&locator->forwarding_address, IPV6_MAX_BYTELEN);
		locator->tag = random32();
	}

	for (int i = 0; i < MOST_ITEMS; i++) {
		random_sid(&sids[i], OSPF6_SID_END);
		sids[i].value = locator->prefix.prefix;
		sids[i].value.s6_addr[15] = i;
		sources[i] = locator->type == OSPF6_LOCATOR_INTRA_AREA ? ADV_ROUTER
								       : random32() | 1;
	}
	random_fill(source_addresses, sizeof(source_addresses));
	locator->sids = sids;
	locator->sid_count = random_below(MOST_ITEMS + 1);
	locator->sources = sources;
	locator->source_count = random_below(MOST_ITEMS + 1);
	locator->source_addresses = source_addresses;
	locator->source_address_count = random_below(MOST_ITEMS + 1);
	ospf6_locator_encode(s, locator, one_in(4));
	return s;
}

/* The links' SIDs last until the next call. */
static struct stream *encode_random_links(struct ospf6_e_link links[MOST_ITEMS])
{
	static struct ospf6_sid sids[MOST_ITEMS][MOST_ITEMS];
	struct stream *s = new_stream(STREAM_ROOM);

	memset(links, 0, MOST_ITEMS * sizeof(*links));
	stream_putl(s, random32());
	for (int i = 0; i < MOST_ITEMS; i++) {
		struct ospf6_e_link *link = &links[i];
		size_t start;

		random_fill(&link->link, sizeof(link->link));
		start = ospf6_e_link_open(s, &link->link);
		random_msd(&link->msd);
		ospf6_msd_encode(s, OSPF6_EXT_SUB_LINK_MSD, &link->msd);
		link->sids = sids[i];
		link->sid_count = random_below(MOST_ITEMS + 1);
		for (int j = 0; j < link->sid_count; j++) {
			size_t before = stream_get_endp(s);

			random_sid(&sids[i][j], one_in(2) ? OSPF6_SID_END_X : OSPF6_SID_LAN_END_X);
			ospf6_sid_encode(s, &sids[i][j]);
			EXPECT_EQ(ospf6_sid_encoded_size(&sids[i][j]), stream_get_endp(s) - before);
		}
		ospf6_tlv_close(s, start);
	}
	return s;
}

static void ri_round_trip(void)
{
	struct ospf6_ri sent, received;

	ospf6_ri_decode(intact(encode_random_ri(&sent)), &received, new_report());
	EXPECT_FAULTS("");
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both start from zeros */
	EXPECT_SAME(received, sent);
	ospf6_ri_free(&received);
}

static void expect_same_sid(const struct ospf6_sid *received, const struct ospf6_sid *sent)
{
	EXPECT_SAME(received->value, sent->value);
	EXPECT_EQ(received->kind, sent->kind);
	EXPECT_EQ(received->behavior, sent->behavior);
	EXPECT_EQ(received->has_structure, sent->has_structure);
	EXPECT_SAME(received->structure, sent->structure);
	EXPECT_EQ(received->flags, sent->flags);
	EXPECT_EQ(received->algorithm, sent->algorithm);
	EXPECT_EQ(received->weight, sent->weight);
	EXPECT_EQ(received->neighbor, sent->neighbor);
}

static void locator_round_trip(void)
{
	struct ospf6_locator sent, *received;

	ospf6_locators_decode(intact(encode_random_locator(&sent)), ADV_ROUTER, &locators,
			      new_report());
	EXPECT_FAULTS("");
	EXPECT_EQ(locators.count, 1);
	received = &locators.items[0];

	EXPECT(prefix_same(&received->prefix, &sent.prefix));
	EXPECT_EQ(received->type, sent.type);
	EXPECT_EQ(received->metric, sent.metric);
	EXPECT_EQ(received->algorithm, sent.algorithm);
	EXPECT_EQ(received->options, sent.options);
	EXPECT_SAME(received->forwarding_address, sent.forwarding_address);
	EXPECT_EQ(received->tag, sent.tag);
	EXPECT_EQ(received->sid_count, sent.sid_count);
	for (int i = 0; i < sent.sid_count; i++)
		expect_same_sid(&received->sids[i], &sent.sids[i]);
	EXPECT_EQ(received->source_count, sent.source_count);
	for (int i = 0; i < sent.source_count; i++)
		EXPECT_EQ(received->sources[i], sent.sources[i]);
	EXPECT_EQ(received->source_address_count, sent.source_address_count);
	for (int i = 0; i < sent.source_address_count; i++)
		EXPECT_SAME(received->source_addresses[i], sent.source_addresses[i]);
	ospf6_locators_free(&locators);
}

static void e_router_round_trip(void)
{
	struct ospf6_e_link sent[MOST_ITEMS];

	EXPECT(ospf6_e_router_decode(intact(encode_random_links(sent)), NO_TYPES, &router,
				     new_report()));
	EXPECT_FAULTS("");
	EXPECT_EQ(router.link_count, MOST_ITEMS);
	for (int i = 0; i < MOST_ITEMS; i++) {
		const struct ospf6_e_link *received = &router.links[i];

		EXPECT(ospf6_link_same(&received->link, &sent[i].link));
		EXPECT_EQ(received->link.metric, sent[i].link.metric);
		EXPECT_SAME(received->msd, sent[i].msd);
		EXPECT_EQ(received->sid_count, sent[i].sid_count);
		for (int j = 0; j < sent[i].sid_count; j++)
			expect_same_sid(&received->sids[j], &sent[i].sids[j]);
	}
	ospf6_e_router_free(&router);
}

static void expect_valid_sid(const struct ospf6_sid *sid, bool per_link)
{
	const struct ospf6_behavior *behavior = ospf6_behavior_by_codepoint(sid->behavior);
	const struct ospf6_sid_structure *bits = &sid->structure;

	EXPECT(!behavior || behavior->per_link == per_link);
	EXPECT_EQ(sid->kind != OSPF6_SID_END, per_link);
	EXPECT_EQ(sid->flags & 0x1f, 0);
	EXPECT(bits->block + bits->node + bits->function + bits->argument <= IPV6_MAX_BITLEN);
}

static void expect_valid_msd(const struct ospf6_msd *msd)
{
	for (int kind = 0; kind < OSPF6_MSD_COUNT; kind++)
		EXPECT(msd->present[kind] ? msd->advertised : !msd->value[kind]);
}

static void expect_valid_prefix(const struct prefix_ipv6 *prefix)
{
	struct prefix_ipv6 masked = *prefix;

	EXPECT(prefix->prefixlen <= IPV6_MAX_BITLEN);
	apply_mask_ipv6(&masked);
	EXPECT_SAME(prefix->prefix, masked.prefix);
}

static void expect_valid_locator(const struct ospf6_locator *locator)
{
	expect_valid_prefix(&locator->prefix);
	EXPECT(locator->prefix.prefixlen >= 1);
	EXPECT(locator->type >= OSPF6_LOCATOR_INTRA_AREA && locator->type <= OSPF6_LOCATOR_NSSA_2);
	EXPECT(!(locator->options & OSPF6_PREFIX_AC_BIT) ||
	       !(locator->options & OSPF6_PREFIX_N_BIT));
	for (int i = 0; i < locator->sid_count; i++) {
		struct prefix_ipv6 covering = locator->prefix;

		expect_valid_sid(&locator->sids[i], false);
		covering.prefix = locator->sids[i].value;
		apply_mask_ipv6(&covering);
		EXPECT_SAME(covering.prefix, locator->prefix.prefix);
		for (int j = 0; j < i; j++)
			EXPECT(!IPV6_ADDR_SAME(&locator->sids[i].value, &locator->sids[j].value));
	}
	for (int i = 0; i < locator->source_count; i++) {
		EXPECT(locator->sources[i]);
		if (locator->type == OSPF6_LOCATOR_INTRA_AREA)
			EXPECT_EQ(locator->sources[i], ADV_ROUTER);
	}
}

static void damaged_ri(void)
{
	struct ospf6_ri sent, ri;

	ospf6_ri_decode(damaged(encode_random_ri(&sent)), &ri, new_report());
	EXPECT(ri.has_srv6 || !ri.o_flag);
	EXPECT(ri.has_capabilities || !ri.capabilities);
	expect_valid_msd(&ri.msd);
	ospf6_ri_free(&ri);
}

static void damaged_locator(void)
{
	struct ospf6_locator sent;

	ospf6_locators_decode(damaged(encode_random_locator(&sent)), ADV_ROUTER, &locators,
			      new_report());
	for (int i = 0; i < locators.count; i++)
		expect_valid_locator(&locators.items[i]);
	ospf6_locators_free(&locators);
}

static void damaged_e_router(void)
{
	struct ospf6_e_link sent[MOST_ITEMS];
	struct ospf6_bytes body = damaged(encode_random_links(sent));
	struct ospf6_report *report = new_report();
	bool valid = ospf6_e_router_decode(body, NO_TYPES, &router, report);

	EXPECT_EQ(valid, body.length >= OSPF6_E_ROUTER_HEAD_SIZE && !report->broken);
	EXPECT(valid || !router.links);
	for (int i = 0; i < router.link_count; i++) {
		expect_valid_msd(&router.links[i].msd);
		for (int j = 0; j < router.links[i].sid_count; j++)
			expect_valid_sid(&router.links[i].sids[j], true);
	}
	ospf6_e_router_free(&router);
}

static void noise_as_legacy_lsa(void)
{
	uint8_t noise[100];
	struct ospf6_legacy_cursor cursor;
	struct ospf6_legacy_prefix next;
	struct ospf6_bytes body;

	random_fill(noise, sizeof(noise));
	body = exact_copy(noise, random_below(sizeof(noise)));
	cursor = one_in(2) ? ospf6_legacy_intra_area(body) : ospf6_legacy_single(body);
	while (ospf6_legacy_next(&cursor, &next))
		expect_valid_prefix(&next.prefix);
}

static void ri_lsas_round_trip(void)
{
	for_seeds(SEEDS, ri_round_trip);
}

static void locator_lsas_round_trip(void)
{
	for_seeds(SEEDS, locator_round_trip);
}

static void e_router_lsas_round_trip(void)
{
	for_seeds(SEEDS, e_router_round_trip);
}

static void damaged_ri_lsas_yield_valid_values(void)
{
	for_seeds(SEEDS, damaged_ri);
}

static void damaged_locator_lsas_yield_valid_values(void)
{
	for_seeds(SEEDS, damaged_locator);
}

static void damaged_e_router_lsas_are_malformed_or_valid(void)
{
	for_seeds(SEEDS, damaged_e_router);
}

static void random_legacy_lsas_yield_valid_prefixes(void)
{
	for_seeds(SEEDS, noise_as_legacy_lsa);
}

static void cleanup(void)
{
	ospf6_locators_free(&locators);
	ospf6_e_router_free(&router);
	wire_fixture_cleanup();
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(ri_lsas_round_trip),
		TAP_TEST(locator_lsas_round_trip),
		TAP_TEST(e_router_lsas_round_trip),
		TAP_TEST(damaged_ri_lsas_yield_valid_values),
		TAP_TEST(damaged_locator_lsas_yield_valid_values),
		TAP_TEST(damaged_e_router_lsas_are_malformed_or_valid),
		TAP_TEST(random_legacy_lsas_yield_valid_prefixes),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
