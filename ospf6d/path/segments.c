// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SIDs as a repair sees them, and their packing into containers (RFC 9800 section 6.2).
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

static void copy_own_bits(const struct path_sid *sid, struct in6_addr *container, unsigned int to)
{
	for (unsigned int from = sid->block_bits; from < sid->block_bits + sid->own_bits;
	     from++, to++)
		if (sid->value.s6_addr[from / 8] & (0x80 >> (from % 8)))
			container->s6_addr[to / 8] |= 0x80 >> (to % 8);
}

size_t path_pack(const struct path_sid *const *sids, size_t count, struct in6_addr *segments)
{
	uint8_t room = 0;
	size_t used = 0;

	for (size_t i = 0; i < count; i++) {
		unsigned int first_free = IPV6_MAX_BITLEN - room;

		if (path_sid_joins(i ? sids[i - 1] : NULL, sids[i], &room))
			copy_own_bits(sids[i], &segments[used - 1], first_free);
		else
			segments[used++] = sids[i]->value;
	}
	return used;
}
