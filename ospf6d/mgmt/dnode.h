// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the readers of the configuration share: walking its nodes, and refusing them.
 */

#ifndef OSPF6_MGMT_DNODE_H
#define OSPF6_MGMT_DNODE_H

#include "lib/northbound.h"

#include "ospf6d/core/instance.h"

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

/* Writes the message. Always false, for the checks to return. */
extern bool ospf6_config_refuse(struct nb_cb_pre_validate_args *args, const char *format, ...)
	PRINTFRR(2, 3);
extern bool ospf6_config_check_algorithm(struct nb_cb_pre_validate_args *args, uint8_t algorithm);

#define refuse ospf6_config_refuse

#endif /* OSPF6_MGMT_DNODE_H */
