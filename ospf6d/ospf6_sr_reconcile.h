// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The reconcile step.
 *
 *   LSDB -> database -> graph -> SPF -> routes -> FIB slots -> zebra
 *   configuration, locators, adjacencies -> SIDs -> FIB slots -> zebra -> acks -> LSAs
 *
 * An event only marks what it may have changed. This step then derives what should exist and
 * applies the difference, so the order of events never matters.
 */

#ifndef OSPF6_SR_RECONCILE_H
#define OSPF6_SR_RECONCILE_H

#include "ospf6d/core/instance.h"

/* Call it before anything schedules work. */
extern void ospf6_sr_reconcile_start(struct ospf6_sr *sr);

/* Runs the step at once. */
extern void ospf6_sr_reconcile(struct ospf6_sr *sr);

/* Passes an LSA that entered or left an LSDB to the parts that read it. */
extern void ospf6_sr_lsa_changed(struct ospf6_sr *sr, struct ospf6_lsa *lsa, bool present);

/* Brings every area's graph and every algorithm up to date. */
extern void ospf6_sr_run_spf(struct ospf6_sr *sr);

/* The same for the Flexible Algorithms alone, on the graphs as they are */
extern void ospf6_sr_run_algorithms(struct ospf6_sr *sr);

#endif /* OSPF6_SR_RECONCILE_H */
