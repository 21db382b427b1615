// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The views of "show ipv6 ospf6 segment-routing". The short ones add members to "json". The
 * others are lists, see mgmt/walk.h.
 */

#ifndef OSPF6_MGMT_VIEWS_H
#define OSPF6_MGMT_VIEWS_H

#include "ospf6d/mgmt/output.h"
#include "ospf6d/mgmt/walk.h"
#include "ospf6d/problem/problem.h"

/* Of this router */
extern void ospf6_view_settings(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_counters(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_oam(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_stats(struct ospf6_sr *sr, struct json_object *json);
extern ospf6_view_step ospf6_view_own_locators, ospf6_view_local_sids, ospf6_view_resting_sids,
	ospf6_view_problems, ospf6_view_all_problems;

/* Of the network */
extern ospf6_view_step ospf6_view_nodes, ospf6_view_links, ospf6_view_locators, ospf6_view_sids,
	ospf6_view_routes, ospf6_view_prefixes;

/* Of Flexible Algorithms. The first has no lists in its rows. */
extern ospf6_view_step ospf6_view_flex_algos, ospf6_view_participants;

/* Of fast reroute. The first returns the member that it adds. */
extern struct json_object *ospf6_view_ti_lfa(struct ospf6_sr *sr, struct json_object *parent);
extern ospf6_view_step ospf6_view_repairs;

/* Of SR Policy */
extern ospf6_view_step ospf6_view_policies;

/* Of delay measurement */
extern ospf6_view_step ospf6_view_measured_links, ospf6_view_measured_interfaces;

/* Of the TE database, which must be exported */
extern void ospf6_view_te_export(struct ospf6_sr *sr, struct json_object *json);

/* Of SR-MPLS */
extern void ospf6_view_mpls_settings(struct ospf6_sr *sr, struct json_object *json);
extern ospf6_view_step ospf6_view_local_labels, ospf6_view_mpls_problems, ospf6_view_prefix_sids,
	ospf6_view_adj_sids, ospf6_view_label_routes;

/* Adds the row of ospf6_view_routes() if there is one that passes; and how those are laid out */
extern void ospf6_view_route(struct ospf6_sr *sr, const struct ospf6_filter *filter,
			     struct json_object *rows, struct ospf6_sr_dest *dest);
extern const struct ospf6_column ospf6_route_columns[];

/* Adds a row for each that a run of checks has found. */
extern void ospf6_add_problem_rows(struct ospf6_problems *problems, struct json_object *rows);

/* Adds a row about a router in an area, or with NULL in the AS. */
extern struct json_object *ospf6_view_row(struct json_object *rows,
					  const struct ospf6_sr_router *router,
					  const struct ospf6_area *area);

#endif /* OSPF6_MGMT_VIEWS_H */
