// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Adjacency-SIDs per algorithm (draft-ietf-lsr-algorithm-related-adjacency-sid).
 *
 * After each SPF, every adjacency that has an ordinary Adj-SID gets one more for each Flexible
 * Algorithm that its link is in. It goes when the ordinary one does.
 */

#ifndef ISIS_ALGO_ADJ_SID_H
#define ISIS_ALGO_ADJ_SID_H

#include "lib/northbound.h"
#include "lib/typesafe.h"
#include "lib/zclient.h"

#include "isisd/isis_algo_adj_sid_tlv.h"

struct isis_area;
struct isis_circuit;

PREDECL_RBTREE_UNIQ(algo_adj_sids);
PREDECL_DLIST(held_adj_sids);

struct isis_algo_adj_sid {
	struct algo_adj_sids_item item;

	/* These four are the key. A held SID has no circuit. */
	struct isis_circuit *circuit;
	uint8_t neighbor[ISIS_SYS_ID_LEN];
	int family;
	uint8_t algorithm;

	ifindex_t ifindex;
	/* That in which the link is in the plane */
	int level;

	/* MPLS_INVALID_LABEL while the SRLB has none left */
	mpls_label_t label;
	bool is_advertised;
	bool is_wanted;

	/* A darr array of labelled next hops that reach the neighbor inside the plane */
	struct zapi_nexthop *repair;

	/* It forwards by its repair for a while after its adjacency is lost. */
	struct held_adj_sids_item held_item;
	struct isis_area *area;
	struct event *t_hold;
};

extern int isis_algo_adj_sid_compare(const struct isis_algo_adj_sid *a,
				     const struct isis_algo_adj_sid *b);

DECLARE_RBTREE_UNIQ(algo_adj_sids, struct isis_algo_adj_sid, item, isis_algo_adj_sid_compare);
DECLARE_DLIST(held_adj_sids, struct isis_algo_adj_sid, held_item);

struct isis_algo_adj_sid_config {
	struct isis_algo_adj_sid_types types;
	bool is_excluded[UINT8_MAX + 1];
};

/* An area has this while the command is configured. */
struct isis_algo_adj_sids {
	struct isis_algo_adj_sid_config config;
	struct algo_adj_sids_head sids;
	struct held_adj_sids_head held;
	uint32_t label_count;
};

extern void isis_algo_adj_sid_init(void);

/* NULL turns them off. */
extern void isis_algo_adj_sids_configure(struct isis_area *area,
					 const struct isis_algo_adj_sid_config *config);

/* isis_algo_adj_sid_repair.c */
extern void isis_algo_adj_sid_repair_init(void);
extern void isis_algo_adj_sid_find_repair(struct isis_algo_adj_sid *sid);

/* isis_algo_adj_sid_cli.c */
extern void isis_algo_adj_sid_cli_init(void);
extern const struct frr_yang_module_info frr_isisd_algo_adj_sid_info;

#endif /* ISIS_ALGO_ADJ_SID_H */
