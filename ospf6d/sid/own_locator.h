// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The table of our own locators. ospf6_srv6.c keeps it up to date.
 */

#ifndef OSPF6_SID_OWN_LOCATOR_H
#define OSPF6_SID_OWN_LOCATOR_H

#include "ospf6d/core/instance.h"
#include "ospf6d/sid/binding.h"
#include "ospf6d/wire/sid.h"

PREDECL_DLIST(ospf6_own_locators);

struct ospf6_own_locator {
	struct ospf6_own_locators_item item;
	struct ospf6_locator_config config;

	/* From zebra. The prefix length is 0 while zebra does not define the locator. */
	struct prefix_ipv6 prefix;
	struct ospf6_sid_structure structure;
	uint8_t zebra_flags;

	/* It is from before zebra restarted, and zebra has yet to say the same. */
	bool unconfirmed;

	/* zebra's answers to come, and how many of the first are about the locator as it was */
	unsigned int answers_due;
	unsigned int answers_stale;
};

DECLARE_DLIST(ospf6_own_locators, struct ospf6_own_locator, item);

struct ospf6_srv6 {
	struct ospf6_own_locators_head locators;
	struct ospf6_bindings_head bindings;
	/* The values that are chosen for those, sorted (darr) */
	struct in6_addr *binding_values;

	/* The device of the SIDs that belong to no link, or 0 */
	ifindex_t sid_ifindex;

	struct event *t_confirm;
};

extern struct ospf6_own_locator *ospf6_srv6_locator_named(struct ospf6_sr *sr, const char *name);

/* The longest of our locators that covers the address */
extern struct ospf6_own_locator *ospf6_srv6_locator_of(struct ospf6_sr *sr,
						       const struct in6_addr *address);
extern struct ospf6_own_locator *ospf6_srv6_locator_at(struct ospf6_sr *sr,
						       const struct prefix_ipv6 *prefix);

static inline bool ospf6_own_locator_is_defined(const struct ospf6_own_locator *locator)
{
	return locator->prefix.prefixlen;
}

static inline bool ospf6_own_locator_is_compressed(const struct ospf6_own_locator *locator)
{
	return CHECK_FLAG(locator->zebra_flags, SRV6_LOCATOR_USID);
}

/* Only such a locator leads to this router by the paths of its area. */
static inline bool ospf6_own_locator_serves_repairs(const struct ospf6_own_locator *locator)
{
	return !locator->config.anycast && !locator->config.external;
}

static inline uint8_t ospf6_own_locator_options(const struct ospf6_own_locator *locator)
{
	return locator->config.anycast ? OSPF6_PREFIX_OPTION_AC : 0;
}

/* The second knows the values of binding SIDs as of the first. */
extern void ospf6_srv6_list_binding_values(struct ospf6_sr *sr);
extern bool ospf6_srv6_is_configured_value(const struct ospf6_sr *sr, const struct in6_addr *value);

#endif /* OSPF6_SID_OWN_LOCATOR_H */
