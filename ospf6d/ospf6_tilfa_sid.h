// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Protected End.X SIDs (RFC 9855 section 6.2), and holding them after their link has failed.
 */

#ifndef OSPF6_TILFA_SID_H
#define OSPF6_TILFA_SID_H

#include "ospf6d/ospf6_srv6_sid.h"

/* Once the wanted SIDs are marked: notes which are protected, and marks those to be held. */
extern void ospf6_tilfa_sids_reconcile(struct ospf6_sr *sr);

#endif /* OSPF6_TILFA_SID_H */
