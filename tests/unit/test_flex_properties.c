// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Random definitions, link attributes and ASBR metrics survive a round trip, and damaged
 * ones decode to something that path/ can rely on.
 */

#include <zebra.h>

#include <math.h>

#include "ospf6d/wire/asbr.h"
#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/e_router.h"
#include "ospf6d/wire/ri.h"

#include "seeded.h"
#include "wire_fixture.h"

#define SEEDS	    20000
#define STREAM_ROOM 2048
#define MOST_ITEMS  4

static struct ospf6_ri ri;
static struct ospf6_e_router router;
static struct ospf6_asbr_summary summary;

/* Rising, as decoded SRLGs are */
static void random_words(struct path_words *words, uint32_t room[MOST_ITEMS])
{
	if (one_in(2))
		return;

	*words = (struct path_words){ true, random_below(MOST_ITEMS + 1), room };
	for (uint32_t i = 0; i < words->count; i++)
		room[i] = i << 30 | random32() >> 2;
}

static float random_bandwidth(void)
{
	return (float)(1 + random_below(100000)) * 125e3F;
}

/* The definition's arrays last until the next call. */
static struct stream *encode_random_definition(struct ospf6_definition *definition)
{
	static uint32_t masks[PATH_DIRECTION_COUNT][PATH_AFFINITY_COUNT][MOST_ITEMS];
	static struct path_threshold thresholds[MOST_ITEMS];
	static uint32_t srlgs[MOST_ITEMS];
	struct path_rules *rules = &definition->rules;
	struct stream *s = new_stream(STREAM_ROOM);

	memset(definition, 0, sizeof(*definition));
	definition->algorithm = 128 + random_below(128);
	definition->metric_type = one_in(2) ? random_below(4) : 128 + random_below(128);
	definition->calculation_type = random_below(2);
	definition->priority = random32();
	definition->m_flag = one_in(2);
	for (int direction = 0; direction < PATH_DIRECTION_COUNT; direction++)
		for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
			random_words(&rules->affinity[direction][kind], masks[direction][kind]);
	random_words(&rules->excluded_srlgs, srlgs);
	rules->has_minimum_bandwidth = one_in(2);
	rules->minimum_bandwidth = rules->has_minimum_bandwidth ? random_bandwidth() : 0;
	rules->has_maximum_delay = one_in(2);
	rules->maximum_delay = rules->has_maximum_delay ? random32() >> 8 : 0;

	if (one_in(3)) {
		rules->group_mode = one_in(2);
		rules->reference_bandwidth = random_bandwidth();
		rules->granularity = random_bandwidth();
	} else if (one_in(2)) {
		rules->group_mode = one_in(2);
		rules->thresholds = thresholds;
		rules->threshold_count = 1 + random_below(MOST_ITEMS);
		for (int i = 0; i < MOST_ITEMS; i++) {
			thresholds[i].bandwidth = random_bandwidth();
			thresholds[i].metric = random32();
		}
	}
	ospf6_definition_encode(s, definition);
	return s;
}

static void random_asla(struct ospf6_asla *asla)
{
	static struct ospf6_generic_metric metrics[MOST_ITEMS];
	static uint32_t colors[MOST_ITEMS], srlgs[MOST_ITEMS];

	asla->present = true;
	random_words(&asla->extended_admin_group, colors);
	random_words(&asla->srlgs, srlgs);
	asla->has_admin_group = one_in(2);
	asla->admin_group = asla->has_admin_group ? random32() : 0;
	asla->has_te_metric = one_in(2);
	asla->te_metric = asla->has_te_metric ? random32() : 0;
	asla->has_delay = one_in(2);
	asla->minimum_delay = asla->has_delay ? random32() >> 8 : 0;
	asla->maximum_delay = asla->has_delay ? random32() >> 8 : 0;
	asla->metrics = metrics;
	asla->metric_count = random_below(MOST_ITEMS + 1);
	for (int i = 0; i < MOST_ITEMS; i++) {
		metrics[i].type = OSPF6_METRIC_BANDWIDTH + 60 * i + random_below(60);
		metrics[i].value = random32();
	}
}

/* An E-Router-LSA of one link. The arrays last until the next call. */
static struct stream *encode_random_attributes(struct ospf6_link_attributes *attributes)
{
	struct stream *s = new_stream(STREAM_ROOM);
	size_t start;

	memset(attributes, 0, sizeof(*attributes));
	attributes->has_bandwidth = one_in(2);
	attributes->bandwidth = attributes->has_bandwidth ? random_bandwidth() : 0;
	if (!attributes->has_bandwidth || !one_in(4))
		random_asla(&attributes->flex_algo);

	stream_putl(s, 0);
	start = ospf6_e_link_open(s, &(struct ospf6_link){ .type = 1 });
	ospf6_link_attributes_encode(s, attributes);
	ospf6_tlv_close(s, start);
	return s;
}

/* The metrics last until the next call. */
static struct stream *encode_random_summary(struct ospf6_asbr_summary *sent)
{
	static struct ospf6_asbr_metric metrics[MOST_ITEMS];
	struct stream *s = new_stream(STREAM_ROOM);

	sent->asbr = random32();
	random_fill(sent->options, sizeof(sent->options));
	sent->metric = random32() >> 8;
	sent->metrics = metrics;
	sent->metric_count = random_below(MOST_ITEMS + 1);
	for (int i = 0; i < MOST_ITEMS; i++) {
		metrics[i].algorithm = 128 + 32 * i + random_below(32);
		metrics[i].metric = random32();
	}
	ospf6_asbr_summary_encode(s, sent);
	return s;
}

static void expect_same_words(const struct path_words *received, const struct path_words *sent)
{
	EXPECT_EQ(received->present, sent->present);
	EXPECT_EQ(received->count, sent->count);
	for (int i = 0; i < sent->count; i++)
		EXPECT_EQ(received->words[i], sent->words[i]);
}

static void expect_same_rules(const struct path_rules *received, const struct path_rules *sent)
{
	for (int direction = 0; direction < PATH_DIRECTION_COUNT; direction++)
		for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
			expect_same_words(&received->affinity[direction][kind],
					  &sent->affinity[direction][kind]);
	expect_same_words(&received->excluded_srlgs, &sent->excluded_srlgs);
	EXPECT_EQ(received->has_minimum_bandwidth, sent->has_minimum_bandwidth);
	EXPECT_BANDWIDTH(received->minimum_bandwidth, sent->minimum_bandwidth);
	EXPECT_EQ(received->has_maximum_delay, sent->has_maximum_delay);
	EXPECT_EQ(received->maximum_delay, sent->maximum_delay);
	EXPECT_EQ(received->group_mode, sent->group_mode);
	EXPECT_BANDWIDTH(received->reference_bandwidth, sent->reference_bandwidth);
	EXPECT_BANDWIDTH(received->granularity, sent->granularity);
	EXPECT_EQ(received->threshold_count, sent->threshold_count);
	for (int i = 0; i < sent->threshold_count; i++) {
		EXPECT_BANDWIDTH(received->thresholds[i].bandwidth, sent->thresholds[i].bandwidth);
		EXPECT_EQ(received->thresholds[i].metric, sent->thresholds[i].metric);
	}
}

static void definition_round_trip(void)
{
	struct ospf6_definition sent, *received;

	ospf6_ri_decode(intact(encode_random_definition(&sent)), &ri, new_report());
	EXPECT_FAULTS("");
	EXPECT_EQ(ri.definition_count, 1);
	received = &ri.definitions[0];

	EXPECT_EQ(received->algorithm, sent.algorithm);
	EXPECT_EQ(received->metric_type, sent.metric_type);
	EXPECT_EQ(received->calculation_type, sent.calculation_type);
	EXPECT_EQ(received->priority, sent.priority);
	EXPECT_EQ(received->m_flag, sent.m_flag);
	EXPECT_EQ(received->unsupported, OSPF6_ALL_SUPPORTED);
	expect_same_rules(&received->rules, &sent.rules);
	ospf6_ri_free(&ri);
}

static void expect_same_asla(const struct ospf6_asla *received, const struct ospf6_asla *sent)
{
	EXPECT_EQ(received->present, sent->present);
	EXPECT_EQ(received->has_admin_group, sent->has_admin_group);
	EXPECT_EQ(received->admin_group, sent->admin_group);
	EXPECT_EQ(received->has_te_metric, sent->has_te_metric);
	EXPECT_EQ(received->te_metric, sent->te_metric);
	EXPECT_EQ(received->has_delay, sent->has_delay);
	EXPECT_EQ(received->minimum_delay, sent->minimum_delay);
	EXPECT_EQ(received->maximum_delay, sent->maximum_delay);
	expect_same_words(&received->extended_admin_group, &sent->extended_admin_group);
	expect_same_words(&received->srlgs, &sent->srlgs);
	EXPECT_EQ(received->metric_count, sent->metric_count);
	for (int i = 0; i < sent->metric_count; i++) {
		EXPECT_EQ(received->metrics[i].type, sent->metrics[i].type);
		EXPECT_EQ(received->metrics[i].value, sent->metrics[i].value);
	}
}

static void attributes_round_trip(void)
{
	struct ospf6_link_attributes sent, *received;

	EXPECT(ospf6_e_router_decode(intact(encode_random_attributes(&sent)), NO_TYPES, &router,
				     new_report()));
	EXPECT_FAULTS("");
	received = router.links[0].attributes;
	assert(received);
	EXPECT_EQ(received->has_bandwidth, sent.has_bandwidth);
	EXPECT_BANDWIDTH(received->bandwidth, sent.bandwidth);
	expect_same_asla(&received->flex_algo, &sent.flex_algo);
	expect_same_asla(&received->unmarked, &sent.unmarked);
	ospf6_e_router_free(&router);
}

static void summary_round_trip(void)
{
	struct ospf6_asbr_summary sent;

	EXPECT(ospf6_asbr_summary_decode(intact(encode_random_summary(&sent)), &summary,
					 new_report()));
	EXPECT_FAULTS("");
	EXPECT_EQ(summary.asbr, sent.asbr);
	EXPECT(!memcmp(summary.options, sent.options, sizeof(sent.options)));
	EXPECT_EQ(summary.metric, sent.metric);
	EXPECT_EQ(summary.metric_count, sent.metric_count);
	for (int i = 0; i < sent.metric_count; i++) {
		EXPECT_EQ(summary.metrics[i].algorithm, sent.metrics[i].algorithm);
		EXPECT_EQ(summary.metrics[i].metric, sent.metrics[i].metric);
	}
	ospf6_asbr_summary_free(&summary);
}

static void expect_valid_bandwidth(float bandwidth)
{
	EXPECT(isfinite(bandwidth) && bandwidth >= 0);
}

static void expect_valid_rules(const struct path_rules *rules)
{
	for (int i = 1; i < rules->excluded_srlgs.count; i++)
		EXPECT(rules->excluded_srlgs.words[i - 1] <= rules->excluded_srlgs.words[i]);
	EXPECT(rules->maximum_delay <= OSPF6_DELAY_MASK);
	EXPECT(!rules->threshold_count || rules->reference_bandwidth <= 0);
	expect_valid_bandwidth(rules->minimum_bandwidth);
	expect_valid_bandwidth(rules->reference_bandwidth);
	expect_valid_bandwidth(rules->granularity);
	for (int i = 0; i < rules->threshold_count; i++)
		expect_valid_bandwidth(rules->thresholds[i].bandwidth);
}

static void damaged_definition(void)
{
	struct ospf6_definition sent;

	ospf6_ri_decode(damaged(encode_random_definition(&sent)), &ri, new_report());
	for (int i = 0; i < ri.definition_count; i++) {
		EXPECT(ri.definitions[i].algorithm >= 128);
		EXPECT(ri.definitions[i].unsupported || ri.definitions[i].calculation_type <= 1);
		expect_valid_rules(&ri.definitions[i].rules);
	}
	ospf6_ri_free(&ri);
}

/* Part of a definition would be another definition, with fewer constraints. */
static void truncated_definition(void)
{
	struct ospf6_definition sent;
	struct stream *s = encode_random_definition(&sent);

	ospf6_ri_decode(exact_copy(STREAM_DATA(s), random_below(stream_get_endp(s))), &ri,
			new_report());
	EXPECT_EQ(ri.definition_count, 0);
}

static void expect_valid_asla(const struct ospf6_asla *asla)
{
	EXPECT(asla->minimum_delay <= OSPF6_DELAY_MASK && asla->maximum_delay <= OSPF6_DELAY_MASK);
	for (int i = 0; i < asla->metric_count; i++) {
		EXPECT(asla->present && asla->metrics[i].type > OSPF6_METRIC_TE);
		for (int j = 0; j < i; j++)
			EXPECT(asla->metrics[i].type != asla->metrics[j].type);
	}
}

static void damaged_attributes(void)
{
	struct ospf6_link_attributes sent;
	struct ospf6_bytes body = damaged(encode_random_attributes(&sent));
	struct ospf6_report *report = new_report();
	bool valid = ospf6_e_router_decode(body, NO_TYPES, &router, report);

	EXPECT_EQ(valid, body.length >= OSPF6_E_ROUTER_HEAD_SIZE && !report->broken);
	for (int i = 0; i < router.link_count; i++) {
		const struct ospf6_link_attributes *attributes = router.links[i].attributes;

		if (!attributes)
			continue;
		expect_valid_bandwidth(attributes->bandwidth);
		expect_valid_asla(&attributes->flex_algo);
		expect_valid_asla(&attributes->unmarked);
	}
	ospf6_e_router_free(&router);
}

static void damaged_summary(void)
{
	struct ospf6_asbr_summary sent;
	struct ospf6_bytes body = damaged(encode_random_summary(&sent));
	struct ospf6_report *report = new_report();
	bool valid = ospf6_asbr_summary_decode(body, &summary, report);

	EXPECT(valid ? !report->broken : !summary.metrics);
	EXPECT(summary.metric <= 0xffffff);
	for (int i = 0; i < summary.metric_count; i++) {
		EXPECT(summary.metrics[i].algorithm >= 128);
		for (int j = 0; j < i; j++)
			EXPECT(summary.metrics[i].algorithm != summary.metrics[j].algorithm);
	}
	ospf6_asbr_summary_free(&summary);
}

static void definitions_round_trip(void)
{
	for_seeds(SEEDS, definition_round_trip);
}

static void link_attributes_round_trip(void)
{
	for_seeds(SEEDS, attributes_round_trip);
}

static void asbr_summaries_round_trip(void)
{
	for_seeds(SEEDS, summary_round_trip);
}

static void damaged_definitions_yield_valid_rules(void)
{
	for_seeds(SEEDS, damaged_definition);
}

static void truncated_definitions_are_ignored(void)
{
	for_seeds(SEEDS, truncated_definition);
}

static void damaged_link_attributes_are_malformed_or_valid(void)
{
	for_seeds(SEEDS, damaged_attributes);
}

static void damaged_asbr_summaries_are_malformed_or_valid(void)
{
	for_seeds(SEEDS, damaged_summary);
}

static void cleanup(void)
{
	ospf6_ri_free(&ri);
	ospf6_e_router_free(&router);
	ospf6_asbr_summary_free(&summary);
	wire_fixture_cleanup();
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(definitions_round_trip),
		TAP_TEST(link_attributes_round_trip),
		TAP_TEST(asbr_summaries_round_trip),
		TAP_TEST(damaged_definitions_yield_valid_rules),
		TAP_TEST(truncated_definitions_are_ignored),
		TAP_TEST(damaged_link_attributes_are_malformed_or_valid),
		TAP_TEST(damaged_asbr_summaries_are_malformed_or_valid),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
