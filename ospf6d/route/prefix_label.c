// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The table of Prefix-SIDs in use.
 */

#include <zebra.h>

#include "ospf6d/route/prefix_label.h"

struct ospf6_prefix_label *
ospf6_prefix_label_seek(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix, uint8_t algorithm)
{
	struct ospf6_prefix_label key = { .prefix = *prefix, .algorithm = algorithm }, *label;

	label = ospf6_prefix_label_set_find_gteq(&sr->prefix_labels->all, &key);
	return label && prefix_same(&label->prefix, prefix) ? label : NULL;
}

struct ospf6_prefix_label *
ospf6_prefix_label_at(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix, uint8_t algorithm)
{
	struct ospf6_prefix_label *label = ospf6_prefix_label_seek(sr, prefix, algorithm);

	return label && label->algorithm == algorithm ? label : NULL;
}

const struct ospf6_prefix_label *
ospf6_prefix_label_find(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix, uint8_t algorithm)
{
	const struct ospf6_prefix_label *label = ospf6_prefix_label_at(sr, prefix, algorithm);

	return label && !label->fault ? label : NULL;
}

const struct ospf6_prefix_label *
ospf6_prefix_label_covering(struct ospf6_sr *sr, const struct in6_addr *address, uint8_t algorithm)
{
	const struct ospf6_sr_dest *dest;

	ospf6_sr_each_match(sr, sr->db->dests_of_length, address, dest) {
		const struct ospf6_prefix_label *label = ospf6_prefix_label_at(sr, &dest->prefix,
									       algorithm);

		if (label && label->renewed && !ospf6_locator_is_external(label->route.type))
			return label->router == sr->ospf6->router_id ? NULL : label;
	}
	return NULL;
}
