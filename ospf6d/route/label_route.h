// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Deriving the label-switched paths of Prefix-SIDs, and their labels on ospf6d's routes.
 */

#ifndef OSPF6_ROUTE_LABEL_ROUTE_H
#define OSPF6_ROUTE_LABEL_ROUTE_H

#include "ospf6d/route/prefix_label.h"

extern void ospf6_prefix_labels_start(struct ospf6_sr *sr);
extern void ospf6_prefix_labels_stop(struct ospf6_sr *sr);

/* Derives the labels of one prefix, once its route is up to date. True if they have changed. */
extern bool ospf6_prefix_labels_compute(struct ospf6_sr *sr, struct ospf6_sr_dest *dest);

/* The one that has this incoming label, or NULL */
extern struct ospf6_prefix_label *ospf6_prefix_label_of(struct ospf6_sr *sr, mpls_label_t value);

/* These queue the prefixes that have labels: all; our own; those beyond a border. */
extern void ospf6_prefix_labels_queue_all(struct ospf6_sr *sr);
extern void ospf6_prefix_labels_queue_own(struct ospf6_sr *sr);
extern void ospf6_prefix_labels_queue_crossing(struct ospf6_sr *sr);

/* Queues those that depend on a router's SRGB and algorithms. */
extern void ospf6_prefix_labels_queue_router(struct ospf6_sr *sr, in_addr_t id);

/* Puts algorithm 0's labels on one of ospf6d's routes, on its way to zebra. */
extern void ospf6_prefix_label_impose(struct ospf6_sr *sr, struct zapi_route *api);
extern void ospf6_prefix_labels_resend_routes(struct ospf6_sr *sr);

#endif /* OSPF6_ROUTE_LABEL_ROUTE_H */
