// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The views of "show ipv6 ospf6 segment-routing". Each adds members to "json".
 */

#ifndef OSPF6_MGMT_VIEWS_H
#define OSPF6_MGMT_VIEWS_H

#include "ospf6d/db/database.h"
#include "ospf6d/mgmt/output.h"

/* Of this router */
extern void ospf6_view_settings(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_own_locators(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_local_sids(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_resting_sids(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_problems(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_counters(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_stats(struct ospf6_sr *sr, struct json_object *json);

/* Of the network */
extern void ospf6_view_nodes(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_links(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_locators(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_sids(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_routes(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_prefixes(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_flex_algos(struct ospf6_sr *sr, struct json_object *json);

/* Of SR-MPLS */
extern void ospf6_view_mpls_settings(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_local_labels(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_mpls_problems(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_prefix_sids(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_adj_sids(struct ospf6_sr *sr, struct json_object *json);
extern void ospf6_view_label_routes(struct ospf6_sr *sr, struct json_object *json);

/* One row of ospf6_view_routes(), and how such rows are laid out */
extern void ospf6_view_route(struct ospf6_sr *sr, struct json_object *row,
			     struct ospf6_sr_dest *dest);
extern const struct ospf6_column ospf6_route_columns[];

/* Adds a row about a router in an area, or with NULL in the AS. */
extern struct json_object *ospf6_view_row(struct json_object *rows,
					  const struct ospf6_sr_router *router,
					  const struct ospf6_area *area);

#endif /* OSPF6_MGMT_VIEWS_H */
