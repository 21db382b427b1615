// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Northbound callbacks.
 *
 * After any change, an instance or an interface reads its whole configuration again and
 * leaves the rest to the reconcile step, so single nodes have nothing to do.
 */

#include <zebra.h>

#include "ospf6d/link/delay.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/model.h"
#include "ospf6d/ospf6_sr.h"
#include "ospf6d/policy/headend.h"
#include "ospf6d/protect/tilfa.h"

/* Whether the transaction has more than policies, which leave the instance as it is */
static bool has_settings;

static int note_edit(enum nb_event event, const struct lyd_node *dnode)
{
	if (event != NB_EV_APPLY)
		has_settings = false;
	else if (!yang_dnode_get_parent(dnode, "policy") &&
		 !yang_dnode_get_parent(dnode, "on-demand"))
		has_settings = true;
	return NB_OK;
}

static int accept_create(struct nb_cb_create_args *args)
{
	return note_edit(args->event, args->dnode);
}

static int accept_modify(struct nb_cb_modify_args *args)
{
	return note_edit(args->event, args->dnode);
}

static int accept_destroy(struct nb_cb_destroy_args *args)
{
	return note_edit(args->event, args->dnode);
}

static struct ospf6 *instance_of(const struct lyd_node *dnode)
{
	return ospf6_lookup_by_vrf_name(yang_dnode_get_string(dnode, "vrf"));
}

static int instance_destroy(struct nb_cb_destroy_args *args)
{
	if (args->event == NB_EV_APPLY && instance_of(args->dnode))
		ospf6_sr_stop(instance_of(args->dnode));
	return NB_OK;
}

static void instance_apply(struct nb_cb_apply_finish_args *args)
{
	struct ospf6 *ospf6 = instance_of(args->dnode);
	struct ospf6_sr_config config;

	if (ospf6 && ospf6->sr && !has_settings)
		return;
	if (!ospf6)
		ospf6 = ospf6_instance_create(yang_dnode_get_string(args->dnode, "vrf"));

	ospf6_sr_config_read(args->dnode, &config);
	if (ospf6_sr_is_configured(&config))
		ospf6_sr_configure(ospf6, &config);
	else
		ospf6_sr_stop(ospf6);
}

/* NULL if the policy goes with SRv6 or with its instance */
static struct ospf6_sr *headend_of(const struct lyd_node *dnode)
{
	struct ospf6 *ospf6 = instance_of(yang_dnode_get_parent(dnode, "instance"));

	return ospf6 && ospf6->sr && ospf6->sr->config.srv6 ? ospf6->sr : NULL;
}

static int policy_destroy(struct nb_cb_destroy_args *args)
{
	if (args->event == NB_EV_APPLY && headend_of(args->dnode))
		ospf6_policy_unconfigure(headend_of(args->dnode), ospf6_policy_key_read(args->dnode));
	return accept_destroy(args);
}

/* There can be thousands, so each is read on its own, after its instance. */
static void policy_apply(struct nb_cb_apply_finish_args *args)
{
	struct ospf6_policy_config config;

	if (!headend_of(args->dnode))
		return;

	ospf6_policy_config_read(args->dnode, &config);
	ospf6_policy_configure(headend_of(args->dnode), &config);
}

static void interface_apply(struct nb_cb_apply_finish_args *args)
{
	struct interface *ifp = nb_running_get_entry(args->dnode, NULL, true);
	struct ospf6_interface *oi = ifp->info ? ifp->info : ospf6_interface_create(ifp);
	bool was_drained = oi->sr_config.graceful_shutdown;

	ospf6_sr_config_read_interface(args->dnode, &oi->sr_config);
	ospf6_delay_follow_interface(oi);
	ospf6_interface_connected_route_update(ifp);
	if (oi->area && oi->sr_config.graceful_shutdown != was_drained)
		OSPF6_ROUTER_LSA_SCHEDULE(oi->area);
	if (!oi->area || !oi->area->ospf6->sr)
		return;

	ospf6_sr_schedule(oi->area->ospf6->sr, OSPF6_SR_SIDS);
	ospf6_tilfa_job_restart(oi->area->ospf6->sr);
}

#define SRV6	  OSPF6_SR_XPATH_INSTANCE OSPF6_SR_XPATH_SRV6
#define MPLS	  OSPF6_SR_XPATH_INSTANCE OSPF6_SR_XPATH_MPLS
#define FLEX_ALGO OSPF6_SR_XPATH_INSTANCE "/flex-algo"
#define INTERFACE "/frr-interface:lib/interface/" OSPF6_SR_XPATH_INTERFACE

#define BEFORE_POLICIES (NB_DFLT_PRIORITY - 1)

/* clang-format off */
const struct frr_yang_module_info frr_ospf6_sr_info = {
	.name = "frr-ospf6-sr",
	/* Only until complete_node() has added the other callbacks */
	.ignore_cfg_cbs = true,
	.nodes = {
		{ .xpath = "/frr-ospf6-sr:ospf6", .priority = BEFORE_POLICIES },
		{ .xpath = OSPF6_SR_XPATH_INSTANCE, .priority = BEFORE_POLICIES,
		  .cbs = { .destroy = instance_destroy, .apply_finish = instance_apply } },
		{ .xpath = OSPF6_SR_XPATH_INSTANCE "/dynamic-hostname",
		  .cbs = { .cli_show = ospf6_sr_write_hostname } },
		{ .xpath = OSPF6_SR_XPATH_INSTANCE "/te-export",
		  .cbs = { .pre_validate = ospf6_te_config_validate,
			   .cli_show = ospf6_te_config_write } },
		{ .xpath = SRV6,
		  .cbs = { .pre_validate = ospf6_sr_config_validate,
			   .cli_show = ospf6_sr_write_srv6 } },
		{ .xpath = SRV6 "/on-demand",
		  .cbs = { .destroy = policy_destroy, .apply_finish = policy_apply } },
		{ .xpath = SRV6 "/policy",
		  .cbs = { .destroy = policy_destroy, .apply_finish = policy_apply } },
		{ .xpath = MPLS,
		  .cbs = { .pre_validate = ospf6_mpls_config_validate,
			   .cli_show = ospf6_sr_write_mpls } },
		{ .xpath = FLEX_ALGO,
		  .cbs = { .pre_validate = ospf6_flex_config_validate,
			   .cli_show = ospf6_sr_write_flex_algo } },
		{ .xpath = INTERFACE,
		  .cbs = { .apply_finish = interface_apply,
			   .cli_show = ospf6_sr_write_interface } },
		{ .xpath = INTERFACE "/delay-measurement",
		  .cbs = { .pre_validate = ospf6_delay_config_validate } },
		{ .xpath = NULL },
	},
};
/* clang-format on */

/* The northbound calls a node's callback for each edit, and has no default. */
static int complete_node(const struct lysc_node *snode, void *arg)
{
	struct nb_node *node = snode->priv;

	node->cbs.create = accept_create;
	node->cbs.modify = accept_modify;
	if (!node->cbs.destroy)
		node->cbs.destroy = accept_destroy;
	UNSET_FLAG(node->flags, F_NB_NODE_IGNORE_CFG_CBS);
	return YANG_ITER_CONTINUE;
}

void ospf6_sr_northbound_init(void)
{
	yang_snodes_iterate(yang_module_find(frr_ospf6_sr_info.name)->info, complete_node, 0, NULL);
	ospf6_sr_northbound_state_init();
}
