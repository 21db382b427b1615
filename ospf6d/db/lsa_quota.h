// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The arithmetic of "max-lsa": what an LSA counts, and whether its router has room for it.
 */

#ifndef OSPF6_DB_LSA_QUOTA_H
#define OSPF6_DB_LSA_QUOTA_H

#include "ospf6d/core/base.h"

#define OSPF6_QUOTA_RESERVED_TYPES 10

/* The sums of one router's charges */
struct ospf6_quota {
	int64_t live;
	int64_t flushed;

	/* Part of "live" */
	int64_t of_type[OSPF6_QUOTA_RESERVED_TYPES];
};

/* What one instance of an LSA counts. The type is in network order. */
struct ospf6_charge {
	uint16_t type;
	uint16_t amount;
	bool flushed;
};

/* Of a mere header, it is the least that the LSA can count. */
extern struct ospf6_charge ospf6_charge_of(struct ospf6_lsa *lsa);

extern void ospf6_quota_add(struct ospf6_quota *quota, struct ospf6_charge charge);
extern void ospf6_quota_subtract(struct ospf6_quota *quota, struct ospf6_charge charge);

/* Whether the new instance may take the old one's place. With none, "old" is all zeros. */
extern bool ospf6_quota_allows(const struct ospf6_quota *quota, uint32_t limit,
			       struct ospf6_charge old, struct ospf6_charge charge);

#endif /* OSPF6_DB_LSA_QUOTA_H */
