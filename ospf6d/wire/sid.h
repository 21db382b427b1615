// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The End, End.X and LAN End.X SID sub-TLVs (RFC 9513 sections 8 to 10).
 */

#ifndef OSPF6_WIRE_SID_H
#define OSPF6_WIRE_SID_H

#include "ospf6d/wire/tlv.h"

enum ospf6_sid_kind {
	OSPF6_SID_END,
	OSPF6_SID_END_X,
	OSPF6_SID_LAN_END_X,
};

/* Lengths in bits */
struct ospf6_sid_structure {
	uint8_t block;
	uint8_t node;
	uint8_t function;
	uint8_t argument;
};

struct ospf6_sid {
	struct in6_addr value;
	enum ospf6_sid_kind kind;
	uint16_t behavior;

	bool has_structure;
	struct ospf6_sid_structure structure;

	/* End.X and LAN End.X only */
	uint8_t flags;
	uint8_t algorithm;
	uint8_t weight;

	/* LAN End.X only */
	in_addr_t neighbor;
};

/*
 * False if the SID must be left out. One with an unknown behavior is reported but kept, since an
 * ABR has to pass it on. So whoever uses a SID must look its behavior up first.
 */
extern bool ospf6_sid_decode(const struct ospf6_tlv *tlv, enum ospf6_sid_kind kind,
			     struct ospf6_sid *sid, struct ospf6_report *report);
extern void ospf6_sid_encode(struct stream *s, const struct ospf6_sid *sid);
extern size_t ospf6_sid_encoded_size(const struct ospf6_sid *sid);

extern bool ospf6_sid_is_within(const struct in6_addr *sid, const struct prefix_ipv6 *locator);

#endif /* OSPF6_WIRE_SID_H */
