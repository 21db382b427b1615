// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state of segment routing in one OSPFv3 instance, and how work on it is scheduled.
 */

#ifndef OSPF6_CORE_INSTANCE_H
#define OSPF6_CORE_INSTANCE_H

#include "ospf6d/core/base.h"
#include "ospf6d/core/changes.h"
#include "ospf6d/ospf6_sr_config.h"
#include "ospf6d/core/slice.h"
#include "ospf6d/path/graph.h"

DECLARE_MTYPE(OSPF6_SR);
DECLARE_MTYPE(OSPF6_MPLS);

enum ospf6_sr_work {
	/* Our locators and SIDs, and their forwarding entries */
	OSPF6_SR_SIDS = 1 << 0,
	/* Routes to all locators, not only to those whose LSAs changed */
	OSPF6_SR_ROUTES = 1 << 1,
	/* The routes that depend on ospf6d's own tables or on area configuration */
	OSPF6_SR_BORDER_ROUTES = 1 << 2,
	OSPF6_SR_LSAS = 1 << 3,
	/* A link is coming, and its attributes cannot wait for the other LSAs. */
	OSPF6_SR_LINKS = 1 << 4,
	/* Our label blocks, and so every label */
	OSPF6_SR_LABELS = 1 << 5,
};

/* How much has been computed so far */
struct ospf6_sr_stats {
	uint64_t whole_searches;
	uint64_t partial_searches;
	uint64_t border_routers;
	uint64_t prefixes;
	uint64_t locators;
	uint64_t summaries;
	uint64_t relayed_locators;
	uint64_t policies;
};

/* Exists only while segment routing is configured. Each part belongs to one module. */
struct ospf6_sr {
	struct ospf6 *ospf6;
	struct ospf6_sr_config config;

	struct ospf6_sr_counters *counters;
	struct ospf6_history *history;
	struct ospf6_calculation *calculation;
	struct ospf6_problem_log *problem_log;
	struct ospf6_sr_db *db;
	struct ospf6_sr_limits *limits;
	struct ospf6_sr_fib *fib;
	struct ospf6_sr_routing *routing;
	struct ospf6_locator_abr *locator_abr;

	/* The prefixes whose Extended LSAs may have to change, see origin/e_prefix_lsa.c */
	struct route_table *unaccompanied;
	struct ospf6_srv6 *srv6;
	struct ospf6_srv6_sids *sids;
	struct ospf6_leases *leases;
	struct ospf6_mpls *mpls;
	struct ospf6_adj_labels *adj_labels;
	struct ospf6_prefix_labels *prefix_labels;
	struct ospf6_tilfa *tilfa;
	struct ospf6_tilfa_scope *tilfa_scope;
	struct ospf6_gateways *gateways;
	struct ospf6_microloop *microloop;
	struct ospf6_oam *oam;
	struct ospf6_policies *policies;
	/* While it is false, nobody collects changes for them. */
	bool has_policies;
	/* NULL while the TE database is not exported */
	struct ospf6_te *te;

	/* Our links that either end has drained, see origin/link_drain.c (darr) */
	struct ospf6_drained_link *drained_links;

	/* Those that may have gone down while their neighbors had drained them (darr) */
	struct ospf6_drained_link *lost_drained_links;

	/* Our LSAs of AS scope, by type (darr) */
	struct ospf6_sr_origin **origins;

	/* The redistributed routes that have no legacy LSA, see origin/flex_external.c */
	struct route_table *withheld;

	/* The FIB may have host routes for repairs, see protect/backup.c */
	bool has_first_segments;

	/* zebra has answered about SIDs, and the reconcile step has yet to look at them. */
	bool has_answers;

	/* From the start of a graceful restart until all that zebra is to have has been derived */
	bool resuming;

	/* See ospf6_sr_restart.c */
	bool awaits_sids;
	struct timeval awaits_since;

	/* What the state file should have of this instance, and when writing it last failed */
	struct json_object *saved;
	time_t unsaved_since;
	bool is_saving;
	bool lsas_await_saving;

	/* Shared by all our LSAs that one event builds */
	struct ospf6_slice origin_slice;

	struct ospf6_sr_stats stats;
	struct ospf6_sr_changes changes;
	unsigned int work;

	/* What the first two events run, see ospf6_sr_reconcile.c */
	void (*reconcile)(struct event *event);
	void (*originate)(struct event *event);
	struct event *t_reconcile;
	struct event *t_originate;

	/* Set while the reconcile step has work left for its next slice */
	struct event *t_slice;
	struct event *t_algos;
	struct timeval algos_computed;

	/* The end of the first hold on a SID without its adjacency */
	struct event *t_hold;

	/* See ospf6_sr_audit.c */
	struct event *t_audit;
	uint32_t audit_round;
	size_t audit_left;
};

/* The nodes whose edges have changed, those whose SIDs may have, and those that have moved */
struct ospf6_path_news {
	struct path_nodes touched;
	struct path_nodes relisted;
	struct path_nodes moved;
};

static inline bool ospf6_path_news_exist(const struct ospf6_path_news *news)
{
	return news->touched.count || news->relisted.count || news->moved.count;
}

static inline void ospf6_path_news_clear(struct ospf6_path_news *news)
{
	path_nodes_clear(&news->touched);
	path_nodes_clear(&news->relisted);
	path_nodes_clear(&news->moved);
}

static inline void ospf6_path_news_fini(struct ospf6_path_news *news)
{
	path_nodes_fini(&news->touched);
	path_nodes_fini(&news->relisted);
	path_nodes_fini(&news->moved);
}

struct ospf6_sr_area {
	struct ospf6_sr_topology *topology;

	/* Our LSAs, by type (darr) */
	struct ospf6_sr_origin **origins;

	/* Algorithm 0, then the flexible ones; NULL where we do not take part */
	struct ospf6_sr_search *searches[1 + OSPF6_ALGORITHM_FLEXIBLE_COUNT];

	/* Room for an SPF run to work in */
	struct path_nodes touched;
	struct path_nodes moved;

	/* The nodes whose edges the algorithms have yet to weigh again, and TI-LFA to look at */
	struct path_nodes unweighed;
	struct path_nodes unreviewed;
	struct ospf6_path_news for_policies;

	/* We are an ABR with one other area, and all our links in this one are drained. */
	bool is_last_resort;

	/* The Link State ID of our newest Inter-Area-Prefix-LSA */
	uint32_t last_summary_id;

	size_t algo_count;
	struct ospf6_area_algo *algos;
};

extern bool ospf6_sr_debugging;

#define ospf6_sr_debug(...)                                                                       \
	do {                                                                                      \
		if (ospf6_sr_debugging)                                                           \
			zlog_debug("SR: " __VA_ARGS__);                                           \
	} while (0)

/* Schedules the reconcile step. "sr" may be NULL, and "work" may be 0. */
extern void ospf6_sr_schedule(struct ospf6_sr *sr, unsigned int work);

/* Records bits of enum ospf6_sr_change, and schedules that step. */
extern void ospf6_sr_changed(struct ospf6_sr *sr, unsigned int flags);

/* Brings our LSAs up to date within this time. */
extern void ospf6_sr_originate_later(struct ospf6_sr *sr, unsigned int msec);

/* Reconciles our SIDs and labels within this time, as when one is held for so long. */
extern void ospf6_sr_review_sids_later(struct ospf6_sr *sr, unsigned long msec);

/* The same after an answer of zebra, so that one step serves all that come together */
extern void ospf6_sr_review_sids_soon(struct ospf6_sr *sr);

/* The area's state, made on first use */
extern struct ospf6_sr_area *ospf6_sr_area(struct ospf6_area *area);

/* During a graceful restart, LSAs and forwarding entries stay as they are (RFC 5187). */
static inline bool ospf6_is_restarting(const struct ospf6 *ospf6)
{
	return ospf6_spf_awaits_restart(ospf6) || ospf6->gr_info.prepare_in_progress;
}

static inline bool ospf6_sr_is_frozen(const struct ospf6_sr *sr)
{
	return ospf6_is_restarting(sr->ospf6);
}

#endif /* OSPF6_CORE_INSTANCE_H */
