// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Taking over from before a restart without a gap.
 */

#ifndef OSPF6_SR_RESTART_H
#define OSPF6_SR_RESTART_H

#include "ospf6d/core/instance.h"

extern void ospf6_sr_restart_init(void);

/* ospf6d or zebra has restarted. Our LSAs from before beat ones that lack some SIDs. */
extern void ospf6_sr_restart_await_sids(struct ospf6_sr *sr);

/* True until the SIDs are back, or have had their time. */
extern bool ospf6_sr_restart_holds_lsas(struct ospf6_sr *sr);

#endif /* OSPF6_SR_RESTART_H */
