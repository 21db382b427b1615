// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The locators that an area border router passes on.
 */

#ifndef OSPF6_ORIGIN_LOCATOR_ABR_H
#define OSPF6_ORIGIN_LOCATOR_ABR_H

#include "ospf6d/core/instance.h"
#include "ospf6d/core/slice.h"

extern void ospf6_locator_abr_start(struct ospf6_sr *sr);
extern void ospf6_locator_abr_stop(struct ospf6_sr *sr);

/* What we pass on for the prefix may have changed; or for any. */
extern void ospf6_locator_abr_touch(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);
extern void ospf6_locator_abr_touch_all(struct ospf6_sr *sr);

/*
 * Lists those for our Locator LSAs, and keeps the ranges' discard routes in step. False if the
 * slice is over first.
 */
extern bool ospf6_locator_abr_add(struct ospf6_sr *sr, const struct ospf6_slice *slice);

#endif /* OSPF6_ORIGIN_LOCATOR_ABR_H */
