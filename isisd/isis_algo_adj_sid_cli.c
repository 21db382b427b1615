// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configuring and showing Adjacency-SIDs per algorithm.
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/json.h"
#include "lib/northbound_cli.h"
#include "lib/sbuf.h"
#include "lib/termtable.h"

#include "isisd/isisd.h"
#include "isisd/isis_algo_adj_sid.h"
#include "isisd/isis_circuit.h"
#include "isisd/isis_lsp.h"
#include "isisd/isis_mt.h"

#include "isisd/isis_algo_adj_sid_cli_clippy.c"

#define IN_INSTANCE "segment-routing/frr-isisd-algo-adj-sid:adjacency-sid"
#define XPATH	    "/frr-isisd:isis/instance/" IN_INSTANCE

#define ADJACENCY_SID_STR "Adjacency-SIDs\n"

DEFPY_YANG(isis_adj_sid_per_algorithm, isis_adj_sid_per_algorithm_cmd,
	   "[no] segment-routing adjacency-sid per-algorithm [sub-tlv-types (46-249)$plain (46-249)$lan]",
	   NO_STR SR_STR ADJACENCY_SID_STR
	   "One more for each Flexible Algorithm that the link is in (experimental)\n"
	   "Types of the sub-TLVs, which IANA has not assigned\n"
	   "Adj-SID per algorithm\n"
	   "LAN Adj-SID per algorithm\n")
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no) {
		nb_cli_enqueue_change(vty, "./adj-sid-type", NB_OP_MODIFY, plain_str);
		nb_cli_enqueue_change(vty, "./lan-adj-sid-type", NB_OP_MODIFY, lan_str);
	}
	return nb_cli_apply_changes(vty, "./" IN_INSTANCE "/per-algorithm");
}

DEFPY_YANG(isis_adj_sid_exclude_algorithm, isis_adj_sid_exclude_algorithm_cmd,
	   "[no] segment-routing adjacency-sid exclude-algorithm (128-255)$algorithm",
	   NO_STR SR_STR ADJACENCY_SID_STR
	   "Allocate none for an algorithm\n"
	   "Flexible Algorithm\n")
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, "./" IN_INSTANCE "/exclude-algorithm[.='%d']",
				    (int)algorithm);
}

static void write_per_algorithm(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	vty_out(vty, " segment-routing adjacency-sid per-algorithm");
	if (show_defaults || !yang_dnode_is_default(dnode, "adj-sid-type") ||
	    !yang_dnode_is_default(dnode, "lan-adj-sid-type"))
		vty_out(vty, " sub-tlv-types %s %s", yang_dnode_get_string(dnode, "adj-sid-type"),
			yang_dnode_get_string(dnode, "lan-adj-sid-type"));
	vty_out(vty, "\n");
}

static void write_exclusion(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	vty_out(vty, " segment-routing adjacency-sid exclude-algorithm %s\n",
		yang_dnode_get_string(dnode, NULL));
}

static int read_exclusion(const struct lyd_node *dnode, void *arg)
{
	struct isis_algo_adj_sid_config *config = arg;

	config->is_excluded[yang_dnode_get_uint8(dnode, NULL)] = true;
	return YANG_ITER_CONTINUE;
}

static void apply(struct nb_cb_apply_finish_args *args)
{
	const struct lyd_node *on = yang_dnode_get(args->dnode, "per-algorithm");
	struct isis_algo_adj_sid_config config = {};

	if (on) {
		config.types.plain = yang_dnode_get_uint8(on, "adj-sid-type");
		config.types.lan = yang_dnode_get_uint8(on, "lan-adj-sid-type");
	}
	yang_dnode_iterate(read_exclusion, &config, args->dnode, "exclude-algorithm");
	isis_algo_adj_sids_configure(nb_running_get_entry(args->dnode, NULL, true),
				     on ? &config : NULL);
}

/* apply() reads the whole container, so the single changes have nothing to do. */
static int create(struct nb_cb_create_args *args)
{
	return NB_OK;
}

static int modify(struct nb_cb_modify_args *args)
{
	return NB_OK;
}

static int destroy(struct nb_cb_destroy_args *args)
{
	return NB_OK;
}

/* clang-format off */
const struct frr_yang_module_info frr_isisd_algo_adj_sid_info = {
	.name = "frr-isisd-algo-adj-sid",
	.nodes = {
		{ .xpath = XPATH, .cbs = { .apply_finish = apply } },
		{ .xpath = XPATH "/per-algorithm",
		  .cbs = { .create = create, .destroy = destroy, .cli_show = write_per_algorithm } },
		{ .xpath = XPATH "/per-algorithm/adj-sid-type", .cbs = { .modify = modify } },
		{ .xpath = XPATH "/per-algorithm/lan-adj-sid-type", .cbs = { .modify = modify } },
		{ .xpath = XPATH "/exclude-algorithm",
		  .cbs = { .create = create, .destroy = destroy, .cli_show = write_exclusion } },
		{ .xpath = NULL },
	},
};
/* clang-format on */

static const char *family_name(bool is_ipv6)
{
	return is_ipv6 ? "IPv6" : "IPv4";
}

static const char *sid_kind(const struct isis_algo_adj_sid_tlv *tlv)
{
	return CHECK_FLAG(tlv->flags, EXT_SUBTLV_LINK_ADJ_SID_VFLG) ? "label" : "index";
}

static void describe(json_object *row, const struct isis_algo_adj_sid_tlv *tlv)
{
	json_object_boolean_add(row, "lan", tlv->is_lan);
	if (tlv->is_lan)
		json_object_string_addf(row, "neighbor", "%pSY", tlv->neighbor);
	json_object_string_add(row, "family",
			       family_name(CHECK_FLAG(tlv->flags, EXT_SUBTLV_LINK_ADJ_SID_FFLG)));
	json_object_int_add(row, "algorithm", tlv->algorithm);
	json_object_int_add(row, sid_kind(tlv), tlv->sid);
	json_object_int_add(row, "weight", tlv->weight);
	json_object_int_add(row, "flags", tlv->flags);
	json_object_boolean_add(row, "protected",
				CHECK_FLAG(tlv->flags, EXT_SUBTLV_LINK_ADJ_SID_BFLG));
}

static json_object *new_row(json_object *parent, const char *key)
{
	json_object *rows, *row = json_object_new_object();

	if (!json_object_object_get_ex(parent, key, &rows)) {
		rows = json_object_new_array();
		json_object_object_add(parent, key, rows);
	}
	json_object_array_add(rows, row);
	return row;
}

/* The formatter does not know the LSP's area, so the first that has such a type decides. */
static enum isis_algo_adj_sid_reading decode_for_any_area(const struct isis_raw_subtlv *raw,
							  struct isis_algo_adj_sid_tlv *tlv)
{
	enum isis_algo_adj_sid_reading reading = ISIS_ALGO_ADJ_SID_OTHER_TYPE;
	struct isis_area *area;
	struct isis *isis;

	frr_each (isis_instance_list, &im->isis, isis)
		frr_each (isis_area_list, &isis->area_list, area) {
			const struct isis_algo_adj_sids *state = area->srdb.algo_adj_sids;

			if (state && reading == ISIS_ALGO_ADJ_SID_OTHER_TYPE)
				reading = isis_algo_adj_sid_decode(raw, state->config.types, tlv);
		}
	return reading;
}

static int format_in_lsp(const struct isis_raw_subtlv *raw, struct sbuf *buf, json_object *json,
			 int indent)
{
	struct isis_algo_adj_sid_tlv tlv;
	enum isis_algo_adj_sid_reading reading = decode_for_any_area(raw, &tlv);

	if (reading == ISIS_ALGO_ADJ_SID_OTHER_TYPE)
		return 0;

	if (reading == ISIS_ALGO_ADJ_SID_WRONG_LENGTH && json) {
		json_object_int_add(new_row(json, "algorithmAdjSids"), "wrongLength", raw->length);
	} else if (json) {
		describe(new_row(json, "algorithmAdjSids"), &tlv);
	} else if (reading == ISIS_ALGO_ADJ_SID_WRONG_LENGTH) {
		sbuf_push(buf, indent, "Adjacency-SID per algorithm: wrong length %u, ignored\n",
			  raw->length);
	} else {
		sbuf_push(buf, indent,
			  "%sAdjacency-SID per algorithm: %s %u, Algorithm: %u, Weight: %u, Flags: 0x%02x\n",
			  tlv.is_lan ? "Lan-" : "", sid_kind(&tlv), tlv.sid, tlv.algorithm,
			  tlv.weight, tlv.flags);
		if (tlv.is_lan)
			sbuf_push(buf, indent, "  Neighbor-ID: %pSY\n", tlv.neighbor);
	}
	return 0;
}

/* It fills both; the command prints one. */
struct view {
	json_object *json;
	struct ttable *table;
	struct isis_algo_adj_sid_types types;
	const struct isis_lsp *lsp;
	unsigned int malformed;
};

static const char *state_of(const struct isis_algo_adj_sid *sid)
{
	if (!sid->circuit)
		return "held";
	if (sid->label == MPLS_INVALID_LABEL)
		return "srlb-full";
	return sid->is_advertised ? "advertised" : "no-room-in-lsp";
}

static void add_own(struct view *view, const struct isis_algo_adj_sid *sid)
{
	json_object *row = new_row(view->json, "localSids");
	char label[16] = "-";

	if (sid->circuit)
		json_object_string_add(row, "interface", sid->circuit->interface->name);
	json_object_string_addf(row, "neighbor", "%pSY", sid->neighbor);
	json_object_string_add(row, "family", family_name(sid->family == AF_INET6));
	json_object_int_add(row, "algorithm", sid->algorithm);
	if (sid->label != MPLS_INVALID_LABEL) {
		json_object_int_add(row, "label", sid->label);
		snprintf(label, sizeof(label), "%u", sid->label);
	}
	json_object_boolean_add(row, "protected", darr_len(sid->repair));
	json_object_string_add(row, "state", state_of(sid));
	ttable_add_row(view->table, "%s|%pSY|%s|%u|%s|%s|%s",
		       sid->circuit ? sid->circuit->interface->name : "-", sid->neighbor,
		       family_name(sid->family == AF_INET6), sid->algorithm, label,
		       darr_len(sid->repair) ? "yes" : "no", state_of(sid));
}

static void add_received(struct view *view, const struct isis_extended_reach *link)
{
	const uint8_t *router = view->lsp->hdr.lsp_id;
	const struct isis_raw_subtlv *raw;
	struct isis_algo_adj_sid_tlv tlv;

	isis_each_raw_subtlv(link->subtlvs, raw) {
		enum isis_algo_adj_sid_reading reading = isis_algo_adj_sid_decode(raw, view->types,
										  &tlv);
		json_object *row;

		view->malformed += reading == ISIS_ALGO_ADJ_SID_WRONG_LENGTH;
		if (reading != ISIS_ALGO_ADJ_SID_VALID)
			continue;

		if (!tlv.is_lan)
			memcpy(tlv.neighbor, link->id, sizeof(tlv.neighbor));
		row = new_row(view->json, "receivedSids");
		json_object_string_addf(row, "router", "%pSY", router);
		json_object_int_add(row, "level", view->lsp->level);
		json_object_string_addf(row, "neighbor", "%pSY", tlv.neighbor);
		describe(row, &tlv);
		ttable_add_row(view->table, "%pSY|%pSY|%s|%u|%s %u|%s|L%d", router, tlv.neighbor,
			       family_name(CHECK_FLAG(tlv.flags, EXT_SUBTLV_LINK_ADJ_SID_FFLG)),
			       tlv.algorithm, sid_kind(&tlv), tlv.sid,
			       CHECK_FLAG(tlv.flags, EXT_SUBTLV_LINK_ADJ_SID_BFLG) ? "yes" : "no",
			       view->lsp->level);
	}
}

static void add_links(struct view *view, const struct isis_item_list *links)
{
	for (const struct isis_item *link = links->head; link; link = link->next)
		add_received(view, (const struct isis_extended_reach *)link);
}

static void add_lsps(struct view *view, struct lspdb_head *lsps)
{
	struct isis_item_list *links;
	struct isis_lsp *lsp;

	frr_each (lspdb, lsps, lsp) {
		if (lsp->own_lsp || !lsp->tlvs || !lsp->hdr.rem_lifetime)
			continue;
		view->lsp = lsp;
		add_links(view, &lsp->tlvs->extended_reach);
		links = isis_lookup_mt_items(&lsp->tlvs->mt_reach, ISIS_MT_IPV6_UNICAST);
		if (links)
			add_links(view, links);
	}
}

static void begin_table(struct view *view, const char *key)
{
	json_object_object_add(view->json, key, json_object_new_array());
	view->table = ttable_new(&ttable_styles[TTSTYLE_BLANK]);
}

static void end_table(struct view *view, struct vty *vty, const char *title)
{
	char *text = vty ? ttable_dump(view->table, "\n") : NULL;

	if (vty)
		vty_out(vty, "%s:\n%s\n", title, text);
	XFREE(MTYPE_TMP_TTABLE, text);
	ttable_del(view->table);
}

/* Prints the text too, unless "vty" is NULL. */
static void show_area(struct vty *vty, json_object *json, struct isis_area *area)
{
	struct isis_algo_adj_sids *state = area->srdb.algo_adj_sids;
	struct view view = { .json = json, .types = state->config.types };
	struct isis_algo_adj_sid *sid;

	json_object_string_add(json, "area", area->area_tag);
	json_object_int_add(json, "adjSidType", view.types.plain);
	json_object_int_add(json, "lanAdjSidType", view.types.lan);
	if (vty)
		vty_out(vty, "Area %s, with the experimental sub-TLV types %u and %u\n\n",
			area->area_tag, view.types.plain, view.types.lan);

	begin_table(&view, "localSids");
	ttable_add_row(view.table, "Interface|Neighbor|Family|Algorithm|Label|Protected|State");
	frr_each (algo_adj_sids, &state->sids, sid)
		add_own(&view, sid);
	frr_each (held_adj_sids, &state->held, sid)
		add_own(&view, sid);
	end_table(&view, vty, "This router");

	begin_table(&view, "receivedSids");
	ttable_add_row(view.table, "Router|Neighbor|Family|Algorithm|SID|Protected|Level");
	for (int level = ISIS_LEVEL1; level <= ISIS_LEVEL2; level++)
		add_lsps(&view, &area->lspdb[level - 1]);
	end_table(&view, vty, "Other routers");

	json_object_int_add(json, "malformedSubTlvs", view.malformed);
	if (vty)
		vty_out(vty, "Sub-TLVs ignored for a wrong length: %u\n", view.malformed);
}

DEFPY(show_isis_adj_sid, show_isis_adj_sid_cmd,
      "show isis segment-routing adjacency-sid [json]$wants_json",
      SHOW_STR PROTO_HELP "Segment-Routing\n"
      "Adjacency-SIDs per algorithm\n" JSON_STR)
{
	json_object *json = json_object_new_object();
	struct isis_area *area;
	struct isis *isis;

	json_object_object_add(json, "areas", json_object_new_array());
	frr_each (isis_instance_list, &im->isis, isis)
		frr_each (isis_area_list, &isis->area_list, area) {
			if (area->srdb.algo_adj_sids)
				show_area(wants_json ? NULL : vty, new_row(json, "areas"), area);
			else if (!wants_json)
				vty_out(vty, "Area %s has no 'adjacency-sid per-algorithm'\n",
					area->area_tag);
		}

	if (wants_json)
		return vty_json(vty, json);
	json_object_free(json);
	return CMD_SUCCESS;
}

void isis_algo_adj_sid_cli_init(void)
{
	install_element(ISIS_NODE, &isis_adj_sid_per_algorithm_cmd);
	install_element(ISIS_NODE, &isis_adj_sid_exclude_algorithm_cmd);
	install_element(VIEW_NODE, &show_isis_adj_sid_cmd);
	hook_register(isis_format_raw_subtlv, format_in_lsp);
}
