// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Allocating, installing and advertising our Adjacency-SIDs per algorithm.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"

#include "isisd/isisd.h"
#include "isisd/isis_adjacency.h"
#include "isisd/isis_algo_adj_sid.h"
#include "isisd/isis_circuit.h"
#include "isisd/isis_lsp.h"
#include "isisd/isis_spf.h"
#include "isisd/isis_spf_private.h"
#include "isisd/isis_flex_algo.h"
#include "isisd/isis_zebra.h"

DEFINE_MTYPE_STATIC(ISISD, ALGO_ADJ_SID, "ISIS Adj-SID per algorithm");

/* Time for headends to choose other paths */
#define HOLD_SECONDS 60

/* The least LSP that holds the largest TLV, beside its header and authentication */
#define ROOMY_LSP_MTU 320U

int isis_algo_adj_sid_compare(const struct isis_algo_adj_sid *a, const struct isis_algo_adj_sid *b)
{
	int order = memcmp(a->neighbor, b->neighbor, sizeof(a->neighbor));

	if (a->circuit != b->circuit)
		return if_cmp_name_func(a->circuit->interface->name, b->circuit->interface->name);
	if (order)
		return order;
	return a->family != b->family ? numcmp(a->family, b->family)
				      : numcmp(a->algorithm, b->algorithm);
}

static void labels_init(struct zapi_labels *labels, mpls_label_t label)
{
	labels->message = 0;
	labels->type = ZEBRA_LSP_ISIS_SR;
	labels->local_label = label;
	labels->nexthop_num = labels->backup_nexthop_num = 0;
}

static void install(const struct isis_algo_adj_sid *sid, const union g_addr *gateway)
{
	struct zapi_labels labels;
	struct zapi_nexthop *link = &labels.nexthops[0];

	labels_init(&labels, sid->label);
	labels.nexthop_num = 1;
	*link = (struct zapi_nexthop){
		.type = sid->family == AF_INET ? NEXTHOP_TYPE_IPV4_IFINDEX
					       : NEXTHOP_TYPE_IPV6_IFINDEX,
		.gate = *gateway,
		.ifindex = sid->ifindex,
		.label_num = 1,
		.labels = { MPLS_LABEL_IMPLICIT_NULL },
	};
	for (uint32_t i = 0; i < darr_len(sid->repair); i++) {
		SET_FLAG(labels.message, ZAPI_LABELS_HAS_BACKUPS);
		SET_FLAG(link->flags, ZAPI_NEXTHOP_FLAG_HAS_BACKUP);
		link->backup_idx[link->backup_num++] = i;
		labels.backup_nexthops[labels.backup_nexthop_num++] = sid->repair[i];
	}
	zebra_send_mpls_labels(isis_zclient, ZEBRA_MPLS_LABELS_REPLACE, &labels);
}

static void sid_free(struct isis_algo_adj_sid *sid)
{
	struct zapi_labels labels;

	if (sid->label != MPLS_INVALID_LABEL) {
		labels_init(&labels, sid->label);
		zebra_send_mpls_labels(isis_zclient, ZEBRA_MPLS_LABELS_DELETE, &labels);
		sr_local_block_release_label(&sid->area->srdb.srlb, sid->label);
		sid->area->srdb.algo_adj_sids->label_count--;
	}
	event_cancel(&sid->t_hold);
	darr_free(sid->repair);
	XFREE(MTYPE_ALGO_ADJ_SID, sid);
}

static void end_hold(struct event *event)
{
	struct isis_algo_adj_sid *sid = EVENT_ARG(event);

	held_adj_sids_del(&sid->area->srdb.algo_adj_sids->held, sid);
	sid_free(sid);
}

/* Linux has no backup next hops for labels, so the repair takes the link's place. */
static void install_repair(const struct isis_algo_adj_sid *sid)
{
	struct zapi_labels labels;

	labels_init(&labels, sid->label);
	for (uint32_t i = 0; i < darr_len(sid->repair); i++)
		labels.nexthops[labels.nexthop_num++] = sid->repair[i];
	zebra_send_mpls_labels(isis_zclient, ZEBRA_MPLS_LABELS_REPLACE, &labels);
}

static void hold(struct isis_algo_adj_sid *sid)
{
	install_repair(sid);
	sid->circuit = NULL;
	sid->is_advertised = false;
	held_adj_sids_add_tail(&sid->area->srdb.algo_adj_sids->held, sid);
	event_add_timer(master, end_hold, sid, HOLD_SECONDS, &sid->t_hold);
}

/* NULL after the circuit's last */
static struct isis_algo_adj_sid *next_on(struct isis_algo_adj_sids *state,
					 struct isis_circuit *circuit,
					 struct isis_algo_adj_sid *sid)
{
	struct isis_algo_adj_sid first = { .circuit = circuit };

	sid = sid ? algo_adj_sids_next(&state->sids, sid)
		  : algo_adj_sids_find_gteq(&state->sids, &first);
	return sid && sid->circuit == circuit ? sid : NULL;
}

static uint32_t digest_of(const struct isis_ext_subtlvs *link)
{
	const struct isis_raw_subtlv *raw;
	uint32_t digest = 0;

	isis_each_raw_subtlv(link, raw)
		digest = jhash(raw->value, raw->length, digest + raw->type);
	return digest;
}

static void advertise(struct isis_area *area, struct isis_circuit *circuit)
{
	struct isis_algo_adj_sids *state = area->srdb.algo_adj_sids;
	uint32_t before = digest_of(circuit->ext);
	struct isis_algo_adj_sid *sid;
	size_t room;

	if (!circuit->ext || !circuit->interface)
		return;

	isis_tlvs_del_raw_subtlvs(circuit->ext);
	sid = next_on(state, circuit, NULL);
	room = sid ? isis_tlvs_room_for_raw_subtlvs(circuit->ext) : 0;
	room -= MIN(room, ROOMY_LSP_MTU - MIN(area->lsp_mtu, ROOMY_LSP_MTU));
	for (; sid; sid = next_on(state, circuit, sid)) {
		struct isis_algo_adj_sid_tlv tlv = {
			.is_lan = circuit->circ_type == CIRCUIT_T_BROADCAST,
			.flags = EXT_SUBTLV_LINK_ADJ_SID_VFLG | EXT_SUBTLV_LINK_ADJ_SID_LFLG,
			.algorithm = sid->algorithm,
			.sid = sid->label,
		};

		memcpy(tlv.neighbor, sid->neighbor, sizeof(tlv.neighbor));
		COND_FLAG(tlv.flags, EXT_SUBTLV_LINK_ADJ_SID_FFLG, sid->family == AF_INET6);
		COND_FLAG(tlv.flags, EXT_SUBTLV_LINK_ADJ_SID_BFLG, darr_len(sid->repair));
		sid->is_advertised = sid->label != MPLS_INVALID_LABEL &&
				     isis_algo_adj_sid_encode(circuit->ext, &room,
							      state->config.types, &tlv);
	}
	if (digest_of(circuit->ext) != before)
		lsp_regenerate_schedule(area, area->is_type, 0);
}

static void advertise_all(struct isis_area *area)
{
	struct isis_circuit *circuit;

	frr_each (isis_circuit_list, &area->circuit_list, circuit)
		advertise(area, circuit);
}

/* The level in which both routers take part and the definition admits the link, or 0 */
static int level_in_plane(const struct isis_adjacency *adj, uint8_t algorithm)
{
	struct isis_area *area = adj->circuit->area;
	struct isis_spftree plane = { .area = area, .algorithm = algorithm };
	struct isis_extended_reach link = { .subtlvs = adj->circuit->ext };

	for (int level = ISIS_LEVEL1; level <= ISIS_LEVEL2; level++) {
		struct isis_lsp *lsp;

		if (!(adj->level & area->is_type & level))
			continue;
		lsp = isis_root_system_lsp(&area->lspdb[level - 1], adj->sysid);
		if (sr_algorithm_participated(lsp, algorithm) &&
		    !isis_flex_algo_constraint_drop(&plane, lsp, &link))
			return level;
	}
	return 0;
}

/* Half of the SRLB is left to the ordinary Adj-SIDs, for which isisd does not ask twice. */
static bool allocate(struct isis_algo_adj_sid *sid)
{
	struct isis_sr_db *srdb = &sid->area->srdb;

	if (srdb->algo_adj_sids->label_count >= (srdb->srlb.end - srdb->srlb.start + 1) / 2)
		return false;

	sid->label = sr_local_block_request_label(&srdb->srlb);
	srdb->algo_adj_sids->label_count += sid->label != MPLS_INVALID_LABEL;
	return sid->label != MPLS_INVALID_LABEL;
}

static void want(struct isis_area *area, const struct sr_adjacency *ordinary, uint8_t algorithm)
{
	struct isis_algo_adj_sids *state = area->srdb.algo_adj_sids;
	int level = level_in_plane(ordinary->adj, algorithm);
	struct isis_algo_adj_sid key = { .circuit = ordinary->adj->circuit,
					 .family = ordinary->nexthop.family,
					 .algorithm = algorithm,
					 .label = MPLS_INVALID_LABEL,
					 .area = area };
	struct isis_algo_adj_sid *sid;

	if (!level)
		return;

	memcpy(key.neighbor, ordinary->adj->sysid, sizeof(key.neighbor));
	sid = algo_adj_sids_find(&state->sids, &key);
	if (!sid) {
		sid = XMALLOC(MTYPE_ALGO_ADJ_SID, sizeof(*sid));
		*sid = key;
		algo_adj_sids_add(&state->sids, sid);
	}
	sid->is_wanted = true;
	sid->ifindex = sid->circuit->interface->ifindex;
	sid->level = level;
	if (sid->label == MPLS_INVALID_LABEL && !allocate(sid))
		return;

	isis_algo_adj_sid_find_repair(sid);
	install(sid, &ordinary->nexthop.address);
}

static bool has_sids(const struct isis_algo_adj_sids *state, const struct flex_algo *algo)
{
	return algo && algo->state && !state->config.is_excluded[algo->algorithm];
}

/* The labels of an old repair may mean something else by now. */
static void review_held(struct isis_area *area)
{
	struct isis_algo_adj_sids *state = area->srdb.algo_adj_sids;
	struct isis_algo_adj_sid *sid;

	frr_each_safe (held_adj_sids, &state->held, sid) {
		darr_free(sid->repair);
		if (has_sids(state, flex_algo_lookup(area->flex_algos, sid->algorithm)))
			isis_algo_adj_sid_find_repair(sid);
		if (darr_len(sid->repair)) {
			install_repair(sid);
		} else {
			held_adj_sids_del(&state->held, sid);
			sid_free(sid);
		}
	}
}

/* Section 5: the SIDs follow the definitions. Algorithm 1 is no Flexible Algorithm. */
static int reconcile(struct isis_area *area)
{
	struct isis_algo_adj_sids *state = area->srdb.algo_adj_sids;
	struct listnode *algo_node, *node;
	struct isis_algo_adj_sid *sid;
	struct sr_adjacency *ordinary;
	struct flex_algo *algo;

	if (!state || !area->srdb.srlb.active)
		return 0;

	review_held(area);
	for (ALL_LIST_ELEMENTS_RO(area->flex_algos->flex_algos, algo_node, algo)) {
		if (!has_sids(state, algo))
			continue;
		for (ALL_LIST_ELEMENTS_RO(area->srdb.adj_sids, node, ordinary))
			if (ordinary->type == ISIS_SR_ADJ_NORMAL)
				want(area, ordinary, algo->algorithm);
	}

	frr_each_safe (algo_adj_sids, &state->sids, sid) {
		if (sid->is_wanted) {
			sid->is_wanted = false;
		} else {
			algo_adj_sids_del(&state->sids, sid);
			sid_free(sid);
		}
	}
	advertise_all(area);
	return 0;
}

static int on_adj_sid_del(const struct sr_adjacency *ordinary)
{
	struct isis_circuit *circuit = ordinary->adj->circuit;
	struct isis_algo_adj_sids *state = circuit->area->srdb.algo_adj_sids;
	struct isis_algo_adj_sid *sid, *next;

	if (!state || ordinary->type != ISIS_SR_ADJ_NORMAL)
		return 0;

	for (sid = next_on(state, circuit, NULL); sid; sid = next) {
		next = next_on(state, circuit, sid);
		if (sid->family != ordinary->nexthop.family ||
		    memcmp(sid->neighbor, ordinary->adj->sysid, sizeof(sid->neighbor)) != 0)
			continue;

		algo_adj_sids_del(&state->sids, sid);
		if (darr_len(sid->repair))
			hold(sid);
		else
			sid_free(sid);
	}
	advertise(circuit->area, circuit);
	return 0;
}

static int release_all(struct isis_area *area)
{
	struct isis_algo_adj_sids *state = area->srdb.algo_adj_sids;
	struct isis_algo_adj_sid *sid;

	if (!state)
		return 0;

	while ((sid = algo_adj_sids_pop(&state->sids)))
		sid_free(sid);
	while ((sid = held_adj_sids_pop(&state->held)))
		sid_free(sid);
	advertise_all(area);
	return 0;
}

static int turn_off(struct isis_area *area)
{
	release_all(area);
	XFREE(MTYPE_ALGO_ADJ_SID, area->srdb.algo_adj_sids);
	return 0;
}

void isis_algo_adj_sids_configure(struct isis_area *area,
				  const struct isis_algo_adj_sid_config *config)
{
	struct isis_algo_adj_sids *state = area->srdb.algo_adj_sids;

	if (!config && !state)
		return;

	if (config && !state) {
		state = area->srdb.algo_adj_sids = XCALLOC(MTYPE_ALGO_ADJ_SID, sizeof(*state));
		algo_adj_sids_init(&state->sids);
		held_adj_sids_init(&state->held);
	}
	if (config)
		state->config = *config;
	else
		turn_off(area);
	reconcile(area);

	/* The SPF that follows chooses the repairs' Adj-SIDs again. */
	lsp_regenerate_schedule(area, area->is_type, 0);
}

void isis_algo_adj_sid_init(void)
{
	hook_register(isis_spf_done, reconcile);
	hook_register(isis_sr_adj_sid_del, on_adj_sid_del);
	hook_register(isis_sr_srlb_del, release_all);
	hook_register(isis_sr_area_del, turn_off);
	isis_algo_adj_sid_repair_init();
}
