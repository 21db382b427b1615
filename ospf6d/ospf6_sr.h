// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Starting, configuring and stopping segment routing in one OSPFv3 instance.
 */

#ifndef OSPF6_SR_H
#define OSPF6_SR_H

#include "ospf6d/core/instance.h"

/* Starts segment routing if need be. Takes over the configuration's allocations. */
extern void ospf6_sr_configure(struct ospf6 *ospf6, const struct ospf6_sr_config *config);

/* Withdraws everything. */
extern void ospf6_sr_stop(struct ospf6 *ospf6);

/* The same, in an instance that is about to be deleted */
extern void ospf6_sr_shut_down(struct ospf6 *ospf6);

/* The area is about to be deleted. */
extern void ospf6_sr_area_forget(struct ospf6_area *area);

#endif /* OSPF6_SR_H */
