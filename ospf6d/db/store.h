// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decoding LSAs into the database, and taking them out again.
 */

#ifndef OSPF6_DB_STORE_H
#define OSPF6_DB_STORE_H

#include "ospf6d/db/database.h"

/* False, with nothing changed, for a malformed Extended LSA. */
extern bool ospf6_sr_db_store(struct ospf6_sr *sr, struct ospf6_lsa *lsa);
extern void ospf6_sr_db_remove(struct ospf6_sr *sr, const struct ospf6_lsa *lsa);

/* NULL stands for every area and the AS. */
extern void ospf6_sr_db_forget_area(struct ospf6_sr *sr, const struct ospf6_area *area);

#endif /* OSPF6_DB_STORE_H */
