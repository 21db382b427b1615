// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where segment routing attaches to ospf6d.
 */

#ifndef OSPF6_SR_HOOKS_H
#define OSPF6_SR_HOOKS_H

#include "ospf6d/mgmt/mgmt.h"

extern void ospf6_sr_init(void);

#endif /* OSPF6_SR_HOOKS_H */
