// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SIDs as a search sees them, and their packing into containers (RFC 9800 section 6.2).
 */

#include <zebra.h>

#include "lib/prefix.h"

#include "ospf6d/path/segments.h"

bool path_sid_same_block(const struct path_sid *a, const struct path_sid *b)
{
	struct prefix_ipv6 block = { AF_INET6, a->block_bits, a->value };
	struct prefix_ipv6 other = { AF_INET6, b->block_bits, b->value };

	return a->block_bits == b->block_bits && prefix_match(&block, &other);
}

uint16_t path_address_bits(const struct in6_addr *address, unsigned int from)
{
	uint32_t window = 0;

	for (unsigned int octet = from / 8; octet < from / 8 + 3; octet++)
		window = window << 8 | (octet < IPV6_MAX_BYTELEN ? address->s6_addr[octet] : 0);
	return window >> (8 - from % 8);
}

/* A longer match would win at the router of "last". Bits beyond the SID's own may be any. */
static bool looks_like_a_function(const struct path_sid *last, const struct path_sid *sid)
{
	uint16_t lowest = path_address_bits(&sid->value, sid->block_bits);
	uint16_t highest = lowest | (sid->own_bits < 16 ? UINT16_MAX >> sid->own_bits : 0);

	return last->has_functions && lowest <= last->highest_function &&
	       highest >= last->lowest_function;
}

bool path_sid_joins(const struct path_sid *last, const struct path_sid *sid, uint8_t *room)
{
	bool joins = last && sid->own_bits && sid->own_bits <= *room &&
		     path_sid_same_block(last, sid) && !looks_like_a_function(last, sid);

	if (!sid->shifts || !sid->own_bits)
		*room = 0;
	else if (joins)
		*room -= sid->own_bits;
	else
		*room = IPV6_MAX_BITLEN - sid->block_bits - sid->own_bits;
	return joins;
}

bool path_sid_precedes(const struct path_sid *sid, const struct path_sid *next, uint8_t *room)
{
	bool joins = sid->shifts && sid->own_bits && sid->own_bits <= *room &&
		     path_sid_same_block(sid, next) && !looks_like_a_function(sid, next);

	if (joins)
		*room -= sid->own_bits;
	else
		*room = sid->own_bits ? IPV6_MAX_BITLEN - sid->block_bits - sid->own_bits : 0;
	return joins;
}

static void copy_own_bits(const struct path_sid *sid, struct in6_addr *container, unsigned int to)
{
	for (unsigned int from = sid->block_bits; from < sid->block_bits + sid->own_bits;
	     from++, to++)
		if (sid->value.s6_addr[from / 8] & (0x80 >> (from % 8)))
			container->s6_addr[to / 8] |= 0x80 >> (to % 8);
}

/* "joins" says of each SID whether it is in the container of the one before. */
static size_t fill(const struct path_sid *const *sids, const bool *joins, size_t count,
		   struct in6_addr *segments)
{
	unsigned int first_free = 0;
	size_t used = 0;

	for (size_t i = 0; i < count; i++) {
		if (i && joins[i]) {
			copy_own_bits(sids[i], &segments[used - 1], first_free);
		} else {
			segments[used++] = sids[i]->value;
			first_free = sids[i]->block_bits;
		}
		first_free += sids[i]->own_bits;
	}
	return used;
}

static void join_from_front(const struct path_sid *const *sids, size_t count, bool *joins)
{
	uint8_t room = 0;

	for (size_t i = 0; i < count; i++)
		joins[i] = path_sid_joins(i ? sids[i - 1] : NULL, sids[i], &room);
}

static void join_from_end(const struct path_sid *const *sids, size_t count, bool *joins)
{
	uint8_t room = 0;

	for (size_t i = count; i; i--)
		joins[i] = path_sid_precedes(sids[i - 1], i < count ? sids[i] : NULL, &room);
}

size_t path_pack(const struct path_sid *const *sids, size_t count, struct in6_addr *segments)
{
	bool joins[PATH_SIDS_MAX];

	join_from_front(sids, count, joins);
	return fill(sids, joins, count, segments);
}

/* The first segment is not in the SRH (H.Encaps.Red). */
static bool keeps_limits(const struct path_sid *const *sids, const bool *joins, size_t count,
			 size_t segment_count)
{
	size_t left = segment_count;

	for (size_t i = 0; i < count; i++) {
		left -= !joins[i];
		if (left > sids[i]->max_left || (int)segment_count - 1 > sids[i]->max_listed)
			return false;
	}
	return true;
}

bool path_pack_within_limits(const struct path_sid *const *sids, size_t count, size_t more,
			     struct path_packing *packing)
{
	bool joins[PATH_SIDS_MAX + 1];

	join_from_front(sids, count, joins);
	packing->count = fill(sids, joins, count, packing->segments);
	if (keeps_limits(sids, joins, count, packing->count + more))
		return true;

	join_from_end(sids, count, joins);
	packing->count = fill(sids, joins, count, packing->segments);
	return keeps_limits(sids, joins, count, packing->count + more);
}
