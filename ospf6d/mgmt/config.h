// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading and checking the configuration in our YANG module.
 */

#ifndef OSPF6_MGMT_CONFIG_H
#define OSPF6_MGMT_CONFIG_H

#include "lib/northbound.h"

#include "ospf6d/ospf6_sr.h"

/* The first node of that name, from "node" on */
static inline const struct lyd_node *next_named(const struct lyd_node *node, const char *name)
{
	while (node && !strmatch(node->schema->name, name))
		node = node->next;
	return node;
}

#define each_child(parent, name, child)                                                           \
	for ((child) = next_named(lyd_child(parent), name); (child);                              \
	     (child) = next_named((child)->next, name))

/* "config" then holds allocations, for ospf6_sr_configure() to take over. */
extern void ospf6_sr_config_read(const struct lyd_node *instance, struct ospf6_sr_config *config);
extern void ospf6_sr_config_read_interface(const struct lyd_node *dnode,
					   struct ospf6_sr_interface_config *config);

/* Writes the message. Always false, for the checks to return. */
extern bool ospf6_config_refuse(struct nb_cb_pre_validate_args *args, const char *format, ...)
	PRINTFRR(2, 3);
extern bool ospf6_config_check_algorithm(struct nb_cb_pre_validate_args *args, uint8_t algorithm);

#define refuse ospf6_config_refuse

/* What the schema cannot say, or not in words that help. Fits pre_validate. */
extern int ospf6_sr_config_validate(struct nb_cb_pre_validate_args *args);

#endif /* OSPF6_MGMT_CONFIG_H */
