// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our Extended LSAs with Prefix-SIDs (RFC 8666 section 8), in sparse mode.
 */

#ifndef OSPF6_ORIGIN_E_PREFIX_LSA_H
#define OSPF6_ORIGIN_E_PREFIX_LSA_H

#include "ospf6d/core/instance.h"

extern void ospf6_e_prefix_lsa_originate(struct ospf6_sr *sr);

#endif /* OSPF6_ORIGIN_E_PREFIX_LSA_H */
