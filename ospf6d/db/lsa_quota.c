// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The arithmetic of "max-lsa": what an LSA counts, and whether its router has room for it.
 */

#include <zebra.h>

#include "ospf6d/db/lsa_quota.h"

/* A long LSA counts as several, because each copy of it takes that much more memory. */
#define OCTETS_PER_CHARGE 512U

#define RESERVE_MAX 1000U

/* The LSAs that paths through a router depend on. Its externals must not crowd them out. */
static const uint16_t reserved_types[OSPF6_QUOTA_RESERVED_TYPES] = {
	OSPF6_LSTYPE_ROUTER,
	OSPF6_LSTYPE_NETWORK,
	OSPF6_LSTYPE_LINK,
	OSPF6_LSTYPE_INTRA_PREFIX,
	OSPF6_LSTYPE_INTER_PREFIX,
	OSPF6_LSTYPE_INTER_ROUTER,
	OSPF6_LSTYPE_GRACE_LSA,
	OSPF6_LSTYPE_RI,
	OSPF6_LSTYPE_E_ROUTER,
	OSPF6_LSTYPE_LOCATOR,
};

/* -1 if the type has no reserve */
static int reserve_of(uint16_t type)
{
	for (int i = 0; i < OSPF6_QUOTA_RESERVED_TYPES; i++)
		if (reserved_types[i] == ntohs(type))
			return i;
	return -1;
}

/* Each may become a route, which costs as much as an external does. */
static uint32_t prefixes_in(const struct ospf6_lsa *lsa)
{
	struct ospf6_bytes body = ospf6_lsa_body(lsa);

	if (OSPF6_LSA_IS_TYPE(INTRA_PREFIX, lsa))
		return ospf6_bytes_get16(&body);
	if (!OSPF6_LSA_IS_TYPE(LINK, lsa))
		return 0;

	ospf6_bytes_skip(&body, sizeof(uint32_t) + IPV6_MAX_BYTELEN);
	return ospf6_bytes_get32(&body);
}

struct ospf6_charge ospf6_charge_of(struct ospf6_lsa *lsa)
{
	uint32_t amount = (ospf6_lsa_size(lsa->header) + OCTETS_PER_CHARGE - 1) / OCTETS_PER_CHARGE;
	bool flushed = OSPF6_LSA_IS_MAXAGE(lsa);
	uint32_t prefixes = 0;

	if (!flushed && !CHECK_FLAG(lsa->flag, OSPF6_LSA_HEADERONLY))
		prefixes = MIN(prefixes_in(lsa), (uint32_t)UINT16_MAX);
	amount = MAX(amount, prefixes);

	/* Its translation counts against an ABR, which must keep room for the others' LSAs. */
	if (OSPF6_LSA_IS_TYPE(TYPE_7, lsa))
		amount *= 2;
	return (struct ospf6_charge){ lsa->header->type, MAX(amount, 1U), flushed };
}

static void change(struct ospf6_quota *quota, struct ospf6_charge charge, int64_t amount)
{
	int reserve = reserve_of(charge.type);

	if (charge.flushed) {
		quota->flushed += amount;
		return;
	}
	quota->live += amount;
	if (reserve >= 0)
		quota->of_type[reserve] += amount;
}

void ospf6_quota_add(struct ospf6_quota *quota, struct ospf6_charge charge)
{
	change(quota, charge, charge.amount);
}

void ospf6_quota_subtract(struct ospf6_quota *quota, struct ospf6_charge charge)
{
	change(quota, charge, -(int64_t)charge.amount);
}

/*
 * A flushed LSA stays in the LSDB for a minute or more. It leaves its room at once, but the live
 * and the flushed ones together have a limit too, or a router could pile them up in turns.
 */
bool ospf6_quota_allows(const struct ospf6_quota *quota, uint32_t limit, struct ospf6_charge old,
			struct ospf6_charge charge)
{
	int64_t reserve = MIN(limit / 2 + 1, RESERVE_MAX);
	int type = reserve_of(charge.type);
	struct ospf6_quota then = *quota;
	int64_t total, ceiling = 2 * (int64_t)limit;

	if (charge.amount <= old.amount && (charge.flushed || !old.flushed))
		return true;

	ospf6_quota_subtract(&then, old);
	ospf6_quota_add(&then, charge);
	total = then.live + then.flushed;

	/* The flush of an instance that was refused for its size must still take ours away. */
	if (charge.flushed)
		return total <= ceiling + (old.amount ? RESERVE_MAX : 0);
	if (then.live <= limit && total <= ceiling)
		return true;
	return type >= 0 && then.of_type[type] <= reserve &&
	       then.flushed <= ceiling + OSPF6_QUOTA_RESERVED_TYPES * RESERVE_MAX;
}
