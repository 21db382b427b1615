// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where segment routing attaches to ospf6d.
 */

#ifndef OSPF6_SR_HOOKS_H
#define OSPF6_SR_HOOKS_H

#include "lib/northbound.h"

extern const struct frr_yang_module_info frr_ospf6_sr_info;
extern const struct frr_yang_module_info frr_ospf6_sr_state_info;

extern void ospf6_sr_init(void);

#endif /* OSPF6_SR_HOOKS_H */
