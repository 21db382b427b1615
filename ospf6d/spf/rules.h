// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiving rules of RFC 9513 that look beyond one LSA.
 */

#ifndef OSPF6_SPF_RULES_H
#define OSPF6_SPF_RULES_H

#include "ospf6d/db/database.h"

/* Why a Locator TLV gives no route, if for any reason but an unreachable router */
extern enum ospf6_fault ospf6_sr_locator_fault(struct ospf6_sr_advert *advert);

/* Whether a locator or a legacy prefix gives a route, if there is a path to where it points */
extern bool ospf6_sr_advert_is_usable(struct ospf6_sr_advert *advert);

/* Why a link's SID in either data plane must be ignored, whatever its value */
extern enum ospf6_fault ospf6_sr_link_sid_fault(const struct ospf6_sr_lsa *lsa,
						const struct ospf6_e_link *link, bool for_lan);

/* Why an End.X SID must be ignored (section 9) */
extern enum ospf6_fault ospf6_sr_end_x_fault(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa,
					     const struct ospf6_e_link *link,
					     const struct ospf6_sid *sid);

/* The PrefixOptions that count: the legacy twin's if there is one (section 6) */
extern uint8_t ospf6_sr_advert_options(const struct ospf6_sr_advert *advert);

/* One router's AC-bit is enough (section 6). */
extern bool ospf6_sr_dest_is_anycast(struct ospf6_sr *sr, struct ospf6_sr_dest *dest);

/* The options with which an ABR passes the advertisement on */
extern uint8_t ospf6_sr_relayed_options(struct ospf6_sr *sr, const struct ospf6_sr_advert *advert);

/* Whether its router is reached in the LSA's area. In AS scope, as an ASBR will do too. */
extern bool ospf6_sr_lsa_is_live(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa);

/* Finds two routers that share the locator without it being anycast, or with different SIDs. */
extern enum ospf6_fault ospf6_sr_dest_conflict(struct ospf6_sr *sr, struct ospf6_sr_dest *dest,
					       in_addr_t routers[2]);

#endif /* OSPF6_SPF_RULES_H */
