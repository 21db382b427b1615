// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The link attributes of Flexible Algorithm, TI-LFA and SR Policy (RFC 9492).
 */

#ifndef OSPF6_WIRE_ATTRIBUTES_H
#define OSPF6_WIRE_ATTRIBUTES_H

#include "ospf6d/wire/words.h"

#define OSPF6_BYTES_PER_MEGABIT 125000.0

struct ospf6_generic_metric {
	uint8_t type;
	uint32_t value;
};

/* Of each attribute, the first that came in a suitable ASLA sub-TLV */
struct ospf6_asla {
	/* There is such a sub-TLV, even if it is empty. */
	bool present;

	bool has_admin_group;
	bool has_te_metric;
	/* The minimum and the maximum; then the other two. The A-bit is that of either sub-TLV. */
	bool has_delay;
	bool has_average_delay;
	bool has_delay_variation;
	bool is_anomalous;
	uint32_t admin_group;
	uint32_t te_metric;
	uint32_t minimum_delay;
	uint32_t maximum_delay;
	uint32_t average_delay;
	uint32_t delay_variation;

	struct path_words extended_admin_group;
	struct path_words srlgs;

	uint16_t metric_count;
	struct ospf6_generic_metric *metrics;
};

struct ospf6_link_attributes {
	/* Marked with the X-bit, with the F-bit, and for no application at all */
	struct ospf6_asla flex_algo;
	struct ospf6_asla lfa;
	struct ospf6_asla unmarked;
	/* Marked with the S-bit but not the X-bit; and whether any is marked with both */
	struct ospf6_asla policy;
	bool policy_shares_flex_algo;

	/* In bytes per second. It belongs to no application. */
	bool has_bandwidth;
	float bandwidth;

	/* For BGP-LS: the ends' first global addresses or zeros, and the ASLAs of all applications */
	struct in6_addr local_address;
	struct in6_addr remote_address;
	struct ospf6_bytes received;
};

struct ospf6_received_asla {
	/* The masks, with their lengths before them; and the first word of the standard one */
	struct ospf6_bytes head;
	uint32_t applications;
	struct ospf6_bytes sub_tlvs;
};

/* Takes the next off a copy of the attributes' "received". */
extern bool ospf6_received_asla_next(struct ospf6_bytes *rest, struct ospf6_received_asla *asla);

/* Adds an ASLA, a Maximum Link Bandwidth or an interface address sub-TLV. */
extern void ospf6_link_attributes_decode(const struct ospf6_tlv *tlv,
					 struct ospf6_link_attributes *attributes,
					 struct ospf6_report *report);
extern void ospf6_link_attributes_free(struct ospf6_link_attributes *attributes);

/* Leaves out "unmarked", which we never send. */
extern void ospf6_link_attributes_encode(struct stream *s,
					 const struct ospf6_link_attributes *attributes);

/* The link's metric of any type but IGP, if it has one */
extern bool ospf6_asla_metric(const struct ospf6_asla *asla, uint8_t type, uint32_t *metric);

#endif /* OSPF6_WIRE_ATTRIBUTES_H */
