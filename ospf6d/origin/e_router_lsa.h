// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our E-Router-LSAs.
 */

#ifndef OSPF6_ORIGIN_E_ROUTER_LSA_H
#define OSPF6_ORIGIN_E_ROUTER_LSA_H

#include "ospf6d/core/instance.h"

extern void ospf6_e_router_lsa_originate(struct ospf6_sr *sr, struct ospf6_area *area);

#endif /* OSPF6_ORIGIN_E_ROUTER_LSA_H */
