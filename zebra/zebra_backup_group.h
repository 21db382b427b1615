// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Kernel nexthop groups that fall back on a backup nexthop by themselves.
 */

#ifndef ZEBRA_BACKUP_GROUP_H
#define ZEBRA_BACKUP_GROUP_H

#include "lib/hook.h"
#include "lib/ipaddr.h"
#include "lib/nexthop.h"
#include "lib/nexthop_group.h"

struct backup_group;
struct zebra_dplane_ctx;

/* Some group has a new backup_group_since(). */
DECLARE_HOOK(backup_groups_changed, (), ());
/* backup_groups_support() has changed. */
DECLARE_HOOK(backup_support_changed, (), ());

/* Copies the nexthops, of which the backup may be NULL. NULL if the kernel refuses such groups. */
extern struct backup_group *backup_group_new(const struct nexthop *const *primaries, size_t count,
					     const struct nexthop *backup);

/* Does nothing while the group forwards by its backup. */
extern void backup_group_set_backup(struct backup_group *group, const struct nexthop *backup);

/* The kernel keeps it a little longer, since the routes on it would go with it. */
extern void backup_group_retire(struct backup_group **pointer);

/* The ID for routes to name, or 0 while they have to do without the group */
extern uint32_t backup_group_id(const struct backup_group *group);

/* A route that was installed before this dataplane sequence number has to be installed again. */
extern uint32_t backup_group_since(const struct backup_group *group);

/* What the kernel has been seen to take, as ZAPI_BACKUPS_* bits */
extern uint8_t backup_groups_support(void);

extern bool backup_groups_have_id(uint32_t id);

/* For a member of a group that was read from the kernel */
extern bool backup_group_weighs_as_backup(const struct nexthop_group *nhg,
					  const struct nexthop *nexthop);

/* Call it after the interface has gone down or come up. */
extern void backup_groups_follow_link(const struct interface *ifp);

/* Takes a gateway out of all groups, or puts it back. Interface 0 puts back all of the VRF. */
extern void backup_groups_set_gateway(vrf_id_t vrf_id, ifindex_t ifindex,
				      const struct ipaddr *address, bool is_up);

/* These two are false if the ID is none of ours. */
extern bool backup_groups_dplane_result(const struct zebra_dplane_ctx *ctx);
extern bool backup_groups_kernel_change(uint32_t id);

/* All groups must be retired. */
extern void backup_groups_terminate(void);

#endif /* ZEBRA_BACKUP_GROUP_H */
