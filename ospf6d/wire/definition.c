// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Flexible Algorithm Definition TLV (RFC 9350 sections 5.2 and 7, RFC 9843, RFC 9917).
 */

#include <zebra.h>

#include "lib/typesafe.h"

#include "lib/jhash.h"

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/definition.h"

#define FIXED_SIZE     4U
#define THRESHOLD_SIZE 8U

/* As the figures of RFC 9843 have it. Its text miscounts the flags' word. */
#define REFERENCE_SIZE 12U

static const uint16_t affinity_types[PATH_DIRECTION_COUNT][PATH_AFFINITY_COUNT] = {
	[PATH_FORWARD] = { OSPF6_FAD_SUB_EXCLUDE_ANY, OSPF6_FAD_SUB_INCLUDE_ANY,
			   OSPF6_FAD_SUB_INCLUDE_ALL },
	[PATH_REVERSE] = { OSPF6_FAD_SUB_REVERSE_EXCLUDE_ANY, OSPF6_FAD_SUB_REVERSE_INCLUDE_ANY,
			   OSPF6_FAD_SUB_REVERSE_INCLUDE_ALL },
};

static void note_unsupported(struct ospf6_definition *definition, enum ospf6_unsupported what,
			     uint32_t number)
{
	if (definition->unsupported)
		return;
	definition->unsupported = what;
	definition->unsupported_number = number;
}

const char *ospf6_unsupported_name(enum ospf6_unsupported what)
{
	static const char *const names[] = {
		[OSPF6_UNSUPPORTED_CALCULATION] = "calculation type",
		[OSPF6_UNSUPPORTED_METRIC] = "metric type",
		[OSPF6_UNSUPPORTED_FLAG] = "flag",
		[OSPF6_UNSUPPORTED_SUB_TLV] = "sub-TLV",
	};

	return names[what];
}

static void decode_flags(struct ospf6_bytes bytes, struct ospf6_definition *definition)
{
	for (uint32_t first_bit = 0; bytes.length; first_bit += 32) {
		uint32_t flags = ospf6_bytes_get32(&bytes);

		if (!first_bit) {
			definition->m_flag = flags & OSPF6_FAD_M_FLAG;
			flags &= ~OSPF6_FAD_M_FLAG;
		}
		if (flags)
			note_unsupported(definition, OSPF6_UNSUPPORTED_FLAG,
					 first_bit + __builtin_clz(flags));
	}
}

static int compare_words(const void *a, const void *b)
{
	return numcmp(*(const uint32_t *)a, *(const uint32_t *)b);
}

static void decode_srlgs(struct ospf6_bytes bytes, struct path_words *srlgs)
{
	ospf6_words_decode(bytes, srlgs);
	if (srlgs->count)
		qsort(srlgs->words, srlgs->count, sizeof(uint32_t), compare_words);
}

static bool decode_reference(struct ospf6_bytes bytes, struct path_rules *rules)
{
	bool group_mode;

	if (bytes.length < REFERENCE_SIZE)
		return false;

	group_mode = ospf6_bytes_get32(&bytes) & OSPF6_FAD_G_FLAG;
	if (!ospf6_bytes_get_bandwidth(&bytes, &rules->reference_bandwidth) ||
	    !ospf6_bytes_get_bandwidth(&bytes, &rules->granularity))
		return false;

	/* A reference of zero voids only the sub-TLV. */
	if (rules->reference_bandwidth > 0)
		rules->group_mode = group_mode;
	else
		rules->granularity = 0;
	return true;
}

static bool decode_thresholds(struct ospf6_bytes bytes, struct path_rules *rules)
{
	rules->group_mode = ospf6_bytes_get32(&bytes) & OSPF6_FAD_G_FLAG;
	while (bytes.length >= THRESHOLD_SIZE) {
		struct path_threshold threshold;

		if (!ospf6_bytes_get_bandwidth(&bytes, &threshold.bandwidth))
			return false;
		threshold.metric = ospf6_bytes_get32(&bytes);
		OSPF6_DECODED_APPEND(rules->thresholds, rules->threshold_count, threshold);
	}

	/* Without its last step, the staircase would give other metrics. */
	return rules->threshold_count && !bytes.length;
}

/* False if the value is invalid. Leaving a constraint out would route against it. */
static bool decode_sub_tlv(struct ospf6_tlv *sub, struct ospf6_definition *definition,
			   struct ospf6_report *report)
{
	struct path_rules *rules = &definition->rules;
	bool in_words = sub->value.length % sizeof(uint32_t) == 0;

	for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++) {
		if (sub->type == affinity_types[PATH_FORWARD][kind]) {
			ospf6_words_decode(sub->value, &rules->affinity[PATH_FORWARD][kind]);
			return in_words;
		}
		if (sub->type != affinity_types[PATH_REVERSE][kind])
			continue;

		/* RFC 9917 section 8 has just the sub-TLV ignored. */
		if (in_words)
			ospf6_words_decode(sub->value, &rules->affinity[PATH_REVERSE][kind]);
		else
			ospf6_report_fault(report, OSPF6_FAULT_TLV_LENGTH,
					   "reverse admin group has %zu octets", sub->value.length);
		return true;
	}

	switch (sub->type) {
	case OSPF6_FAD_SUB_FLAGS:
		decode_flags(sub->value, definition);
		return in_words;
	case OSPF6_FAD_SUB_EXCLUDE_SRLG:
		decode_srlgs(sub->value, &rules->excluded_srlgs);
		return in_words;
	case OSPF6_FAD_SUB_MINIMUM_BANDWIDTH:
		rules->has_minimum_bandwidth = true;
		return sub->value.length == sizeof(uint32_t) &&
		       ospf6_bytes_get_bandwidth(&sub->value, &rules->minimum_bandwidth);
	case OSPF6_FAD_SUB_MAXIMUM_DELAY:
		rules->has_maximum_delay = true;
		if (sub->value.length != sizeof(uint32_t))
			return false;
		rules->maximum_delay = ospf6_bytes_get32(&sub->value) & OSPF6_DELAY_MASK;
		return true;
	case OSPF6_FAD_SUB_REFERENCE_BANDWIDTH:
		return decode_reference(sub->value, rules);
	case OSPF6_FAD_SUB_BANDWIDTH_THRESHOLDS:
		return decode_thresholds(sub->value, rules);
	default:
		note_unsupported(definition, OSPF6_UNSUPPORTED_SUB_TLV, sub->type);
		return true;
	}
}

/* What is wrong with the definition, or NULL. "type" is then the sub-TLV at fault. */
static const char *decode_sub_tlvs(struct ospf6_bytes rest, struct ospf6_definition *definition,
				   uint16_t *type, struct ospf6_report *report)
{
	unsigned int broken = report->broken;
	struct ospf6_tlv sub = {};
	uint32_t seen = 0;

	while (ospf6_tlv_next(&rest, &sub, report)) {
		*type = sub.type;
		if (sub.type && sub.type <= OSPF6_FAD_SUB_REVERSE_INCLUDE_ALL) {
			if (seen & (1U << sub.type))
				return "repeated";
			seen |= 1U << sub.type;
		}
		if (!decode_sub_tlv(&sub, definition, report))
			return "invalid";
		if (definition->rules.threshold_count && definition->rules.reference_bandwidth > 0)
			return "a second way to derive metrics in";
		broken = report->broken;
	}
	*type = sub.type;
	return report->broken == broken ? NULL : "truncated";
}

static bool is_supported_metric(uint8_t type)
{
	return type <= OSPF6_METRIC_BANDWIDTH || type >= OSPF6_METRIC_USER_FIRST;
}

bool ospf6_definition_decode(const struct ospf6_tlv *tlv, struct ospf6_definition *definition,
			     struct ospf6_report *report)
{
	struct ospf6_bytes bytes = tlv->value;
	const char *wrong;
	uint16_t type;

	if (!ospf6_tlv_holds(tlv, FIXED_SIZE, "Flexible Algorithm Definition", report))
		return false;

	memset(definition, 0, sizeof(*definition));
	definition->algorithm = ospf6_bytes_get8(&bytes);
	definition->metric_type = ospf6_bytes_get8(&bytes);
	definition->calculation_type = ospf6_bytes_get8(&bytes);
	definition->priority = ospf6_bytes_get8(&bytes);
	if (!ospf6_algorithm_is_flexible(definition->algorithm)) {
		ospf6_report_fault(report, OSPF6_FAULT_BAD_DEFINITION,
				   "algorithm %u is not flexible", definition->algorithm);
		return false;
	}

	if (definition->calculation_type > SR_ALGORITHM_STRICT_SPF)
		note_unsupported(definition, OSPF6_UNSUPPORTED_CALCULATION,
				 definition->calculation_type);
	if (!is_supported_metric(definition->metric_type))
		note_unsupported(definition, OSPF6_UNSUPPORTED_METRIC, definition->metric_type);

	wrong = decode_sub_tlvs(bytes, definition, &type, report);
	if (!wrong) {
		ospf6_bytes_keep(&definition->sub_tlvs, bytes.data, bytes.length);
		return true;
	}

	ospf6_report_fault(report, OSPF6_FAULT_BAD_DEFINITION, "algorithm %u, %s sub-TLV %u",
			   definition->algorithm, wrong, type);
	ospf6_definition_free(definition);
	return false;
}

void ospf6_definition_free(struct ospf6_definition *definition)
{
	struct path_rules *rules = &definition->rules;

	for (int direction = 0; direction < PATH_DIRECTION_COUNT; direction++)
		for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
			ospf6_words_free(&rules->affinity[direction][kind]);
	ospf6_words_free(&rules->excluded_srlgs);
	XFREE(MTYPE_OSPF6_DECODED, rules->thresholds);
	rules->threshold_count = 0;
	ospf6_bytes_free(&definition->sub_tlvs);
}

/* A mask may be padded with zeros. An empty one prunes nothing, but for include-any. */
static bool same_colors(const struct path_words *a, const struct path_words *b,
			enum path_affinity kind)
{
	for (size_t i = 0; i < a->count || i < b->count; i++)
		if ((i < a->count ? a->words[i] : 0) != (i < b->count ? b->words[i] : 0))
			return false;
	return kind != PATH_INCLUDE_ANY || a->present == b->present;
}

/* Both are sorted, and may have a group twice. */
static bool same_srlgs(const struct path_words *a, const struct path_words *b)
{
	size_t i = 0, j = 0;

	while (i < a->count && j < b->count && a->words[i] == b->words[j]) {
		uint32_t group = a->words[i];

		while (i < a->count && a->words[i] == group)
			i++;
		while (j < b->count && b->words[j] == group)
			j++;
	}
	return i == a->count && j == b->count;
}

static bool same_derivation(const struct path_rules *a, const struct path_rules *b)
{
	if (a->reference_bandwidth != b->reference_bandwidth || a->granularity != b->granularity ||
	    a->group_mode != b->group_mode || a->threshold_count != b->threshold_count)
		return false;

	for (size_t i = 0; i < a->threshold_count; i++)
		if (a->thresholds[i].bandwidth != b->thresholds[i].bandwidth ||
		    a->thresholds[i].metric != b->thresholds[i].metric)
			return false;
	return true;
}

const char *ospf6_definition_difference(const struct ospf6_definition *a,
					const struct ospf6_definition *b)
{
	const struct path_rules *x = &a->rules, *y = &b->rules;

	if (a->metric_type != b->metric_type)
		return "metric type";
	if (a->calculation_type != b->calculation_type)
		return "calculation type";
	if (a->m_flag != b->m_flag)
		return "M-flag";

	for (int direction = 0; direction < PATH_DIRECTION_COUNT; direction++)
		for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
			if (!same_colors(&x->affinity[direction][kind],
					 &y->affinity[direction][kind], kind))
				return "affinities";
	if (!same_srlgs(&x->excluded_srlgs, &y->excluded_srlgs))
		return "excluded SRLGs";
	if (x->minimum_bandwidth != y->minimum_bandwidth)
		return "minimum bandwidth";
	if (x->has_maximum_delay != y->has_maximum_delay || x->maximum_delay != y->maximum_delay)
		return "maximum delay";
	if (!same_derivation(x, y))
		return "bandwidth metric";
	if (a->unsupported != b->unsupported || a->unsupported_number != b->unsupported_number)
		return "unsupported parts";
	return NULL;
}

static uint32_t add_words(uint32_t digest, const struct path_words *words)
{
	return jhash2(words->words, words->count, digest + words->present);
}

uint32_t ospf6_definition_digest(const struct ospf6_definition *definition)
{
	const struct path_rules *rules = &definition->rules;
	uint32_t numbers[] = { definition->metric_type,	    definition->calculation_type,
			       definition->m_flag,	    definition->unsupported,
			       definition->unsupported_number, rules->has_maximum_delay,
			       rules->maximum_delay,	    rules->group_mode };
	float bandwidths[] = { rules->minimum_bandwidth, rules->reference_bandwidth,
			       rules->granularity };
	uint32_t digest = jhash2(numbers, array_size(numbers), 0);

	digest = jhash(bandwidths, sizeof(bandwidths), digest);
	digest = jhash(rules->thresholds, rules->threshold_count * sizeof(*rules->thresholds),
		       digest);
	for (int direction = 0; direction < PATH_DIRECTION_COUNT; direction++)
		for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
			digest = add_words(digest, &rules->affinity[direction][kind]);
	return add_words(digest, &rules->excluded_srlgs) | 1;
}

static void encode_derivation(struct stream *s, const struct path_rules *rules)
{
	size_t start;

	if (!rules->threshold_count && rules->reference_bandwidth <= 0)
		return;

	start = ospf6_tlv_open(s, rules->threshold_count ? OSPF6_FAD_SUB_BANDWIDTH_THRESHOLDS
							 : OSPF6_FAD_SUB_REFERENCE_BANDWIDTH);
	stream_putl(s, rules->group_mode ? OSPF6_FAD_G_FLAG : 0);
	for (size_t i = 0; i < rules->threshold_count; i++) {
		stream_putf(s, rules->thresholds[i].bandwidth);
		stream_putl(s, rules->thresholds[i].metric);
	}
	if (!rules->threshold_count) {
		stream_putf(s, rules->reference_bandwidth);
		stream_putf(s, rules->granularity);
	}
	ospf6_tlv_close(s, start);
}

static void encode_affinities(struct stream *s, const struct path_rules *rules,
			      enum path_direction direction)
{
	for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
		ospf6_words_encode(s, affinity_types[direction][kind],
				   &rules->affinity[direction][kind]);
}

void ospf6_definition_encode(struct stream *s, const struct ospf6_definition *definition)
{
	const struct path_rules *rules = &definition->rules;
	size_t start = ospf6_tlv_open(s, OSPF6_RI_TLV_DEFINITION);

	stream_putc(s, definition->algorithm);
	stream_putc(s, definition->metric_type);
	stream_putc(s, definition->calculation_type);
	stream_putc(s, definition->priority);

	encode_affinities(s, rules, PATH_FORWARD);
	if (definition->m_flag)
		ospf6_word_encode(s, OSPF6_FAD_SUB_FLAGS, OSPF6_FAD_M_FLAG);
	ospf6_words_encode(s, OSPF6_FAD_SUB_EXCLUDE_SRLG, &rules->excluded_srlgs);
	if (rules->has_minimum_bandwidth)
		ospf6_word_encode(s, OSPF6_FAD_SUB_MINIMUM_BANDWIDTH,
				  ospf6_bandwidth_word(rules->minimum_bandwidth));
	if (rules->has_maximum_delay)
		ospf6_word_encode(s, OSPF6_FAD_SUB_MAXIMUM_DELAY, rules->maximum_delay);
	encode_derivation(s, rules);
	encode_affinities(s, rules, PATH_REVERSE);
	ospf6_tlv_close(s, start);
}
