// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading and checking the configuration in our YANG module.
 */

#ifndef OSPF6_MGMT_CONFIG_H
#define OSPF6_MGMT_CONFIG_H

#include "ospf6d/mgmt/dnode.h"

/* "config" then holds allocations, for ospf6_sr_configure() to take over. */
extern void ospf6_sr_config_read(const struct lyd_node *instance, struct ospf6_sr_config *config);
extern void ospf6_sr_config_read_interface(const struct lyd_node *dnode,
					   struct ospf6_sr_interface_config *config);

/* What the schema cannot say, or not in words that help. Fits pre_validate. */
extern int ospf6_sr_config_validate(struct nb_cb_pre_validate_args *args);

#endif /* OSPF6_MGMT_CONFIG_H */
