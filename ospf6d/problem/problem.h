// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What keeps segment routing from working, and how to mend it.
 *
 * A check looks at the present state and reports what it finds; it remembers nothing. The views
 * and the log run the same checks. A new kind of problem needs a call of ospf6_problem_add() in
 * one of them, and a line in doc/troubleshooting.rst.
 */

#ifndef OSPF6_PROBLEM_PROBLEM_H
#define OSPF6_PROBLEM_PROBLEM_H

#include "lib/typesafe.h"

#include "ospf6d/core/instance.h"

#define OSPF6_PROBLEMS_PER_KIND 20

PREDECL_DLIST(ospf6_problem_list);

/* The text tells it from others, so it should hold no figure that keeps changing. */
struct ospf6_problem {
	struct ospf6_problem_list_item item;
	const char *kind;
	char *text;
	char *remedy;

	/* See problem/problem_log.c */
	bool logged;
	bool announced;
};

/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(ospf6_problem_list, struct ospf6_problem, item);

enum ospf6_problem_scope {
	OSPF6_PROBLEMS_SRV6 = 1 << 0,
	OSPF6_PROBLEMS_MPLS = 1 << 1,
};

static inline unsigned int ospf6_problem_scope_of(const struct ospf6_sr *sr)
{
	return (sr->config.srv6 ? OSPF6_PROBLEMS_SRV6 : 0) |
	       (sr->config.mpls.enabled ? OSPF6_PROBLEMS_MPLS : 0);
}

/* One run of the checks */
struct ospf6_problems {
	struct ospf6_problem_list_head list;

	size_t kind_count;
	struct ospf6_problem_kind {
		const char *name;
		size_t count;

		/* There are more than the list has room for. */
		bool overflows;
	} *kinds;

	unsigned int scope;
	size_t next_check;

	/* Where a check that has paused goes on. It starts at ::/0. */
	bool paused;
	struct prefix_ipv6 place;

	/* What the check of MTUs has found before its pause (darr) */
	struct ospf6_mtu_need {
		ifindex_t ifindex;
		uint32_t mtu;
	} *mtu_needs;
};

/* "scope" has bits of enum ospf6_problem_scope. */
extern void ospf6_problems_init(struct ospf6_problems *problems, unsigned int scope);
extern void ospf6_problems_fini(struct ospf6_problems *problems);

/* "kind" is a JSON value in static memory. The text has no full stop, and the remedy has one. */
extern void ospf6_problem_add(struct ospf6_problems *problems, const char *kind, const char *remedy,
			      const char *format, ...) PRINTFRR(4, 5);

/* Once this is true, a check need not look for more of the kind. */
extern bool ospf6_problems_overflow(const struct ospf6_problems *problems, const char *kind);

extern struct ospf6_problem *ospf6_problem_find(struct ospf6_problem_list_head *list,
						const char *text);
extern void ospf6_problem_delete(struct ospf6_problem_list_head *list,
				 struct ospf6_problem *problem);

typedef void ospf6_problem_check(struct ospf6_sr *sr, struct ospf6_problems *problems);

/* problem/check_local.c */
extern ospf6_problem_check ospf6_check_instance, ospf6_check_srv6;

/* problem/check_peer.c. The second is part of the first, and needs no segment routing. */
extern ospf6_problem_check ospf6_check_peers;
extern void ospf6_check_max_lsa(struct ospf6 *ospf6, struct ospf6_problems *problems);

/* problem/check_delay.c. The second is the same, and needs no segment routing. */
extern ospf6_problem_check ospf6_check_delays;
extern void ospf6_check_measurements(struct ospf6 *ospf6, struct ospf6_problems *problems);

/* problem/check_drain.c */
extern ospf6_problem_check ospf6_check_drained_links, ospf6_check_drained_routes,
	ospf6_check_drained_locators;

/* problem/check_kernel.c */
extern ospf6_problem_check ospf6_check_sysctls, ospf6_check_source_address;

/* problem/check_mtu.c */
extern ospf6_problem_check ospf6_check_repair_mtu;

/* problem/check_locator.c */
extern ospf6_problem_check ospf6_check_locators, ospf6_check_prefixes;

/* problem/check_flex.c */
extern ospf6_problem_check ospf6_check_definitions, ospf6_check_link_metrics;

/* problem/check_policy.c */
extern ospf6_problem_check ospf6_check_policies;
/* problem/check_mpls.c */
extern ospf6_problem_check ospf6_check_mpls, ospf6_check_prefix_labels;

#endif /* OSPF6_PROBLEM_PROBLEM_H */
