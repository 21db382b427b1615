// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The prefixes of the legacy LSAs (RFC 5340 appendix A.4), among them locators' twins.
 */

#include <zebra.h>

#include "ospf6d/wire/legacy.h"

#define REFERENCED_LSA_SIZE 10U
#define PREFIX_HEAD_SIZE    4U

#define ROUTER_LSA_TYPE	 0x2001U
#define NETWORK_LSA_TYPE 0x2002U
#define METRIC_MASK	 0x00ffffffU
#define EXTERNAL_E_BIT	 0x04U
#define EXTERNAL_F_BIT	 0x02U
#define EXTERNAL_T_BIT	 0x01U

struct ospf6_legacy_cursor ospf6_legacy_intra_area(struct ospf6_bytes body)
{
	struct ospf6_legacy_cursor cursor = { .rest = body };

	cursor.left = ospf6_bytes_get16(&cursor.rest);
	ospf6_bytes_skip(&cursor.rest, REFERENCED_LSA_SIZE);
	return cursor;
}

struct ospf6_legacy_cursor ospf6_legacy_single(struct ospf6_bytes body)
{
	struct ospf6_legacy_cursor cursor = { .rest = body, .left = 1, .has_metric = true };

	cursor.metric = ospf6_bytes_get32(&cursor.rest) & METRIC_MASK;
	return cursor;
}

bool ospf6_legacy_next(struct ospf6_legacy_cursor *cursor, struct ospf6_legacy_prefix *out)
{
	uint8_t length;

	if (!cursor->left || cursor->rest.length < PREFIX_HEAD_SIZE)
		return false;

	cursor->left--;
	length = ospf6_bytes_get8(&cursor->rest);
	out->options = ospf6_bytes_get_prefix_options(&cursor->rest);
	out->metric = ospf6_bytes_get16(&cursor->rest);
	if (cursor->has_metric)
		out->metric = cursor->metric;
	if (ospf6_bytes_get_prefix(&cursor->rest, length, &out->prefix))
		return true;

	/* There is no telling where the next prefix starts. */
	cursor->left = 0;
	return false;
}

struct ospf6_legacy_source ospf6_legacy_intra_area_source(struct ospf6_bytes body)
{
	struct ospf6_legacy_source source = {};
	uint16_t type;

	ospf6_bytes_skip(&body, 2);
	type = ospf6_bytes_get16(&body);
	source.lan_id = ospf6_bytes_get32(&body);
	source.owner = htonl(ospf6_bytes_get32(&body));
	source.of_router = type == ROUTER_LSA_TYPE && !source.lan_id;
	source.of_lan = type == NETWORK_LSA_TYPE;
	return source;
}

struct ospf6_legacy_source ospf6_legacy_external_source(struct ospf6_bytes body)
{
	struct ospf6_legacy_cursor cursor = ospf6_legacy_single(body);
	uint8_t bits = ospf6_bytes_get8(&body);
	struct ospf6_legacy_source source = { .type_2 = bits & EXTERNAL_E_BIT };
	struct ospf6_legacy_prefix prefix;

	if (!ospf6_legacy_next(&cursor, &prefix))
		return source;
	if (bits & EXTERNAL_F_BIT)
		ospf6_bytes_get(&cursor.rest, &source.forwarding_address,
				sizeof(source.forwarding_address));
	if (bits & EXTERNAL_T_BIT)
		source.tag = ospf6_bytes_get32(&cursor.rest);
	return source;
}
