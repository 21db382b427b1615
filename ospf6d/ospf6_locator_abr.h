// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The locators that an area border router passes on.
 */

#ifndef OSPF6_LOCATOR_ABR_H
#define OSPF6_LOCATOR_ABR_H

#include "ospf6d/ospf6_sr.h"

/* Lists them for our Locator LSAs, and keeps the ranges' discard routes in step. */
extern void ospf6_locator_abr_add(struct ospf6_sr *sr);

#endif /* OSPF6_LOCATOR_ABR_H */
