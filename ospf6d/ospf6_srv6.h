// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our own locators: configured here, defined in zebra.
 */

#ifndef OSPF6_SRV6_H
#define OSPF6_SRV6_H

#include "lib/typesafe.h"

#include "ospf6d/sid/own_locator.h"

extern void ospf6_srv6_start(struct ospf6_sr *sr);
extern void ospf6_srv6_stop(struct ospf6_sr *sr);

/* Follows the configuration and the interfaces. */
extern void ospf6_srv6_reconcile(struct ospf6_sr *sr);

/* A prefix length of 0 says that the locator is gone. */
extern void ospf6_srv6_locator_update(struct ospf6_sr *sr, const struct srv6_locator *update);
extern void ospf6_srv6_zebra_restarted(struct ospf6_sr *sr);

#endif /* OSPF6_SRV6_H */
