// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeping the external locators of Flexible Algorithms out of the legacy LSAs.
 */

#ifndef OSPF6_ORIGIN_FLEX_EXTERNAL_H
#define OSPF6_ORIGIN_FLEX_EXTERNAL_H

#include "ospf6d/core/instance.h"

extern void ospf6_flex_external_init(void);
extern void ospf6_flex_external_start(struct ospf6_sr *sr);

/* Lets ospf6d originate all that was withheld, unless it is shutting down. */
extern void ospf6_flex_external_stop(struct ospf6_sr *sr);

/* Follows a change in which routes are such locators. */
extern void ospf6_flex_external_reconcile(struct ospf6_sr *sr);

#endif /* OSPF6_ORIGIN_FLEX_EXTERNAL_H */
