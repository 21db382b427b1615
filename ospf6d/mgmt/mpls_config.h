// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading, checking and writing back the configuration of SR-MPLS.
 */

#ifndef OSPF6_MGMT_MPLS_CONFIG_H
#define OSPF6_MGMT_MPLS_CONFIG_H

#include "ospf6d/mgmt/dnode.h"

/* "config" then holds allocations. */
extern void ospf6_mpls_config_read(const struct lyd_node *mpls, struct ospf6_mpls_config *config);

/* These fit pre_validate and cli_show. */
extern int ospf6_mpls_config_validate(struct nb_cb_pre_validate_args *args);
extern void ospf6_mpls_config_write(struct vty *vty, const struct lyd_node *mpls, bool defaults);

#endif /* OSPF6_MGMT_MPLS_CONFIG_H */
