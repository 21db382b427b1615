// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decoded TLVs as JSON, the same in every view.
 */

#include <zebra.h>

#include "ospf6d/core/base.h"
#include "ospf6d/mgmt/describe.h"
#include "ospf6d/wire/behavior.h"

void ospf6_describe_flags(json_object *json, const char *key, uint32_t bits,
			  const struct ospf6_flag_name *names)
{
	json_object *array = ospf6_json_array(json, key);

	for (; names->name; names++)
		if (bits & names->bit)
			json_array_string_add(array, names->name);
}

void ospf6_describe_msd(json_object *json, const struct ospf6_msd *msd)
{
	if (!msd->advertised)
		return;

	json = ospf6_json_object(json, "msd");
	for (int kind = 0; kind < OSPF6_MSD_COUNT; kind++)
		if (msd->present[kind])
			json_object_int_add(json, ospf6_msd_types[kind].key, msd->value[kind]);
}

static void describe_block(json_object *json, const char *key,
			   const struct ospf6_label_block *block)
{
	json_object *rows = block->count ? ospf6_json_array(json, key) : NULL;

	for (size_t i = 0; i < block->count; i++) {
		json_object *row = ospf6_json_row(rows);

		json_object_int_add(row, "first", block->ranges[i].first);
		json_object_int_add(row, "last",
				    block->ranges[i].first + block->ranges[i].size - 1);
	}
}

void ospf6_describe_ri(json_object *json, const struct ospf6_ri *ri)
{
	static const struct ospf6_flag_name capabilities[] = {
		{ OSPF6_RI_CAP_RESTART, "graceful-restart" },
		{ OSPF6_RI_CAP_RESTART_HELPER, "graceful-restart-helper" },
		{ OSPF6_RI_CAP_STUB_ROUTER, "stub-router" },
		{ OSPF6_RI_CAP_TE, "traffic-engineering" },
		{ OSPF6_RI_CAP_P2P_OVER_LAN, "point-to-point-over-lan" },
		{ OSPF6_RI_CAP_EXPERIMENTAL_TE, "experimental-te" },
		{},
	};
	json_object *algorithms;

	ospf6_describe_flags(json, "capabilities", ri->capabilities, capabilities);
	json_object_boolean_add(json, "srv6Capable", ri->has_srv6);
	json_object_boolean_add(json, "oFlag", ri->o_flag);

	algorithms = ospf6_json_array(json, "algorithms");
	for (int algorithm = 0; algorithm <= UINT8_MAX; algorithm++)
		if (ospf6_algorithms_have(&ri->algorithms, algorithm))
			json_object_array_add(algorithms, json_object_new_int(algorithm));
	ospf6_describe_msd(json, &ri->msd);
	describe_block(json, "globalBlock", &ri->global_block);
	describe_block(json, "localBlock", &ri->local_block);
	if (ri->has_mapping_preference)
		json_object_int_add(json, "mappingServerPreference", ri->mapping_preference);
}

void ospf6_describe_sid(json_object *json, const struct ospf6_sid *sid)
{
	static const struct ospf6_flag_name flags[] = {
		{ OSPF6_END_X_BACKUP, "B" },
		{ OSPF6_END_X_SET, "S" },
		{ OSPF6_END_X_PERSISTENT, "P" },
		{},
	};
	const char *name = ospf6_behavior_name(sid->behavior);

	if (!IN6_IS_ADDR_UNSPECIFIED(&sid->value))
		json_object_string_addf(json, "sid", "%pI6", &sid->value);
	if (name)
		json_object_string_add(json, "behavior", name);
	else
		json_object_string_addf(json, "behavior", "unknown (%u)", sid->behavior);
	json_object_int_add(json, "codePoint", sid->behavior);

	if (sid->kind != OSPF6_SID_END) {
		json_object_int_add(json, "algorithm", sid->algorithm);
		json_object_int_add(json, "weight", sid->weight);
		ospf6_describe_flags(json, "flags", sid->flags, flags);
	}
	if (sid->kind == OSPF6_SID_LAN_END_X)
		json_object_string_addf(json, "lanNeighbor", "%pI4", &sid->neighbor);

	if (!sid->has_structure)
		return;
	json = ospf6_json_object(json, "structure");
	json_object_int_add(json, "block", sid->structure.block);
	json_object_int_add(json, "node", sid->structure.node);
	json_object_int_add(json, "function", sid->structure.function);
	json_object_int_add(json, "argument", sid->structure.argument);
}

void ospf6_describe_link(json_object *json, const struct ospf6_link *link)
{
	if (link->type == OSPF6_ROUTER_LSDESC_POINTTOPOINT)
		json_object_string_add(json, "linkType", "point-to-point");
	else if (link->type == OSPF6_ROUTER_LSDESC_TRANSIT_NETWORK)
		json_object_string_add(json, "linkType", "transit");
	else if (link->type == OSPF6_ROUTER_LSDESC_VIRTUAL_LINK)
		json_object_string_add(json, "linkType", "virtual");
	else
		json_object_string_addf(json, "linkType", "%u", link->type);

	json_object_int_add(json, "metric", link->metric);
	json_object_int_add(json, "interfaceId", link->interface_id);
	json_object_int_add(json, "neighborInterfaceId", link->neighbor_interface_id);
	json_object_string_addf(json, "neighborRouterId", "%pI4", &link->neighbor);
}

void ospf6_describe_prefix_options(json_object *json, uint8_t options)
{
	static const struct ospf6_flag_name names[] = {
		{ OSPF6_PREFIX_OPTION_AC, "AC" }, { OSPF6_PREFIX_OPTION_N, "N" },
		{ OSPF6_PREFIX_OPTION_DN, "DN" }, { OSPF6_PREFIX_OPTION_P, "P" },
		{ OSPF6_PREFIX_OPTION_LA, "LA" }, { OSPF6_PREFIX_OPTION_NU, "NU" },
		{},
	};

	ospf6_describe_flags(json, "prefixOptions", options, names);
}

void ospf6_describe_admin_tags(json_object *json, const struct path_words *tags)
{
	json_object *array = tags->count ? ospf6_json_array(json, "adminTags") : NULL;

	for (size_t i = 0; i < tags->count; i++)
		json_object_array_add(array, json_object_new_int64(tags->words[i]));
}

void ospf6_describe_locator(json_object *json, const struct ospf6_locator *locator, uint8_t options)
{
	json_object *array;

	json_object_string_addf(json, "prefix", "%pFX", &locator->prefix);
	json_object_string_add(json, "routeType", ospf6_locator_type_name(locator->type));
	json_object_int_add(json, "algorithm", locator->algorithm);
	json_object_int_add(json, "metric", locator->metric);
	ospf6_describe_prefix_options(json, options);
	if (!IN6_IS_ADDR_UNSPECIFIED(&locator->forwarding_address))
		json_object_string_addf(json, "forwardingAddress", "%pI6",
					&locator->forwarding_address);
	if (locator->tag)
		json_object_int_add(json, "tag", locator->tag);
	ospf6_describe_admin_tags(json, &locator->admin_tags);

	array = ospf6_json_array(json, "sources");
	for (size_t i = 0; i < locator->source_count; i++)
		json_array_string_addf(array, "%pI4", &locator->sources[i]);
	array = ospf6_json_array(json, "sourceAddresses");
	for (size_t i = 0; i < locator->source_address_count; i++)
		json_array_string_addf(array, "%pI6", &locator->source_addresses[i]);
	array = ospf6_json_array(json, "endSids");
	for (size_t i = 0; i < locator->sid_count; i++)
		ospf6_describe_sid(ospf6_json_row(array), &locator->sids[i]);
}
