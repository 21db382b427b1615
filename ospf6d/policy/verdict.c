// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Why a path or a segment list is not valid.
 */

#include <zebra.h>

#include "ospf6d/policy/verdict.h"

DEFINE_MTYPE(OSPF6D, OSPF6_POLICY, "OSPF6 SR Policy");

bool ospf6_verdict_set(struct ospf6_verdict *verdict, enum ospf6_verdict_kind kind,
		       const char *format, ...)
{
	va_list args;

	verdict->kind = kind;
	va_start(args, format);
	vsnprintfrr(verdict->text, sizeof(verdict->text), format, args);
	va_end(args);
	return false;
}

const char *ospf6_verdict_key(enum ospf6_verdict_kind kind)
{
	static const char *const keys[] = {
		[OSPF6_VERDICT_VALID] = "valid",
		[OSPF6_VERDICT_PENDING] = "pending",
		[OSPF6_VERDICT_NO_CANDIDATE] = "noCandidatePath",
		[OSPF6_VERDICT_UNKNOWN_ROUTER] = "unknownRouter",
		[OSPF6_VERDICT_AMBIGUOUS] = "ambiguousEndpoint",
		[OSPF6_VERDICT_OWN_ENDPOINT] = "ownEndpoint",
		[OSPF6_VERDICT_OTHER_AREA] = "otherArea",
		[OSPF6_VERDICT_NO_ALGORITHM] = "noAlgorithm",
		[OSPF6_VERDICT_UNKNOWN_COLOR] = "unknownAffinity",
		[OSPF6_VERDICT_NO_PATH] = "noPath",
		[OSPF6_VERDICT_OVER_BOUND] = "overBound",
		[OSPF6_VERDICT_TOO_HARD] = "searchTooLarge",
		[OSPF6_VERDICT_NO_SIDS] = "noSids",
		[OSPF6_VERDICT_TOO_LONG] = "tooManySegments",
		[OSPF6_VERDICT_UNKNOWN_SID] = "unknownSid",
		[OSPF6_VERDICT_UNREACHABLE_SID] = "unreachableSid",
	};

	return keys[kind];
}
