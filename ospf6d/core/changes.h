// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The change set of an instance.
 *
 * A layer does not call those that depend on it. It records here what it has changed, and the
 * reconcile step hands that on; see hand_on() in ospf6_sr_reconcile.c. Two more change sets lie
 * beside their data: the queues of struct ospf6_sr_db, and the node sets of struct ospf6_sr_area.
 */

#ifndef OSPF6_CORE_CHANGES_H
#define OSPF6_CORE_CHANGES_H

#include "lib/darr.h"
#include "lib/prefix.h"

enum ospf6_sr_change {
	/* db/: an LSA that was past its router's limit may fit now. */
	OSPF6_CHANGED_USAGE = 1 << 0,
	/* db/, route/: a fault may have come or gone. */
	OSPF6_CHANGED_FAULTS = 1 << 1,
	/* spf/: our own Router-LSA */
	OSPF6_CHANGED_OWN_LINKS = 1 << 2,
	/* spf/: the weight of any link */
	OSPF6_CHANGED_WEIGHTS = 1 << 3,
	/* spf/: whether we take part in an algorithm, its M-flag, or our links in it */
	OSPF6_CHANGED_ALGORITHM = 1 << 4,
	/* sid/, protect/: which SIDs are protected, or how long their links have been down */
	OSPF6_CHANGED_SID_PROTECTION = 1 << 5,
	/* route/: any route */
	OSPF6_CHANGED_ALL_ROUTES = 1 << 7,
};

/* A router to which our path has changed: in algorithm 0 if "base", or else in a flexible one */
struct ospf6_moved_router {
	in_addr_t id;
	bool base;
	bool is_border;
};

enum ospf6_subject_kind {
	/* A node and its links. An AS-scope router has none, and no area. */
	OSPF6_SUBJECT_ROUTER,
	OSPF6_SUBJECT_LAN,
	OSPF6_SUBJECT_AS_ROUTER,
	/* A router's, in all areas */
	OSPF6_SUBJECT_PREFIX,
	OSPF6_SUBJECT_SID,
	/* Every prefix and SID of a router */
	OSPF6_SUBJECT_LSAS,
};

/* A part of the TE database. Compared as bytes; what a kind does not use is zero. */
struct ospf6_subject {
	uint16_t kind;
	uint16_t length;
	in_addr_t router_id;
	in_addr_t area_id;
	uint32_t interface_id;
	struct in6_addr address;
};

/* The lists are darr arrays, and may have repeats. */
struct ospf6_sr_changes {
	unsigned int flags;

	/* db/: the ASBRs of which a summary has come or gone */
	in_addr_t *asbrs;

	/* spf/ */
	struct ospf6_moved_router *routers;

	/* route/: the prefixes that were computed, and those that an ABR may pass on differently */
	struct prefix_ipv6 *computed;
	struct prefix_ipv6 *relayed;

	/* db/, route/: the prefixes whose Prefix-SIDs we may have to advertise differently */
	struct prefix_ipv6 *labelled;
	/* db/, spf/: only while the TE database is exported */
	struct ospf6_subject *subjects;
};

static inline void ospf6_sr_changes_fini(struct ospf6_sr_changes *changes)
{
	darr_free(changes->asbrs);
	darr_free(changes->routers);
	darr_free(changes->computed);
	darr_free(changes->relayed);
	darr_free(changes->labelled);
	darr_free(changes->subjects);
}

#endif /* OSPF6_CORE_CHANGES_H */
