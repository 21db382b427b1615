// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The configuration in our YANG module: reading it, checking it, and writing it as commands.
 */

#ifndef OSPF6_MGMT_MODEL_H
#define OSPF6_MGMT_MODEL_H

#include "lib/northbound.h"

#include "ospf6d/core/instance.h"
#include "ospf6d/policy/policy.h"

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

/* These read a leaf without the cost of an XPath. It must be there. */
static inline const char *child_text(const struct lyd_node *parent, const char *name)
{
	return lyd_get_value(next_named(lyd_child(parent), name));
}

static inline uint32_t child_number(const struct lyd_node *parent, const char *name)
{
	return strtoul(child_text(parent, name), NULL, 10);
}

#define OSPF6_UNSUPPORTED_ALGORITHM                                                               \
	"algorithm %u is not supported; use 0 (SPF), 1 (strict SPF) or 128 to 255"

static inline bool ospf6_address_is_global(const struct in6_addr *address)
{
	return !IN6_IS_ADDR_UNSPECIFIED(address) && !IN6_IS_ADDR_LOOPBACK(address) &&
	       !IN6_IS_ADDR_LINKLOCAL(address) && !IN6_IS_ADDR_MULTICAST(address);
}

/* Writes the message. Always false, for the checks to return. */
extern bool ospf6_config_refuse(struct nb_cb_pre_validate_args *args, const char *format, ...)
	PRINTFRR(2, 3);
extern bool ospf6_config_check_algorithm(struct nb_cb_pre_validate_args *args, uint8_t algorithm);

#define refuse ospf6_config_refuse

/* "config" then holds allocations, for ospf6_sr_configure() to take over. */
extern void ospf6_sr_config_read(const struct lyd_node *instance, struct ospf6_sr_config *config);
extern void ospf6_sr_config_read_interface(const struct lyd_node *dnode,
					   struct ospf6_sr_interface_config *config);

/* Their parts, which add to "config" */
extern void ospf6_mpls_config_read(const struct lyd_node *mpls, struct ospf6_mpls_config *config);
extern void ospf6_flex_config_read(const struct lyd_node *instance, struct ospf6_sr_config *config);
extern void ospf6_flex_config_read_interface(const struct lyd_node *dnode,
					     struct ospf6_sr_interface_config *config);
extern void ospf6_delay_config_read(const struct lyd_node *dnode, struct ospf6_delay_config *config);

/* Of a policy or an on-demand color. It holds allocations too. */
extern void ospf6_policy_config_read(const struct lyd_node *dnode, struct ospf6_policy_config *config);
extern struct srv6_policy_key ospf6_policy_key_read(const struct lyd_node *dnode);
/* Whether it can be an endpoint or a segment */
extern bool ospf6_policy_takes_address(const struct in6_addr *address);

/* The policies' part of ospf6_sr_config_validate(), and of ospf6_sr_write_srv6() */
extern bool ospf6_policy_config_check(struct nb_cb_pre_validate_args *args);
extern void ospf6_policy_config_write(struct vty *vty, const struct lyd_node *srv6);

/* What the schema cannot say, or not in words that help. These fit pre_validate. */
extern int ospf6_sr_config_validate(struct nb_cb_pre_validate_args *args);
extern int ospf6_mpls_config_validate(struct nb_cb_pre_validate_args *args);
extern int ospf6_flex_config_validate(struct nb_cb_pre_validate_args *args);
extern int ospf6_te_config_validate(struct nb_cb_pre_validate_args *args);
extern int ospf6_delay_config_validate(struct nb_cb_pre_validate_args *args);

/* Each writes a whole section, and fits cli_show. */
extern void ospf6_sr_write_srv6(struct vty *vty, const struct lyd_node *srv6, bool defaults);
extern void ospf6_sr_write_mpls(struct vty *vty, const struct lyd_node *mpls, bool defaults);
extern void ospf6_sr_write_flex_algo(struct vty *vty, const struct lyd_node *dnode, bool defaults);
extern void ospf6_sr_write_hostname(struct vty *vty, const struct lyd_node *dnode, bool defaults);
extern void ospf6_te_config_write(struct vty *vty, const struct lyd_node *dnode, bool defaults);
extern void ospf6_sr_write_interface(struct vty *vty, const struct lyd_node *dnode, bool defaults);

/* "igp", "delay", "te" or "bandwidth"; NULL for a type that has only a number */
extern const char *ospf6_metric_type_name(unsigned int type);

#endif /* OSPF6_MGMT_MODEL_H */
