// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading and checking the configuration of Flexible Algorithms.
 */

#ifndef OSPF6_MGMT_FLEX_CONFIG_H
#define OSPF6_MGMT_FLEX_CONFIG_H

#include "ospf6d/mgmt/dnode.h"

/* Both add to "config". */
extern void ospf6_flex_config_read(const struct lyd_node *instance,
				   struct ospf6_sr_config *config);
extern void ospf6_flex_config_read_interface(const struct lyd_node *dnode,
					     struct ospf6_sr_interface_config *config);

extern int ospf6_flex_config_validate(struct nb_cb_pre_validate_args *args);

/* "igp", "delay", "te" or "bandwidth"; NULL for a type that has only a number */
extern const char *ospf6_metric_type_name(unsigned int type);

#define OSPF6_BYTES_PER_MEGABIT 125000.0

#endif /* OSPF6_MGMT_FLEX_CONFIG_H */
