// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The TLVs of Flexible Algorithm as JSON.
 */

#include <zebra.h>

#include "ospf6d/mgmt/flex_describe.h"
#include "ospf6d/mgmt/model.h"

static void add_metric_type(json_object *json, const char *key, uint8_t type)
{
	if (ospf6_metric_type_name(type))
		json_object_string_add(json, key, ospf6_metric_type_name(type));
	else
		json_object_string_addf(json, key, "%u", type);
}

/* Six digits are all that a float holds. */
static void add_megabits(json_object *json, const char *key, float bytes)
{
	char text[32];

	snprintf(text, sizeof(text), "%.6g", bytes / OSPF6_BYTES_PER_MEGABIT);
	json_object_object_add(json, key, json_object_new_double_s(strtod(text, NULL), text));
}

static void add_numbers(json_object *json, const char *key, const struct path_words *numbers)
{
	json_object *array = numbers->present ? ospf6_json_array(json, key) : NULL;

	for (size_t i = 0; array && i < numbers->count; i++)
		json_object_array_add(array, json_object_new_int64(numbers->words[i]));
}

/* As bit positions, since the names are each router's own */
static void add_colors(json_object *json, const char *key, const struct path_words *mask)
{
	json_object *array = mask->present ? ospf6_json_array(json, key) : NULL;

	for (int bit = 0; array && bit < mask->count * 32; bit++)
		if (mask->words[bit / 32] & (1U << (bit % 32)))
			json_object_array_add(array, json_object_new_int(bit));
}

static void add_derivation(json_object *json, const struct path_rules *rules)
{
	json_object *rows = rules->threshold_count ? ospf6_json_array(json, "thresholds") : NULL;

	for (size_t i = 0; i < rules->threshold_count; i++) {
		json_object *row = ospf6_json_row(rows);

		add_megabits(row, "bandwidthMbps", rules->thresholds[i].bandwidth);
		json_object_int_add(row, "metric", rules->thresholds[i].metric);
	}
	if (rules->reference_bandwidth > 0) {
		add_megabits(json, "referenceBandwidthMbps", rules->reference_bandwidth);
		add_megabits(json, "granularityMbps", rules->granularity);
	}
	if (rows || rules->reference_bandwidth > 0)
		json_object_boolean_add(json, "groupMode", rules->group_mode);
}

void ospf6_describe_definition(json_object *json, const struct ospf6_definition *definition)
{
	static const char *const affinity_keys[PATH_DIRECTION_COUNT][PATH_AFFINITY_COUNT] = {
		[PATH_FORWARD] = { "excludeAny", "includeAny", "includeAll" },
		[PATH_REVERSE] = { "reverseExcludeAny", "reverseIncludeAny", "reverseIncludeAll" },
	};
	const struct path_rules *rules = &definition->rules;

	json_object_int_add(json, "algorithm", definition->algorithm);
	json_object_int_add(json, "priority", definition->priority);
	add_metric_type(json, "metricType", definition->metric_type);
	json_object_int_add(json, "calculationType", definition->calculation_type);
	json_object_boolean_add(json, "mFlag", definition->m_flag);

	for (int direction = 0; direction < PATH_DIRECTION_COUNT; direction++)
		for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
			add_colors(json, affinity_keys[direction][kind],
				   &rules->affinity[direction][kind]);
	add_numbers(json, "excludeSrlgs", &rules->excluded_srlgs);
	if (rules->has_minimum_bandwidth)
		add_megabits(json, "minimumBandwidthMbps", rules->minimum_bandwidth);
	if (rules->has_maximum_delay)
		json_object_int_add(json, "maximumDelay", rules->maximum_delay);
	add_derivation(json, rules);

	if (definition->unsupported)
		json_object_string_addf(json, "unsupported", "%s %u",
					ospf6_unsupported_name(definition->unsupported),
					definition->unsupported_number);
}

static void add_asla(json_object *json, const char *key, const struct ospf6_asla *asla)
{
	uint32_t admin_group = asla->admin_group;
	json_object *rows;

	if (!asla->present)
		return;

	json = ospf6_json_object(json, key);
	add_colors(json, "adminGroup",
		   &(struct path_words){ asla->has_admin_group, 1, &admin_group });
	add_colors(json, "extendedAdminGroup", &asla->extended_admin_group);
	add_numbers(json, "srlgs", &asla->srlgs);
	if (asla->has_te_metric)
		json_object_int_add(json, "teMetric", asla->te_metric);
	if (asla->has_delay) {
		json_object_int_add(json, "minimumDelay", asla->minimum_delay);
		json_object_int_add(json, "maximumDelay", asla->maximum_delay);
	}
	if (asla->has_average_delay)
		json_object_int_add(json, "averageDelay", asla->average_delay);
	if (asla->has_delay_variation)
		json_object_int_add(json, "delayVariation", asla->delay_variation);
	if (asla->is_anomalous)
		json_object_boolean_add(json, "anomalousDelay", true);

	rows = asla->metric_count ? ospf6_json_array(json, "genericMetrics") : NULL;
	for (size_t i = 0; i < asla->metric_count; i++) {
		json_object *row = ospf6_json_row(rows);

		add_metric_type(row, "type", asla->metrics[i].type);
		json_object_int_add(row, "value", asla->metrics[i].value);
	}
}

void ospf6_describe_link_attributes(json_object *json,
				    const struct ospf6_link_attributes *attributes)
{
	if (attributes->has_bandwidth)
		add_megabits(json, "maximumBandwidthMbps", attributes->bandwidth);
	add_asla(json, "flexAlgoAttributes", &attributes->flex_algo);
	if (attributes->policy_shares_flex_algo)
		json_object_boolean_add(json, "alsoForSrPolicy", true);
	add_asla(json, "srPolicyAttributes", &attributes->policy);
	add_asla(json, "lfaAttributes", &attributes->lfa);
	add_asla(json, "anyApplicationAttributes", &attributes->unmarked);
}

void ospf6_describe_asbr_summary(json_object *json, const struct ospf6_asbr_summary *summary)
{
	json_object *rows;

	json_object_string_addf(json, "asbr", "%pI4", &summary->asbr);
	json_object_int_add(json, "metric", summary->metric);

	rows = ospf6_json_array(json, "algorithmMetrics");
	for (size_t i = 0; i < summary->metric_count; i++) {
		json_object *row = ospf6_json_row(rows);

		json_object_int_add(row, "algorithm", summary->metrics[i].algorithm);
		json_object_int_add(row, "metric", summary->metrics[i].metric);
	}
}
