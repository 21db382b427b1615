// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our E-Inter-Area-Router-LSAs, with our distances to ASBRs (RFC 9350 section 10.2).
 */

#ifndef OSPF6_ORIGIN_ASBR_LSA_H
#define OSPF6_ORIGIN_ASBR_LSA_H

#include "ospf6d/core/instance.h"

extern void ospf6_asbr_lsa_originate(struct ospf6_sr *sr, struct ospf6_area *area);

#endif /* OSPF6_ORIGIN_ASBR_LSA_H */
