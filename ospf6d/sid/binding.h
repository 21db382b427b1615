// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The binding SIDs that SR Policies ask for (RFC 9256 section 6).
 */

#ifndef OSPF6_SID_BINDING_H
#define OSPF6_SID_BINDING_H

#include "lib/srv6_policy.h"
#include "lib/typesafe.h"

PREDECL_RBTREE_UNIQ(ospf6_bindings);

/* It belongs to its policy. After a change, schedule OSPF6_SR_SIDS. */
struct ospf6_binding {
	struct ospf6_bindings_item item;
	struct srv6_policy_key key;
	/* Zero if zebra is to choose it */
	struct in6_addr value;
	/* The policy adds its lists when the route goes to zebra, or makes it a black hole. */
	bool is_computed;
};

static inline int ospf6_binding_compare(const struct ospf6_binding *a,
					const struct ospf6_binding *b)
{
	return srv6_policy_key_compare(&a->key, &b->key);
}

DECLARE_RBTREE_UNIQ(ospf6_bindings, struct ospf6_binding, item, ospf6_binding_compare);

#endif /* OSPF6_SID_BINDING_H */
