// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Deriving the label-switched paths of Prefix-SIDs, and their labels on ospf6d's routes.
 */

#ifndef OSPF6_ROUTE_LABEL_ROUTE_H
#define OSPF6_ROUTE_LABEL_ROUTE_H

#include "ospf6d/route/prefix_label.h"

extern void ospf6_prefix_labels_start(struct ospf6_sr *sr);
extern void ospf6_prefix_labels_stop(struct ospf6_sr *sr);
extern void ospf6_prefix_labels_reconcile(struct ospf6_sr *sr);

/* Puts algorithm 0's labels on one of ospf6d's routes, on its way to zebra. */
extern void ospf6_prefix_label_impose(struct ospf6_sr *sr, struct zapi_route *api);
extern void ospf6_prefix_labels_resend_routes(struct ospf6_sr *sr);

#endif /* OSPF6_ROUTE_LABEL_ROUTE_H */
