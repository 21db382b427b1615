// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our Router Information LSA.
 */

#ifndef OSPF6_ORIGIN_RI_LSA_H
#define OSPF6_ORIGIN_RI_LSA_H

#include "ospf6d/core/instance.h"

extern void ospf6_ri_lsa_originate(struct ospf6_sr *sr, struct ospf6_area *area);

/* The configured depths, lowered to those of any link (RFC 8476 section 2) */
extern struct ospf6_msd ospf6_ri_lsa_node_msd(const struct ospf6_sr *sr);

#endif /* OSPF6_ORIGIN_RI_LSA_H */
