// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What our LSAs say, as the attribute TLVs of BGP-LS.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ospf6d/wire/bgp_ls.h"
#include "ospf6d/wire/words.h"

#define PROTOCOL_OSPFV3 6
#define LABEL_SIZE	3
#define FAPM_E_BIT	0x80

/* The PrefixOptions of RFC 5340 appendix A.4.1.1 that the IGP Flags TLV repeats */
#define OPTION_NU 0x01
#define OPTION_LA 0x02
#define OPTION_P  0x08

/* A sub-TLV whose value is the same in both protocols. With the size 0, it is a list of words. */
struct counterpart {
	uint16_t ospf_type;
	uint16_t ls_type;
	uint8_t size;
};

/* RFC 9351 section 3 */
static const struct counterpart constraints[] = {
	{ OSPF6_FAD_SUB_EXCLUDE_ANY, LS_TLV_EXCLUDE_ANY },
	{ OSPF6_FAD_SUB_INCLUDE_ANY, LS_TLV_INCLUDE_ANY },
	{ OSPF6_FAD_SUB_INCLUDE_ALL, LS_TLV_INCLUDE_ALL },
	{ OSPF6_FAD_SUB_FLAGS, LS_TLV_DEFINITION_FLAGS },
	{ OSPF6_FAD_SUB_EXCLUDE_SRLG, LS_TLV_EXCLUDE_SRLGS },
	{},
};

/* RFC 9294 section 3 */
static const struct counterpart link_attributes[] = {
	{ OSPF6_EXT_SUB_ADMIN_GROUP, LS_TLV_ADMIN_GROUP, 4 },
	{ OSPF6_EXT_SUB_TE_METRIC, LS_TLV_TE_METRIC, 4 },
	{ OSPF6_EXT_SUB_SRLG, LS_TLV_SRLGS },
	{ OSPF6_EXT_SUB_DELAY, LS_TLV_DELAY, 4 },
	{ OSPF6_EXT_SUB_MIN_MAX_DELAY, LS_TLV_MIN_MAX_DELAY, 8 },
	{ OSPF6_EXT_SUB_DELAY_VARIATION, LS_TLV_DELAY_VARIATION, 4 },
	{ OSPF6_EXT_SUB_LOSS, LS_TLV_LOSS, 4 },
	{ OSPF6_EXT_SUB_RESIDUAL_BANDWIDTH, LS_TLV_RESIDUAL_BANDWIDTH, 4 },
	{ OSPF6_EXT_SUB_AVAILABLE_BANDWIDTH, LS_TLV_AVAILABLE_BANDWIDTH, 4 },
	{ OSPF6_EXT_SUB_UTILIZED_BANDWIDTH, LS_TLV_UTILIZED_BANDWIDTH, 4 },
	{ OSPF6_EXT_SUB_EXTENDED_ADMIN_GROUP, LS_TLV_EXTENDED_ADMIN_GROUP },
	{},
};

/*
 * Adds the first such sub-TLV that is long enough, at just the length that BGP-LS defines. A peer
 * may close the session for any other. False if there is none.
 */
static bool add_counterpart(uint8_t **tlvs, const struct counterpart *row, struct ospf6_bytes subs)
{
	struct ospf6_report silent = {};
	struct ospf6_tlv sub;

	while (ospf6_tlv_next(&subs, &sub, &silent)) {
		size_t length = row->size ? row->size : sub.value.length & ~(sizeof(uint32_t) - 1);

		if (sub.type == row->ospf_type && length && length <= sub.value.length) {
			ls_tlv_add(tlvs, row->ls_type, sub.value.data, length);
			return true;
		}
	}
	return false;
}

static void add_counterparts(uint8_t **tlvs, const struct counterpart *row, struct ospf6_bytes subs)
{
	for (; row->ls_type; row++)
		add_counterpart(tlvs, row, subs);
}

void ospf6_ls_add_msd(uint8_t **tlvs, uint16_t type, const struct ospf6_msd *msd)
{
	uint8_t pairs[OSPF6_MSD_COUNT + OSPF6_MSD_OTHERS_MAX][2];
	size_t count = msd->other_count;

	memcpy(pairs, msd->others, sizeof(msd->others));
	for (int kind = 0; kind < OSPF6_MSD_COUNT; kind++) {
		if (!msd->present[kind])
			continue;
		pairs[count][0] = ospf6_msd_types[kind].codepoint;
		pairs[count++][1] = msd->value[kind];
	}
	if (count)
		ls_tlv_add(tlvs, type, pairs, count * sizeof(pairs[0]));
}

/* RFC 9085 sections 2.1.2 and 2.1.4 */
static void add_block(uint8_t **tlvs, uint16_t type, const struct ospf6_label_block *block)
{
	size_t start;

	if (!block->count)
		return;

	start = ls_tlv_open(tlvs, type);
	ls_tlv_put_number(tlvs, 0, 2);
	for (size_t i = 0; i < block->count; i++) {
		ls_tlv_put_number(tlvs, block->ranges[i].size, 3);
		ls_tlv_add_number(tlvs, LS_TLV_SID_LABEL, block->ranges[i].first, LABEL_SIZE);
	}
	ls_tlv_close(tlvs, start);
}

void ospf6_ls_add_capabilities(uint8_t **tlvs, const struct ospf6_ri *ri)
{
	add_block(tlvs, LS_TLV_GLOBAL_BLOCK, &ri->global_block);
	if (ri->has_algorithms) {
		size_t start = ls_tlv_open(tlvs, LS_TLV_ALGORITHMS);

		for (unsigned int algorithm = 0; algorithm <= UINT8_MAX; algorithm++)
			if (ospf6_algorithms_have(&ri->algorithms, algorithm))
				ls_tlv_put_number(tlvs, algorithm, 1);
		ls_tlv_close(tlvs, start);
	}
	add_block(tlvs, LS_TLV_LOCAL_BLOCK, &ri->local_block);
	if (ri->has_mapping_preference)
		ls_tlv_add_number(tlvs, LS_TLV_SRMS_PREFERENCE, ri->mapping_preference, 1);
	if (ri->has_srv6)
		ls_tlv_add_number(tlvs, LS_TLV_SRV6_CAPABILITIES,
				  ri->o_flag ? OSPF6_SRV6_CAP_O_FLAG << 16 : 0, 4);
}

/* An empty include-any rule admits no link, and BGP-LS can say that only with a mask of zeros. */
static void add_constraint(uint8_t **tlvs, const struct counterpart *row,
			   const struct ospf6_definition *definition)
{
	if (!add_counterpart(tlvs, row, definition->sub_tlvs) &&
	    row->ls_type == LS_TLV_INCLUDE_ANY &&
	    definition->rules.affinity[PATH_FORWARD][PATH_INCLUDE_ANY].present)
		ls_tlv_add_number(tlvs, row->ls_type, 0, sizeof(uint32_t));
}

/* RFC 9351 section 3.6. So the consumer knows that it has only a part of the definition. */
static void add_unsupported(uint8_t **tlvs, struct ospf6_bytes subs)
{
	size_t start = ls_tlv_open(tlvs, LS_TLV_UNSUPPORTED), count = 0;
	struct ospf6_report silent = {};
	struct ospf6_tlv sub;

	ls_tlv_put_number(tlvs, PROTOCOL_OSPFV3, 1);
	while (ospf6_tlv_next(&subs, &sub, &silent)) {
		if (sub.type >= OSPF6_FAD_SUB_EXCLUDE_ANY && sub.type <= OSPF6_FAD_SUB_EXCLUDE_SRLG)
			continue;
		ls_tlv_put_number(tlvs, sub.type, sizeof(sub.type));
		count++;
	}
	if (count)
		ls_tlv_close(tlvs, start);
	else
		darr_setlen(*tlvs, start);
}

void ospf6_ls_add_definition(uint8_t **tlvs, const struct ospf6_definition *definition)
{
	uint8_t head[] = { definition->algorithm, definition->metric_type,
			   definition->calculation_type, definition->priority };
	size_t start = ls_tlv_open(tlvs, LS_TLV_DEFINITION);

	ls_tlv_put(tlvs, head, sizeof(head));
	for (const struct counterpart *row = constraints; row->ls_type; row++)
		add_constraint(tlvs, row, definition);
	add_unsupported(tlvs, definition->sub_tlvs);
	ls_tlv_close(tlvs, start);
}

void ospf6_ls_add_link_attributes(uint8_t **tlvs, const struct ospf6_link_attributes *attributes)
{
	struct ospf6_bytes rest = attributes->received;
	struct ospf6_received_asla asla;

	if (attributes->has_bandwidth)
		ls_tlv_add_number(tlvs, LS_TLV_MAX_BANDWIDTH,
				  ospf6_bandwidth_word(attributes->bandwidth), sizeof(uint32_t));

	while (ospf6_received_asla_next(&rest, &asla)) {
		size_t start = ls_tlv_open(tlvs, LS_TLV_ASLA);

		ls_tlv_put(tlvs, asla.head.data, asla.head.length);
		add_counterparts(tlvs, link_attributes, asla.sub_tlvs);
		ls_tlv_close(tlvs, start);
		if (asla.applications & OSPF6_ASLA_R_BIT)
			add_counterparts(tlvs, link_attributes, asla.sub_tlvs);
	}
}

/* RFC 9085 sections 2.2.1 and 2.2.2 */
void ospf6_ls_add_adj_sid(uint8_t **tlvs, const struct ospf6_adj_sid *sid)
{
	size_t start = ls_tlv_open(tlvs, sid->lan ? LS_TLV_LAN_ADJ_SID : LS_TLV_ADJ_SID);
	uint8_t head[4] = { sid->flags, sid->weight };

	ls_tlv_put(tlvs, head, sizeof(head));
	if (sid->lan)
		ls_tlv_put(tlvs, &sid->neighbor, sizeof(sid->neighbor));
	ls_tlv_put_number(tlvs, sid->value,
			  sid->flags & OSPF6_ADJ_SID_VALUE ? LABEL_SIZE : sizeof(sid->value));
	ls_tlv_close(tlvs, start);
}

static void add_structure(uint8_t **tlvs, const struct ospf6_sid *sid)
{
	uint8_t lengths[] = { sid->structure.block, sid->structure.node, sid->structure.function,
			      sid->structure.argument };

	if (sid->has_structure)
		ls_tlv_add(tlvs, LS_TLV_SID_STRUCTURE, lengths, sizeof(lengths));
}

/* RFC 9514 sections 4.1 and 4.2 */
void ospf6_ls_add_end_x_sid(uint8_t **tlvs, const struct ospf6_sid *sid)
{
	bool lan = sid->kind == OSPF6_SID_LAN_END_X;
	size_t start = ls_tlv_open(tlvs, lan ? LS_TLV_OSPF_LAN_END_X_SID : LS_TLV_END_X_SID);
	uint8_t head[4] = { sid->flags, sid->algorithm, sid->weight };

	ls_tlv_put_number(tlvs, sid->behavior, sizeof(sid->behavior));
	ls_tlv_put(tlvs, head, sizeof(head));
	if (lan)
		ls_tlv_put(tlvs, &sid->neighbor, sizeof(sid->neighbor));
	ls_tlv_put(tlvs, &sid->value, sizeof(sid->value));
	add_structure(tlvs, sid);
	ls_tlv_close(tlvs, start);
}

/* RFC 9514 section 7.1. An End SID has no flags yet. */
void ospf6_ls_add_end_sid(uint8_t **tlvs, const struct ospf6_sid *sid, uint8_t algorithm)
{
	ls_tlv_add_number(tlvs, LS_TLV_ENDPOINT_BEHAVIOR, (uint32_t)sid->behavior << 16 | algorithm,
			  sizeof(uint32_t));
	add_structure(tlvs, sid);
}

void ospf6_ls_add_prefix_options(uint8_t **tlvs, uint8_t options)
{
	uint8_t flags = (options & OPTION_NU ? LS_TLV_IGP_NO_UNICAST : 0) |
			(options & OPTION_LA ? LS_TLV_IGP_LOCAL_ADDRESS : 0) |
			(options & OPTION_P ? LS_TLV_IGP_PROPAGATE : 0);

	if (flags)
		ls_tlv_add_number(tlvs, LS_TLV_IGP_FLAGS, flags, 1);
	ls_tlv_add_number(tlvs, LS_TLV_PREFIX_FLAGS, options, 1);
}

/* RFC 9085 section 2.3.1 */
static void add_prefix_sids(uint8_t **tlvs, const struct ospf6_e_prefix *prefix)
{
	for (size_t i = 0; i < prefix->sid_count; i++) {
		const struct ospf6_prefix_sid *sid = &prefix->sids[i];
		size_t start = ls_tlv_open(tlvs, LS_TLV_PREFIX_SID);
		uint8_t head[4] = { sid->flags, sid->algorithm };
		bool is_label = sid->flags & OSPF6_PREFIX_SID_VALUE;

		ls_tlv_put(tlvs, head, sizeof(head));
		ls_tlv_put_number(tlvs, sid->value, is_label ? LABEL_SIZE : sizeof(sid->value));
		ls_tlv_close(tlvs, start);
	}
}

void ospf6_ls_add_e_prefix(uint8_t **tlvs, const struct ospf6_e_prefix *prefix)
{
	size_t start;

	/* RFC 9085 section 2.3.5 */
	if (prefix->is_range) {
		start = ls_tlv_open(tlvs, LS_TLV_RANGE);
		ls_tlv_put_number(tlvs, prefix->range_size, sizeof(uint32_t));
		add_prefix_sids(tlvs, prefix);
		ls_tlv_close(tlvs, start);
		return;
	}

	/* RFC 9351 section 4 */
	for (size_t i = 0; i < prefix->metric_count; i++) {
		const struct ospf6_prefix_metric *fapm = &prefix->metrics[i];
		uint8_t head[4] = { fapm->algorithm, fapm->type_2 ? FAPM_E_BIT : 0 };

		start = ls_tlv_open(tlvs, LS_TLV_FLEX_PREFIX_METRIC);
		ls_tlv_put(tlvs, head, sizeof(head));
		ls_tlv_put_number(tlvs, fapm->metric, sizeof(fapm->metric));
		ls_tlv_close(tlvs, start);
	}
	add_prefix_sids(tlvs, prefix);
}

/* RFC 9514 section 5.1. The flags of OSPFv3's Locator TLV are its PrefixOptions. */
void ospf6_ls_add_locator(uint8_t **tlvs, const struct ospf6_locator *locator)
{
	size_t start = ls_tlv_open(tlvs, LS_TLV_LOCATOR);
	uint8_t head[4] = { locator->options, locator->algorithm };

	ls_tlv_put(tlvs, head, sizeof(head));
	ls_tlv_put_number(tlvs, locator->metric, sizeof(locator->metric));
	ls_tlv_close(tlvs, start);

	for (size_t i = 0; i < locator->source_address_count; i++)
		ls_tlv_add(tlvs, LS_TLV_SOURCE_ADDRESS, &locator->source_addresses[i],
			   sizeof(struct in6_addr));
	for (size_t i = 0; i < locator->source_count; i++)
		ls_tlv_add(tlvs, LS_TLV_SOURCE_ROUTER_ID, &locator->sources[i], sizeof(in_addr_t));
}
