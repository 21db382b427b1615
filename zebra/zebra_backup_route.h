// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which routes go into the kernel with a backup nexthop: those whose owner asks for it with
 * ZEBRA_FLAG_INSTALL_BACKUPS, and those that resolve over them.
 */

#ifndef ZEBRA_BACKUP_ROUTE_H
#define ZEBRA_BACKUP_ROUTE_H

#include "zebra/rib.h"
#include "zebra/zserv.h"

/* The kernel group for a route that is about to be installed, or 0 for its usual one */
extern uint32_t zebra_backup_group_for(struct route_entry *re, const struct route_node *rn);

/* Whether an installed route has to be installed again, to get onto its group or off it */
extern bool zebra_backup_route_is_outdated(struct route_entry *re, const struct route_node *rn);

/* Whether the route's group has kept it in the kernel, whatever became of its nexthops */
extern bool zebra_backup_keeps_route(const struct route_entry *re, const struct route_node *rn);

/* Whether a nexthop whose link is down counts as active, since its backup does its work */
extern bool zebra_backup_stands_in(const struct nexthop *nexthop, struct nhg_hash_entry *nhe,
				   uint32_t route_flags);

/* Whether a nexthop of a route that an earlier zebra has left was only its backup */
extern bool zebra_backup_was_standing_by(const struct route_entry *re,
					 const struct nexthop *nexthop);

/* zebra_nhg_lookup_id(), but NULL for our groups and members, since they go whoever names them */
extern struct nhg_hash_entry *zebra_backup_lookup_foreign_id(uint32_t id);

/* Call it after zebra's own nexthops have followed the interface. */
extern void zebra_backup_follow_link(const struct interface *ifp);

/* Before the entry is freed */
extern void zebra_backup_forget(struct nhg_hash_entry *nhe);

/* Tells the clients what the kernel takes, which may have changed. */
extern int zebra_backup_announce(void);

extern void zread_gateway_state(struct zserv *client, struct zmsghdr *hdr, struct stream *msg,
				struct zebra_vrf *zvrf);

extern void zebra_backup_init(void);
extern void zebra_backup_terminate(void);

#endif /* ZEBRA_BACKUP_ROUTE_H */
