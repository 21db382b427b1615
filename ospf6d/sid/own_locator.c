// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The table of our own locators.
 */

#include <zebra.h>

#include "ospf6d/sid/own_locator.h"

struct ospf6_own_locator *ospf6_srv6_locator_named(struct ospf6_sr *sr, const char *name)
{
	struct ospf6_own_locator *locator;

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator)
		if (strmatch(locator->config.name, name))
			return locator;
	return NULL;
}

struct ospf6_own_locator *ospf6_srv6_locator_of(struct ospf6_sr *sr, const struct in6_addr *address)
{
	struct ospf6_own_locator *locator, *longest = NULL;

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator)
		if (locator->prefix.prefixlen > (longest ? longest->prefix.prefixlen : 0) &&
		    ospf6_sid_is_within(address, &locator->prefix))
			longest = locator;
	return longest;
}

struct ospf6_own_locator *ospf6_srv6_locator_at(struct ospf6_sr *sr,
						const struct prefix_ipv6 *prefix)
{
	struct ospf6_own_locator *locator;

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator)
		if (ospf6_own_locator_is_defined(locator) && prefix_same(&locator->prefix, prefix))
			return locator;
	return NULL;
}

static int address_compare(const void *a, const void *b)
{
	return IPV6_ADDR_CMP(a, b);
}

void ospf6_srv6_list_binding_values(struct ospf6_sr *sr)
{
	struct ospf6_srv6 *srv6 = sr->srv6;
	struct ospf6_binding *binding;

	darr_free(srv6->binding_values);
	frr_each (ospf6_bindings, &srv6->bindings, binding)
		if (!IN6_IS_ADDR_UNSPECIFIED(&binding->value))
			darr_push(srv6->binding_values, binding->value);
	if (srv6->binding_values)
		qsort(srv6->binding_values, darr_len(srv6->binding_values), sizeof(struct in6_addr),
		      address_compare);
}

bool ospf6_srv6_is_configured_value(const struct ospf6_sr *sr, const struct in6_addr *value)
{
	const struct in6_addr *chosen = sr->srv6->binding_values;

	for (size_t i = 0; i < sr->config.sid_count; i++)
		if (IPV6_ADDR_SAME(&sr->config.sids[i].value, value))
			return true;
	return chosen && bsearch(value, chosen, darr_len(chosen), sizeof(*chosen), address_compare);
}
