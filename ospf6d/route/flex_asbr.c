// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ASBRs of other areas in a Flexible Algorithm (RFC 9350 sections 10.2 and 13.1).
 */

#include <zebra.h>

#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/route/flex_asbr.h"
#include "ospf6d/spf/trees.h"

/* With the M-flag only the FAAM counts, and without it only the legacy LSA. */
static bool advertised_metric(const struct ospf6_sr_asbr *entry,
			      const struct ospf6_area_algo *algo, uint32_t *metric)
{
	if (algo && algo->m_flag)
		return ospf6_asbr_summary_metric(&entry->summary, algo->algorithm, metric);

	*metric = entry->summary.metric;
	return entry->lsa->type == OSPF6_LSTYPE_INTER_ROUTER && *metric != OSPF_LS_INFINITY;
}

static uint64_t length_by(struct ospf6_sr *sr, const struct ospf6_sr_asbr *entry,
			  struct ospf6_area *area, const struct ospf6_area_algo *algo,
			  struct ospf6_sr_reached *abr)
{
	in_addr_t router = entry->lsa->router->id;
	uint32_t metric;

	if (entry->lsa->lsdb != area->lsdb || router == sr->ospf6->router_id ||
	    !advertised_metric(entry, algo, &metric) ||
	    !ospf6_sr_tree_reach_in(area, algo->algorithm, router, abr) ||
	    !CHECK_FLAG(abr->bits, OSPF6_ROUTER_BIT_B))
		return PATH_LENGTH_INFINITE;
	return ospf6_length_plus(abr->length, metric);
}

uint64_t ospf6_flex_asbr_length(struct ospf6_sr *sr, struct ospf6_area *area, uint8_t algorithm,
				in_addr_t asbr, struct ospf6_sr_nexthops *nexthops)
{
	const struct ospf6_area_algo *algo = ospf6_flex_algo_in(area, algorithm);
	uint64_t best = PATH_LENGTH_INFINITE;
	struct ospf6_sr_reached abr;
	struct ospf6_sr_asbr *entry;

	if (!algo)
		return best;

	ospf6_sr_each_summary(sr, asbr, entry) {
		uint64_t length = length_by(sr, entry, area, algo, &abr);

		best = MIN(best, length);
	}
	if (!nexthops || best == PATH_LENGTH_INFINITE)
		return best;

	ospf6_sr_each_summary(sr, asbr, entry)
		if (length_by(sr, entry, area, algo, &abr) == best)
			ospf6_sr_tree_add_nexthops(area, algorithm, abr.node, nexthops);
	return best;
}

void ospf6_asbr_each_summary(struct ospf6_area *area, uint8_t algorithm, in_addr_t asbr,
			     void (*visit)(void *arg, in_addr_t abr, uint32_t metric), void *arg)
{
	const struct ospf6_area_algo *algo = ospf6_flex_algo_in(area, algorithm);
	struct ospf6_sr_asbr *entry;
	uint32_t metric;

	ospf6_sr_each_summary(area->ospf6->sr, asbr, entry)
		if (entry->lsa->lsdb == area->lsdb && advertised_metric(entry, algo, &metric))
			visit(arg, entry->lsa->router->id, metric);
}
