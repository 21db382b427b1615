// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What an ABR says of an ASBR: the body of an Inter-Area-Router-LSA (RFC 5340 appendix A.4.6)
 * or of an E-Inter-Area-Router-LSA (RFC 8362 section 4.4, RFC 9350 section 10.2).
 */

#ifndef OSPF6_WIRE_ASBR_H
#define OSPF6_WIRE_ASBR_H

#include "ospf6d/wire/tlv.h"

struct ospf6_asbr_metric {
	uint8_t algorithm;
	uint32_t metric;
};

struct ospf6_asbr_summary {
	in_addr_t asbr;
	uint8_t options[3];
	uint32_t metric;

	/* The FAAM sub-TLVs */
	uint16_t metric_count;
	struct ospf6_asbr_metric *metrics;
};

extern void ospf6_asbr_summary_decode_legacy(struct ospf6_bytes body,
					     struct ospf6_asbr_summary *summary);

/* False, with nothing left to free, if the LSA is malformed (RFC 8362 section 5). */
extern bool ospf6_asbr_summary_decode(struct ospf6_bytes body, struct ospf6_asbr_summary *summary,
				      struct ospf6_report *report);
extern void ospf6_asbr_summary_free(struct ospf6_asbr_summary *summary);

/* Writes the Inter-Area-Router TLV, with as many metrics as the stream has room for. */
extern void ospf6_asbr_summary_encode(struct stream *s, const struct ospf6_asbr_summary *summary);

extern bool ospf6_asbr_summary_metric(const struct ospf6_asbr_summary *summary, uint8_t algorithm,
				      uint32_t *metric);

#endif /* OSPF6_WIRE_ASBR_H */
