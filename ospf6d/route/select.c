// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which route is preferred. Section numbers are those of RFC 2328.
 */

#include <zebra.h>

#include "ospf6d/path/spf.h"
#include "ospf6d/route/select.h"
#include "ospf6d/wire/codepoints.h"

/* MaxLinkMetric (RFC 8379 section 5) */
#define DRAINED_LENGTH (0xffffULL << PATH_LENGTH_SHIFT)

/* Below zero if only the first holds */
static int prefer(bool a, bool b)
{
	return b - a;
}

static bool is_in_backbone(const struct ospf6_merit *merit)
{
	return !merit->area_id;
}

/* Section 16.4.1: intra-area paths through non-backbone areas are always the most preferred. */
static bool is_favored(const struct ospf6_merit *merit)
{
	return merit->intra_area && !is_in_backbone(merit) && !merit->is_drained;
}

/* A longer path may cross a drained link itself, or lead to an ABR that would send it back. */
static bool avoids_drain(const struct ospf6_merit *merit, const struct ospf6_merit *other)
{
	return other->is_drained && !merit->is_drained && merit->length < DRAINED_LENGTH;
}

int ospf6_select_route(const struct ospf6_merit *a, const struct ospf6_merit *b,
		       unsigned int departures)
{
	bool external = a->kind >= OSPF6_EXTERNAL_1;

	/* Our departure from section 16.2, for an ABR whose links in one area are all drained */
	if (MAX(a->kind, b->kind) <= OSPF6_INTER_AREA && avoids_drain(a, b) != avoids_drain(b, a))
		return prefer(avoids_drain(a, b), avoids_drain(b, a));

	/* Section 16.2 step 6, and section 16.4 steps 6a and 6b */
	if (a->kind != b->kind)
		return numcmp(a->kind, b->kind);

	/*
	 * Section 16.2: an ABR follows the backbone's summaries. Where those lead nowhere it takes
	 * another area's, as RFC 3509 does, since that area's paths to other ABRs may cross it.
	 */
	if (a->kind == OSPF6_INTER_AREA && !(departures & OSPF6_SUMMARIES_OF_ANY_AREA) &&
	    is_in_backbone(a) != is_in_backbone(b))
		return prefer(is_in_backbone(a), is_in_backbone(b));

	/* The metrics of different algorithms cannot be compared, so the lower number wins. */
	if (ospf6_algorithm_for_spf(a->algorithm) != ospf6_algorithm_for_spf(b->algorithm))
		return numcmp(a->algorithm, b->algorithm);

	/* Section 16.4 step 6b */
	if (a->type_2_metric != b->type_2_metric)
		return numcmp(a->type_2_metric, b->type_2_metric);

	/* Section 16.4 step 6c */
	if (external && !(departures & OSPF6_EXTERNALS_BY_COST_ALONE) &&
	    is_favored(a) != is_favored(b))
		return prefer(is_favored(a), is_favored(b));

	/* Section 16.2 step 7, and section 16.4 step 6d */
	if (a->length != b->length)
		return numcmp(a->length, b->length);

	/* Algorithm 0 goes before algorithm 1. */
	if (a->algorithm != b->algorithm)
		return numcmp(a->algorithm, b->algorithm);

	/* Section 16.8: only external routes share the traffic across areas. */
	return external ? 0 : numcmp(a->area_id, b->area_id);
}

/* In algorithm 0, the routes to border routers have already settled whose summaries count. */
static bool is_last_resort(const struct ospf6_merit *merit)
{
	return ospf6_algorithm_is_flexible(merit->algorithm) && !merit->intra_area &&
	       !is_in_backbone(merit);
}

/* Section 16.4 step 3 */
int ospf6_select_asbr_path(const struct ospf6_merit *a, const struct ospf6_merit *b)
{
	if (avoids_drain(a, b) != avoids_drain(b, a))
		return prefer(avoids_drain(a, b), avoids_drain(b, a));
	if (is_favored(a) != is_favored(b))
		return prefer(is_favored(a), is_favored(b));
	if (is_last_resort(a) != is_last_resort(b))
		return prefer(!is_last_resort(a), !is_last_resort(b));
	if (a->length != b->length)
		return numcmp(a->length, b->length);
	return numcmp(b->area_id, a->area_id);
}
