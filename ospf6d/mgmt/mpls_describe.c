// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decoded SR-MPLS values as JSON.
 */

#include <zebra.h>

#include "ospf6d/mgmt/describe.h"
#include "ospf6d/mgmt/mpls_describe.h"

void ospf6_describe_prefix_sid(json_object *json, const struct ospf6_prefix_sid *sid)
{
	static const struct ospf6_flag_name flags[] = {
		{ OSPF6_PREFIX_SID_NO_PHP, "NP" },	 { OSPF6_PREFIX_SID_MAPPED, "M" },
		{ OSPF6_PREFIX_SID_EXPLICIT_NULL, "E" }, { OSPF6_PREFIX_SID_VALUE, "V" },
		{ OSPF6_PREFIX_SID_LOCAL, "L" },	 {},
	};

	json_object_int_add(json, "algorithm", sid->algorithm);
	json_object_int_add(json, sid->flags & OSPF6_PREFIX_SID_VALUE ? "label" : "index",
			    sid->value);
	ospf6_describe_flags(json, "flags", sid->flags, flags);
}

void ospf6_describe_adj_sid(json_object *json, const struct ospf6_adj_sid *sid)
{
	static const struct ospf6_flag_name flags[] = {
		{ OSPF6_ADJ_SID_BACKUP, "B" }, { OSPF6_ADJ_SID_VALUE, "V" },
		{ OSPF6_ADJ_SID_LOCAL, "L" },  { OSPF6_ADJ_SID_GROUP, "G" },
		{ OSPF6_ADJ_SID_PERSISTENT, "P" }, {},
	};

	json_object_int_add(json, sid->flags & OSPF6_ADJ_SID_VALUE ? "label" : "index", sid->value);
	if (sid->per_algorithm)
		json_object_int_add(json, "algorithm", sid->algorithm);
	json_object_int_add(json, "weight", sid->weight);
	ospf6_describe_flags(json, "flags", sid->flags, flags);
	if (sid->lan)
		json_object_string_addf(json, "lanNeighbor", "%pI4", &sid->neighbor);
}

void ospf6_describe_prefix_range(json_object *json, const struct ospf6_e_prefix *prefix)
{
	if (prefix->is_ipv4)
		json_object_string_addf(json, "prefix", "%pI4/%u",
					&prefix->prefix.prefix.s6_addr32[0],
					prefix->prefix.prefixlen);
	else
		json_object_string_addf(json, "prefix", "%pFX", &prefix->prefix);
	if (prefix->is_range)
		json_object_int_add(json, "rangeSize", prefix->range_size);
	else
		ospf6_describe_prefix_options(json, prefix->options);
}

void ospf6_describe_e_prefix(json_object *json, uint16_t fcode, const struct ospf6_e_prefix *prefix)
{
	bool external = fcode == OSPF6_FCODE_E_EXTERNAL || fcode == OSPF6_FCODE_E_NSSA;
	json_object *rows;

	ospf6_describe_prefix_range(json, prefix);
	if (!prefix->is_range)
		json_object_int_add(json, "metric", prefix->metric);
	if (!prefix->is_range && external)
		json_object_int_add(json, "metricType", 1 + prefix->type_2);
	if (!IN6_IS_ADDR_UNSPECIFIED(&prefix->forwarding_address))
		json_object_string_addf(json, "forwardingAddress", "%pI6",
					&prefix->forwarding_address);
	if (prefix->tag)
		json_object_int_add(json, "tag", prefix->tag);
	ospf6_describe_admin_tags(json, &prefix->admin_tags);

	rows = ospf6_json_array(json, "prefixSids");
	for (size_t i = 0; i < prefix->sid_count; i++)
		ospf6_describe_prefix_sid(ospf6_json_row(rows), &prefix->sids[i]);

	rows = ospf6_json_array(json, "algorithmMetrics");
	for (size_t i = 0; i < prefix->metric_count; i++) {
		json_object *row = ospf6_json_row(rows);

		json_object_int_add(row, "algorithm", prefix->metrics[i].algorithm);
		json_object_int_add(row, "metric", prefix->metrics[i].metric);
		if (external)
			json_object_int_add(row, "metricType", 1 + prefix->metrics[i].type_2);
	}
}
