// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ospf6d's routes to ABRs and ASBRs.
 */

#ifndef OSPF6_ROUTE_BORDER_ROUTE_H
#define OSPF6_ROUTE_BORDER_ROUTE_H

#include "ospf6d/route/base_table.h"

/* Brings one router's entries up to date. "candidates" is only room to work in. */
extern enum ospf6_table_change ospf6_border_route_compute(struct ospf6_sr *sr, in_addr_t router,
							  struct ospf6_table_candidates *candidates);

/* The path to the ABR of a summary. False if the summary does not count. */
extern bool ospf6_border_path_to_abr(const struct ospf6_sr_lsa *summary,
				     struct ospf6_sr_path *path);

/* The path to the router of an AS-External-LSA or an NSSA-LSA, as an ASBR */
extern bool ospf6_border_path_to_asbr(struct ospf6 *ospf6, const struct ospf6_sr_lsa *external,
				      struct ospf6_sr_path *path);

#endif /* OSPF6_ROUTE_BORDER_ROUTE_H */
