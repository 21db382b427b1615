// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our LSAs of one type in one scope.
 *
 * The caller lists every item that should be advertised. The items are spread over Link
 * State IDs so that each LSA fits any IPv6 link, and stay in the LSA they were in, so that
 * one change floods one LSA.
 */

#ifndef OSPF6_ORIGIN_OWN_LSAS_H
#define OSPF6_ORIGIN_OWN_LSAS_H

#include "ospf6d/core/instance.h"

/* 1280, less the IPv6, OSPF, update and LSA headers and a SHA-512 authentication trailer */
#define OSPF6_SR_LSA_BODY_MAX (1280U - 40 - 16 - 4 - 20 - 80)

/* Names an item from one listing to the next. Start from zeros. */
struct ospf6_sr_item_key {
	/* Items of one group share their parent TLV. */
	uint32_t group[3];
	uint32_t kind;
	struct in6_addr address;
	uint32_t detail;
};

/* Those of an area, or with NULL of the AS. Made on first use, and kept in its "origins". */
extern struct ospf6_sr_origin *ospf6_sr_origin(struct ospf6_sr *sr, struct ospf6_area *area,
					       uint16_t fcode);
extern void ospf6_sr_origin_free(struct ospf6_sr_origin *origin);

/* An empty stream for the next item, with the room that one LSA has */
extern struct stream *ospf6_sr_origin_stream(struct ospf6_sr_origin *origin);

/*
 * Lists what is in the stream, unless the key is listed already. Its first "parent_size"
 * bytes are the parent TLV's header and fixed part, or 0 for a top-level TLV.
 */
extern void ospf6_sr_origin_add(struct ospf6_sr_origin *origin,
				const struct ospf6_sr_item_key *key, size_t parent_size);

/* The same for a top-level TLV that stays listed after the commit, until it is reviewed */
extern void ospf6_sr_origin_add_lasting(struct ospf6_sr_origin *origin,
					const struct ospf6_sr_item_key *key);

/* The lasting items from one key to the other go, unless they are listed again. */
extern void ospf6_sr_origin_review(struct ospf6_sr_origin *origin,
				   const struct ospf6_sr_item_key *first,
				   const struct ospf6_sr_item_key *last);

/*
 * Originates and flushes LSAs to match the listing. Each LSA's body starts with "head", whose
 * length is the same each time. After a slice of time, it leaves the rest to another commit.
 */
extern void ospf6_sr_origin_commit(struct ospf6_sr_origin *origin, struct ospf6_bytes head);

/* Lists the items of one kind again as they are. */
extern void ospf6_sr_origin_keep(struct ospf6_sr_origin *origin, uint32_t kind);

/* One of our LSAs has come, gone or changed in an LSDB, so the next commit looks at it. */
extern void ospf6_sr_origins_note(struct ospf6_sr *sr, const struct ospf6_lsa *lsa);

/* Flushes the LSAs of every type in the scope at once, unless we are restarting. */
extern void ospf6_sr_origins_withdraw(struct ospf6_sr *sr, struct ospf6_area *area);

#endif /* OSPF6_ORIGIN_OWN_LSAS_H */
