// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The prefixes of the legacy LSAs (RFC 5340 appendix A.4), among them locators' twins.
 */

#include <zebra.h>

#include "ospf6d/wire/legacy.h"

#define REFERENCED_LSA_SIZE 10U
#define METRIC_WORD_SIZE    4U
#define PREFIX_HEAD_SIZE    4U

struct ospf6_legacy_cursor ospf6_legacy_intra_area(struct ospf6_bytes body)
{
	struct ospf6_legacy_cursor cursor = { .rest = body };

	cursor.left = ospf6_bytes_get16(&cursor.rest);
	ospf6_bytes_skip(&cursor.rest, REFERENCED_LSA_SIZE);
	return cursor;
}

struct ospf6_legacy_cursor ospf6_legacy_single(struct ospf6_bytes body)
{
	struct ospf6_legacy_cursor cursor = { .rest = body, .left = 1 };

	ospf6_bytes_skip(&cursor.rest, METRIC_WORD_SIZE);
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
	ospf6_bytes_skip(&cursor->rest, 2);
	if (ospf6_bytes_get_prefix(&cursor->rest, length, &out->prefix))
		return true;

	/* There is no telling where the next prefix starts. */
	cursor->left = 0;
	return false;
}
