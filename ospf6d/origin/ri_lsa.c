// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our Router Information LSA (RFC 7770, RFC 9513 sections 2 to 4, RFC 9350 section 5.2).
 */

#include <zebra.h>

#include "ospf6d/link/flex_local.h"
#include "ospf6d/origin/originate.h"
#include "ospf6d/origin/own_lsas.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/sid/label_blocks.h"

static uint32_t capabilities(const struct ospf6 *ospf6)
{
	uint32_t bits = OSPF6_RI_CAP_STUB_ROUTER | OSPF6_RI_CAP_P2P_OVER_LAN;

	if (ospf6->gr_info.restart_support)
		bits |= OSPF6_RI_CAP_RESTART;
	if (ospf6->ospf6_helper_cfg.is_helper_supported)
		bits |= OSPF6_RI_CAP_RESTART_HELPER;
	return bits;
}

struct ospf6_msd ospf6_ri_lsa_node_msd(const struct ospf6_sr *sr)
{
	struct listnode *area_node, *interface_node;
	struct ospf6_msd msd = sr->config.msd;
	struct ospf6_interface *oi;
	struct ospf6_area *area;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			for (int kind = 0; kind < OSPF6_MSD_COUNT; kind++)
				if (oi->sr_config.msd.present[kind])
					msd.value[kind] = MIN(msd.value[kind],
							      oi->sr_config.msd.value[kind]);
	return msd;
}

static void add_capabilities(struct ospf6_sr *sr, struct ospf6_area *area,
			     struct ospf6_sr_origin *origin)
{
	struct ospf6_sr_item_key key = {};
	struct ospf6_ri ri = {
		.has_capabilities = true,
		.capabilities = capabilities(sr->ospf6),
		.has_srv6 = sr->config.srv6,
		.o_flag = sr->config.o_flag,
		.has_algorithms = ospf6_sr_has_data_plane(&sr->config),
		.global_block = ospf6_mpls_block(sr, OSPF6_BLOCK_SRGB),
		.local_block = ospf6_mpls_block(sr, OSPF6_BLOCK_SRLB),
		.msd = ospf6_ri_lsa_node_msd(sr),
	};

	for (int algorithm = 0; algorithm <= UINT8_MAX; algorithm++)
		if (ospf6_sr_runs_algorithm(sr, area, algorithm))
			ospf6_algorithms_add(&ri.algorithms, algorithm);

	ospf6_ri_encode(ospf6_sr_origin_stream(origin), &ri);
	ospf6_sr_origin_add(origin, &key, 0);
}

static void add_definition(struct ospf6_flex_algo_config *config, struct ospf6_sr_origin *origin)
{
	struct ospf6_sr_item_key key = { .address.s6_addr = { config->definition.algorithm } };
	struct ospf6_own_definition own;

	if (!config->advertise || ospf6_flex_own_definition(config, &own))
		return;

	ospf6_definition_encode(ospf6_sr_origin_stream(origin), &own.definition);
	ospf6_sr_origin_add(origin, &key, 0);
}

/* RFC 5642 section 3.1.1: an ASBR's name goes wherever its externals do. */
static bool has_our_name(const struct ospf6_sr *sr, const struct ospf6_area *area)
{
	bool is_asbr = ospf6_asbr_is_asbr(sr->ospf6);

	if (!sr->config.advertise_hostname)
		return false;
	return area ? IS_AREA_ENABLED(area) && !(is_asbr && ospf6_area_has_externals(area))
		    : is_asbr;
}

static void add_hostname(struct ospf6_sr *sr, struct ospf6_sr_origin *origin)
{
	struct ospf6_sr_item_key key = { .kind = OSPF6_RI_TLV_HOSTNAME };
	const char *name = sr->config.hostname[0] ? sr->config.hostname : cmd_hostname_get();

	if (name && ospf6_hostname_encode(ospf6_sr_origin_stream(origin), name))
		ospf6_sr_origin_add(origin, &key, 0);
}

void ospf6_ri_lsa_originate(struct ospf6_sr *sr, struct ospf6_area *area)
{
	struct ospf6_sr_origin *origin = ospf6_sr_origin(sr, area, OSPF6_FCODE_RI);

	if (area && IS_AREA_ENABLED(area) &&
	    (ospf6_sr_has_data_plane(&sr->config) || sr->config.flex_algo_count)) {
		add_capabilities(sr, area, origin);
		for (size_t i = 0; i < sr->config.flex_algo_count; i++)
			add_definition(&sr->config.flex_algos[i], origin);
	}
	if (has_our_name(sr, area))
		add_hostname(sr, origin);
	ospf6_sr_origin_commit(origin, (struct ospf6_bytes){});
}
