// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Why a path or a segment list is not valid.
 */

#ifndef OSPF6_POLICY_VERDICT_H
#define OSPF6_POLICY_VERDICT_H

#include "ospf6d/core/instance.h"

DECLARE_MTYPE(OSPF6_POLICY);

enum ospf6_verdict_kind {
	OSPF6_VERDICT_VALID,
	OSPF6_VERDICT_PENDING,
	OSPF6_VERDICT_NO_CANDIDATE,
	OSPF6_VERDICT_UNKNOWN_ROUTER,
	OSPF6_VERDICT_AMBIGUOUS,
	OSPF6_VERDICT_OWN_ENDPOINT,
	OSPF6_VERDICT_OTHER_AREA,
	OSPF6_VERDICT_NO_ALGORITHM,
	OSPF6_VERDICT_UNKNOWN_COLOR,
	OSPF6_VERDICT_NO_PATH,
	OSPF6_VERDICT_OVER_BOUND,
	OSPF6_VERDICT_TOO_HARD,
	OSPF6_VERDICT_NO_SIDS,
	OSPF6_VERDICT_TOO_LONG,
	OSPF6_VERDICT_UNKNOWN_SID,
	OSPF6_VERDICT_UNREACHABLE_SID,
};

struct ospf6_verdict {
	enum ospf6_verdict_kind kind;
	/* Empty if it is valid. It has no full stop. */
	char text[192];
};

/* Always false, for the checks to return. */
extern bool ospf6_verdict_set(struct ospf6_verdict *verdict, enum ospf6_verdict_kind kind,
			      const char *format, ...) PRINTFRR(3, 4);
/* Its value in JSON */
extern const char *ospf6_verdict_key(enum ospf6_verdict_kind kind);

#endif /* OSPF6_POLICY_VERDICT_H */
