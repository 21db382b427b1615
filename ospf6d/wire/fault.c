// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Why something that a router sent is not used.
 */

#include <zebra.h>

#include "lib/printfrr.h"

#include "ospf6d/wire/fault.h"

static const struct {
	const char *key;
	const char *text;
} faults[OSPF6_FAULT_COUNT] = {
	[OSPF6_FAULT_NONE] = { "none", "no fault" },
	[OSPF6_FAULT_TLV_OVERRUN] = { "tlvOverrun", "TLV runs past its container" },
	[OSPF6_FAULT_TLV_LENGTH] = { "tlvLength", "TLV has an invalid length" },
	[OSPF6_FAULT_MALFORMED_LSA] = { "malformedLsa", "malformed Extended LSA" },
	[OSPF6_FAULT_UNKNOWN_TLV] = { "unknownTlv", "unknown type" },
	[OSPF6_FAULT_REPEATED_TLV] = { "repeatedTlv", "repeated TLV" },
	[OSPF6_FAULT_ROUTE_TYPE] = { "unknownRouteType", "unknown route type" },
	[OSPF6_FAULT_LOCATOR_PREFIX] = { "badLocator", "locator is not a routable prefix" },
	[OSPF6_FAULT_PREFIX_SOURCE] = { "badPrefixSource", "invalid prefix source" },
	[OSPF6_FAULT_UNKNOWN_BEHAVIOR] = { "unknownBehavior", "unknown endpoint behavior" },
	[OSPF6_FAULT_MISPLACED_BEHAVIOR] = { "misplacedBehavior", "behavior in the wrong sub-TLV" },
	[OSPF6_FAULT_BAD_STRUCTURE] = { "badSidStructure", "invalid SID structure" },
	[OSPF6_FAULT_REPEATED_STRUCTURE] = { "repeatedSidStructure", "repeated SID structure" },
	[OSPF6_FAULT_REPEATED_SID] = { "repeatedSid", "repeated SID" },
	[OSPF6_FAULT_SID_OUTSIDE_LOCATOR] = { "sidOutsideLocator", "SID outside its locator" },
	[OSPF6_FAULT_BAD_DEFINITION] = { "badDefinition", "invalid algorithm definition" },
	[OSPF6_FAULT_BAD_ATTRIBUTE] = { "badLinkAttribute", "invalid link attribute" },
	[OSPF6_FAULT_OTHER_APPLICATION] = { "otherApplication",
					    "link attributes of another application" },
	[OSPF6_FAULT_REPEATED_LOCATOR] = { "repeatedLocator", "repeated locator" },
	[OSPF6_FAULT_WRONG_SCOPE] = { "wrongScope", "flooding scope does not fit the content" },
	[OSPF6_FAULT_UNREACHABLE_METRIC] = { "unreachableMetric", "unreachable metric" },
	[OSPF6_FAULT_NO_UNICAST] = { "noUnicast", "NU-bit set" },
	[OSPF6_FAULT_UNSUPPORTED_ALGORITHM] = { "unsupportedAlgorithm", "unsupported algorithm" },
	[OSPF6_FAULT_UNKNOWN_LINK] = { "unknownLink", "link is not in the Router-LSA" },
	[OSPF6_FAULT_LOCATOR_CONFLICT] = { "locatorConflict", "same locator on two routers" },
	[OSPF6_FAULT_ANYCAST_MISMATCH] = { "anycastMismatch",
					   "anycast locator with differing SIDs" },
	[OSPF6_FAULT_RELAYED_IN_PART] = { "relayedInPart", "too many SIDs or sources to pass on" },
	[OSPF6_FAULT_BAD_LABEL] = { "badLabel", "invalid label, index or label range" },
	[OSPF6_FAULT_UNANNOUNCED_ALGORITHM] = {
		"unannouncedAlgorithm", "Prefix-SID for an algorithm that its router lacks"
	},
	[OSPF6_FAULT_INDEX_OUTSIDE_BLOCK] = { "indexOutsideBlock",
					      "index outside our global block" },
	[OSPF6_FAULT_INDEX_CONFLICT] = { "indexConflict", "index claimed twice" },
	[OSPF6_FAULT_INDEX_MISMATCH] = { "indexMismatch", "prefix with differing indexes" },
	[OSPF6_FAULT_NO_LABEL_AT_NEXT_HOP] = { "noLabelAtNextHop",
					       "no next hop has a label for the index" },
	[OSPF6_FAULT_OVER_LIMIT] = { "overLimit", "LSA takes its router past a limit" },
	[OSPF6_FAULT_BAD_ADMIN_TAG] = { "badAdminTag", "invalid Administrative Tag sub-TLV" },
	[OSPF6_FAULT_BAD_HOSTNAME] = { "badHostname", "hostname is too long or not printable" },
	[OSPF6_FAULT_MAX_LSA] = { "maxLsa", "LSA refused by max-lsa" },
};

void ospf6_report_fault(struct ospf6_report *report, enum ospf6_fault fault, const char *format,
			...)
{
	char detail[160];
	va_list args;

	if (fault == OSPF6_FAULT_TLV_OVERRUN || fault == OSPF6_FAULT_TLV_LENGTH)
		report->broken++;
	if (!report->notify)
		return;

	va_start(args, format);
	vsnprintfrr(detail, sizeof(detail), format, args);
	va_end(args);
	report->notify(report->arg, fault, detail);
}

const char *ospf6_fault_key(enum ospf6_fault fault)
{
	return faults[fault].key;
}

const char *ospf6_fault_text(enum ospf6_fault fault)
{
	return faults[fault].text;
}
