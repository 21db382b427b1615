// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ospf6d's own headers, in the order in which they depend on each other.
 */

#ifndef OSPF6_CORE_BASE_H
#define OSPF6_CORE_BASE_H

/* clang-format off */
#include "lib/command.h"
#include "lib/frrevent.h"
#include "lib/if.h"
#include "lib/linklist.h"
#include "lib/log.h"
#include "lib/memory.h"
#include "lib/prefix.h"
#include "lib/table.h"
#include "lib/vrf.h"
#include "lib/vty.h"
#include "lib/zclient.h"

#include "ospf6d/ospf6_proto.h"
#include "ospf6d/ospf6_lsa.h"
#include "ospf6d/ospf6_lsdb.h"
#include "ospf6d/ospf6_route.h"
#include "ospf6d/ospf6_top.h"
#include "ospf6d/ospf6_area.h"
#include "ospf6d/ospf6_interface.h"
#include "ospf6d/ospf6_neighbor.h"
#include "ospf6d/ospf6_abr.h"
#include "ospf6d/ospf6_asbr.h"
#include "ospf6d/ospf6_flood.h"
#include "ospf6d/ospf6_intra.h"
#include "ospf6d/ospf6_spf.h"
#include "ospf6d/ospf6_tlv.h"
#include "ospf6d/ospf6_gr.h"
#include "ospf6d/ospf6_zebra.h"
#include "ospf6d/ospf6d.h"
/* clang-format on */

#include "ospf6d/core/compat.h"
#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/e_prefix.h"

static inline uint16_t ospf6_lsa_fcode(const struct ospf6_lsa *lsa)
{
	return ntohs(lsa->header->type) & OSPF6_LSTYPE_FCODE_MASK;
}

/* Of the Extended LSAs of RFC 8362, those that we read */
static inline bool ospf6_lsa_is_extended(const struct ospf6_lsa *lsa)
{
	return ospf6_lsa_fcode(lsa) == OSPF6_FCODE_E_ROUTER ||
	       ospf6_lsa_fcode(lsa) == OSPF6_FCODE_E_INTER_ROUTER ||
	       ospf6_fcode_is_e_prefix(ospf6_lsa_fcode(lsa));
}

static inline struct ospf6_bytes ospf6_lsa_body(const struct ospf6_lsa *lsa)
{
	return (struct ospf6_bytes){
		.data = lsa_after_header(lsa->header),
		.length = ospf6_lsa_size(lsa->header) - OSPF6_LSA_HEADER_SIZE,
	};
}

static inline bool ospf6_area_has_externals(const struct ospf6_area *area)
{
	return !IS_AREA_STUB(area) && !IS_AREA_NSSA(area);
}

/* By address and then by length, so that a prefix comes before all that it covers */
static inline int ospf6_sr_prefix_compare(const struct prefix_ipv6 *a, const struct prefix_ipv6 *b)
{
	int order = IPV6_ADDR_CMP(&a->prefix, &b->prefix);

	return order ? order : numcmp(a->prefixlen, b->prefixlen);
}

#endif /* OSPF6_CORE_BASE_H */
