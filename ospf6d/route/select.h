// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which route is preferred: the one ordering for prefixes, locators, Prefix-SIDs and repairs.
 *
 * It compares plain values, and so can be tested without a daemon.
 */

#ifndef OSPF6_ROUTE_SELECT_H
#define OSPF6_ROUTE_SELECT_H

#include <stdbool.h>
#include <stdint.h>

/* RFC 2328 section 11, the preferred first. The numbers are those of ospf6d's tables. */
enum ospf6_path_kind {
	OSPF6_INTRA_AREA = 1,
	OSPF6_INTER_AREA,
	OSPF6_EXTERNAL_1,
	OSPF6_EXTERNAL_2,
};

/* All that the choice between two routes to one destination depends on */
struct ospf6_merit {
	enum ospf6_path_kind kind;
	uint8_t algorithm;

	/* Of the path to the advertising router or to the forwarding address; in host order */
	uint32_t area_id;
	bool intra_area;

	/* All our links in that area are drained, and we have one other. */
	bool is_drained;

	/* That path's length plus the advertised metric, unless this is a type 2 metric */
	uint64_t length;
	uint32_t type_2_metric;
};

/* Departures from RFC 2328, for routes that must agree with those of an unpatched ospf6d */
enum ospf6_departure {
	/* Summaries count alike in all areas, where section 16.2 has those of the backbone. */
	OSPF6_SUMMARIES_OF_ANY_AREA = 1 << 0,
	/* Section 16.4.1 is left out, as with RFC1583Compatibility. */
	OSPF6_EXTERNALS_BY_COST_ALONE = 1 << 1,
};

#define OSPF6_BY_THE_RFCS 0
#define OSPF6_LIKE_STOCK  (OSPF6_SUMMARIES_OF_ANY_AREA | OSPF6_EXTERNALS_BY_COST_ALONE)

/* Below zero if "a" is preferred; zero if the two share the traffic. */
extern int ospf6_select_route(const struct ospf6_merit *a, const struct ospf6_merit *b,
			      unsigned int departures);

/* The same for paths to one ASBR through different areas, which never share it */
extern int ospf6_select_asbr_path(const struct ospf6_merit *a, const struct ospf6_merit *b);

#endif /* OSPF6_ROUTE_SELECT_H */
