// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Flexible Algorithm Definition TLV (RFC 9350 sections 5.2 and 7, RFC 9843, RFC 9917).
 */

#ifndef OSPF6_WIRE_DEFINITION_H
#define OSPF6_WIRE_DEFINITION_H

#include "ospf6d/wire/words.h"

/* What in a definition forbids us to take part (RFC 9350 section 5.3) */
enum ospf6_unsupported {
	OSPF6_ALL_SUPPORTED,
	OSPF6_UNSUPPORTED_CALCULATION,
	OSPF6_UNSUPPORTED_METRIC,
	OSPF6_UNSUPPORTED_FLAG,
	OSPF6_UNSUPPORTED_SUB_TLV,
};

struct ospf6_definition {
	uint8_t algorithm;
	uint8_t metric_type;
	uint8_t calculation_type;
	uint8_t priority;
	bool m_flag;
	struct path_rules rules;

	/* The first such thing, and its number */
	enum ospf6_unsupported unsupported;
	uint32_t unsupported_number;

	/* As they came, for BGP-LS */
	struct ospf6_bytes sub_tlvs;
};

/* False, with nothing left to free, if the TLV must be ignored. */
extern bool ospf6_definition_decode(const struct ospf6_tlv *tlv,
				    struct ospf6_definition *definition,
				    struct ospf6_report *report);
extern void ospf6_definition_free(struct ospf6_definition *definition);
extern void ospf6_definition_encode(struct stream *s, const struct ospf6_definition *definition);

/* The first thing but the priority in which two differ, such as "metric type"; or NULL */
extern const char *ospf6_definition_difference(const struct ospf6_definition *a,
					       const struct ospf6_definition *b);

/* Never 0. It changes with anything but the priority, all but certainly. */
extern uint32_t ospf6_definition_digest(const struct ospf6_definition *definition);

/* Such as "flag", to be followed by the definition's unsupported_number */
extern const char *ospf6_unsupported_name(enum ospf6_unsupported what);

#endif /* OSPF6_WIRE_DEFINITION_H */
