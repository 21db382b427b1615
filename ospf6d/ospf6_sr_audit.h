// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finding the faults that lie between LSAs, and having them counted.
 */

#ifndef OSPF6_SR_AUDIT_H
#define OSPF6_SR_AUDIT_H

#include "ospf6d/db/database.h"

/*
 * Looks at the labels and at the routers that the database has queued, once their LSAs have had
 * time to arrive. The rules apply at once; only the counting waits.
 */
extern void ospf6_sr_audit_schedule(struct ospf6_sr *sr);

#endif /* OSPF6_SR_AUDIT_H */
