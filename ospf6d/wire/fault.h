// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Why something that a router sent is not used.
 */

#ifndef OSPF6_WIRE_FAULT_H
#define OSPF6_WIRE_FAULT_H

#include "lib/compiler.h"

enum ospf6_fault {
	OSPF6_FAULT_NONE,

	/* Broken encoding */
	OSPF6_FAULT_TLV_OVERRUN,
	OSPF6_FAULT_TLV_LENGTH,
	OSPF6_FAULT_MALFORMED_LSA,

	/* Visible in the TLV itself */
	OSPF6_FAULT_UNKNOWN_TLV,
	OSPF6_FAULT_REPEATED_TLV,
	OSPF6_FAULT_ROUTE_TYPE,
	OSPF6_FAULT_LOCATOR_PREFIX,
	OSPF6_FAULT_PREFIX_SOURCE,
	OSPF6_FAULT_UNKNOWN_BEHAVIOR,
	OSPF6_FAULT_MISPLACED_BEHAVIOR,
	OSPF6_FAULT_BAD_STRUCTURE,
	OSPF6_FAULT_REPEATED_STRUCTURE,
	OSPF6_FAULT_REPEATED_SID,
	OSPF6_FAULT_SID_OUTSIDE_LOCATOR,
	OSPF6_FAULT_BAD_DEFINITION,
	OSPF6_FAULT_BAD_ATTRIBUTE,
	OSPF6_FAULT_OTHER_APPLICATION,
	OSPF6_FAULT_BAD_LABEL,
	OSPF6_FAULT_BAD_ADMIN_TAG,
	OSPF6_FAULT_BAD_HOSTNAME,

	/* Visible only beside the rest of the database */
	OSPF6_FAULT_REPEATED_LOCATOR,
	OSPF6_FAULT_WRONG_SCOPE,
	OSPF6_FAULT_UNREACHABLE_METRIC,
	OSPF6_FAULT_NO_UNICAST,
	OSPF6_FAULT_UNSUPPORTED_ALGORITHM,
	OSPF6_FAULT_UNKNOWN_LINK,
	OSPF6_FAULT_LOCATOR_CONFLICT,
	OSPF6_FAULT_ANYCAST_MISMATCH,
	OSPF6_FAULT_RELAYED_IN_PART,
	OSPF6_FAULT_UNANNOUNCED_ALGORITHM,
	OSPF6_FAULT_INDEX_OUTSIDE_BLOCK,
	OSPF6_FAULT_INDEX_CONFLICT,
	OSPF6_FAULT_INDEX_MISMATCH,
	OSPF6_FAULT_NO_LABEL_AT_NEXT_HOP,
	OSPF6_FAULT_OVER_LIMIT,
	OSPF6_FAULT_MAX_LSA,

	OSPF6_FAULT_COUNT
};

/* Where a decoder tells what it leaves out. "notify" may be NULL. */
struct ospf6_report {
	void (*notify)(void *arg, enum ospf6_fault fault, const char *detail);
	void *arg;

	/* How many of the faults were broken encodings */
	unsigned int broken;
};

extern void ospf6_report_fault(struct ospf6_report *report, enum ospf6_fault fault,
			       const char *format, ...) PRINTFRR(3, 4);

/* The fault's name in JSON output */
extern const char *ospf6_fault_key(enum ospf6_fault fault);
extern const char *ospf6_fault_text(enum ospf6_fault fault);

#endif /* OSPF6_WIRE_FAULT_H */
