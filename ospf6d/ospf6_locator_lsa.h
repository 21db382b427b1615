// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our SRv6 Locator LSAs.
 */

#ifndef OSPF6_LOCATOR_LSA_H
#define OSPF6_LOCATOR_LSA_H

#include "ospf6d/sid/own_locator.h"
#include "ospf6d/wire/locator.h"

/* A Locator TLV cannot be split over LSAs, and this many End SIDs fit one. */
#define OSPF6_LOCATOR_SIDS_MAX 32

/* List our own and the redistributed locators, then any that are relayed, then commit. */
extern void ospf6_locator_lsa_add_own(struct ospf6_sr *sr);
extern void ospf6_locator_lsa_commit(struct ospf6_sr *sr);

/*
 * Lists another router's locator for an area, or for the AS if that is NULL, until it is reviewed.
 * The first for a prefix counts. False if some of its SIDs or sources did not fit.
 */
extern bool ospf6_locator_lsa_relay(struct ospf6_sr *sr, struct ospf6_area *area,
				    const struct ospf6_locator *locator);

/* Those from one prefix to the other go, unless they are relayed again. */
extern void ospf6_locator_lsa_review(struct ospf6_sr *sr, const struct prefix_ipv6 *first,
				     const struct prefix_ipv6 *last);

/* Whether an entry of ospf6d's table of redistributed routes is another protocol's locator */
extern bool ospf6_locator_is_redistributed(const struct ospf6_sr *sr,
					   const struct ospf6_route *route);

#endif /* OSPF6_LOCATOR_LSA_H */
