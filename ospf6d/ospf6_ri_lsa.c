// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our Router Information LSA (RFC 7770, RFC 9513 sections 2 to 4).
 */

#include <zebra.h>

#include "ospf6d/ospf6_ri_lsa.h"
#include "ospf6d/ospf6_sr_origin.h"
#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/ri.h"

static uint32_t capabilities(const struct ospf6 *ospf6)
{
	uint32_t bits = OSPF6_RI_CAP_STUB_ROUTER | OSPF6_RI_CAP_P2P_OVER_LAN;

	if (ospf6->gr_info.restart_support)
		bits |= OSPF6_RI_CAP_RESTART;
	if (ospf6->ospf6_helper_cfg.is_helper_supported)
		bits |= OSPF6_RI_CAP_RESTART_HELPER;
	return bits;
}

void ospf6_ri_lsa_originate(struct ospf6_sr *sr, struct ospf6_area *area)
{
	struct ospf6_sr_origin *origin = ospf6_sr_area(area)->ri_lsas;
	struct ospf6_sr_item_key key = {};
	struct ospf6_ri ri = {
		.has_capabilities = true,
		.capabilities = capabilities(sr->ospf6),
		.has_srv6 = true,
		.o_flag = sr->config.o_flag,
		.has_algorithms = true,
		.msd = sr->config.msd,
	};

	ospf6_algorithms_add(&ri.algorithms, OSPF6_ALGORITHM_SPF);
	ospf6_algorithms_add(&ri.algorithms, OSPF6_ALGORITHM_STRICT_SPF);

	if (IS_AREA_ENABLED(area)) {
		ospf6_ri_encode(ospf6_sr_origin_stream(origin), &ri);
		ospf6_sr_origin_add(origin, &key, 0);
	}
	ospf6_sr_origin_commit(origin, (struct ospf6_bytes){});
}
