// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Northbound callbacks.
 *
 * After any change, an instance or an interface reads its whole configuration again and
 * leaves the rest to the reconcile step, so single nodes have nothing to do.
 */

#include <zebra.h>

#include "ospf6d/mgmt/config.h"
#include "ospf6d/mgmt/flex_config.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/mpls_config.h"
#include "ospf6d/ospf6_sr.h"
#include "ospf6d/protect/tilfa_job.h"

static int accept_create(struct nb_cb_create_args *args)
{
	return NB_OK;
}

static int accept_modify(struct nb_cb_modify_args *args)
{
	return NB_OK;
}

static int accept_destroy(struct nb_cb_destroy_args *args)
{
	return NB_OK;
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

	if (!ospf6)
		ospf6 = ospf6_instance_create(yang_dnode_get_string(args->dnode, "vrf"));

	ospf6_sr_config_read(args->dnode, &config);
	if (ospf6_sr_has_data_plane(&config) || config.flex_algo_count)
		ospf6_sr_configure(ospf6, &config);
	else
		ospf6_sr_stop(ospf6);
}

static void interface_apply(struct nb_cb_apply_finish_args *args)
{
	struct interface *ifp = nb_running_get_entry(args->dnode, NULL, true);
	struct ospf6_interface *oi = ifp->info ? ifp->info : ospf6_interface_create(ifp);

	ospf6_sr_config_read_interface(args->dnode, &oi->sr_config);
	ospf6_interface_connected_route_update(ifp);
	if (!oi->area || !oi->area->ospf6->sr)
		return;

	ospf6_sr_schedule(oi->area->ospf6->sr, OSPF6_SR_SIDS);
	ospf6_tilfa_job_restart(oi->area->ospf6->sr);
}

#define SRV6	  OSPF6_SR_XPATH_INSTANCE OSPF6_SR_XPATH_SRV6
#define MPLS	  OSPF6_SR_XPATH_INSTANCE OSPF6_SR_XPATH_MPLS
#define FLEX_ALGO OSPF6_SR_XPATH_INSTANCE "/flex-algo"
#define INTERFACE "/frr-interface:lib/interface/" OSPF6_SR_XPATH_INTERFACE

/* The callbacks that each kind of node must have */
#define PRESENCE .create = accept_create, .destroy = accept_destroy
#define OPTIONAL .modify = accept_modify, .destroy = accept_destroy
#define ALWAYS	 .modify = accept_modify

/* clang-format off */
const struct frr_yang_module_info frr_ospf6_sr_info = {
	.name = "frr-ospf6-sr",
	.nodes = {
		{ .xpath = OSPF6_SR_XPATH_INSTANCE,
		  .cbs = { .create = accept_create, .destroy = instance_destroy,
			   .apply_finish = instance_apply } },
		{ .xpath = SRV6,
		  .cbs = { PRESENCE, .pre_validate = ospf6_sr_config_validate,
			   .cli_show = ospf6_sr_write_srv6,
			   .cli_show_end = ospf6_sr_write_exit } },
		{ .xpath = SRV6 "/data-plane",
		  .cbs = { ALWAYS, .cli_show = ospf6_sr_write_value } },

		{ .xpath = SRV6 "/locator",
		  .cbs = { PRESENCE, .cli_show = ospf6_sr_write_locator } },
		{ .xpath = SRV6 "/locator/algorithm", .cbs = { ALWAYS } },
		{ .xpath = SRV6 "/locator/anycast", .cbs = { ALWAYS } },
		{ .xpath = SRV6 "/locator/metric", .cbs = { ALWAYS } },
		{ .xpath = SRV6 "/locator/external", .cbs = { PRESENCE } },
		{ .xpath = SRV6 "/locator/external/metric-type", .cbs = { ALWAYS } },
		{ .xpath = SRV6 "/locator/external/tag", .cbs = { OPTIONAL } },
		{ .xpath = SRV6 "/locator/external/forwarding-address", .cbs = { OPTIONAL } },

		{ .xpath = SRV6 "/external-locators",
		  .cbs = { PRESENCE, .cli_show = ospf6_sr_write_external_locators } },
		{ .xpath = SRV6 "/external-locators/prefix-list", .cbs = { ALWAYS } },
		{ .xpath = SRV6 "/external-locators/algorithm", .cbs = { ALWAYS } },

		{ .xpath = SRV6 "/sid", .cbs = { PRESENCE, .cli_show = ospf6_sr_write_sid } },
		{ .xpath = SRV6 "/sid/behavior", .cbs = { ALWAYS } },
		{ .xpath = SRV6 "/sid/flavors", .cbs = { OPTIONAL } },
		{ .xpath = SRV6 "/sid/vrf", .cbs = { OPTIONAL } },
		{ .xpath = SRV6 "/sid/interface", .cbs = { OPTIONAL } },
		{ .xpath = SRV6 "/sid/neighbor", .cbs = { OPTIONAL } },
		{ .xpath = SRV6 "/sid/nexthop", .cbs = { OPTIONAL } },
		{ .xpath = SRV6 "/sid/weight", .cbs = { ALWAYS } },

		{ .xpath = SRV6 "/sid-interface",
		  .cbs = { OPTIONAL, .cli_show = ospf6_sr_write_value } },
		{ .xpath = SRV6 "/advertise-uninstalled-sids",
		  .cbs = { ALWAYS, .cli_show = ospf6_sr_write_switch } },
		{ .xpath = SRV6 "/o-flag", .cbs = { ALWAYS, .cli_show = ospf6_sr_write_switch } },
		{ .xpath = SRV6 "/full-width-locators",
		  .cbs = { ALWAYS, .cli_show = ospf6_sr_write_switch } },

		{ .xpath = SRV6 "/repair-sid",
		  .cbs = { ALWAYS, .cli_show = ospf6_sr_write_switch } },
		{ .xpath = SRV6 "/sid-hold-time",
		  .cbs = { ALWAYS, .cli_show = ospf6_sr_write_value } },
		{ .xpath = SRV6 "/sid-reuse-delay",
		  .cbs = { ALWAYS, .cli_show = ospf6_sr_write_value } },
		{ .xpath = SRV6 "/microloop-avoidance",
		  .cbs = { PRESENCE, .cli_show = ospf6_sr_write_microloop } },
		{ .xpath = SRV6 "/microloop-avoidance/delay", .cbs = { ALWAYS } },

		{ .xpath = SRV6 "/node-msd", .cbs = { .cli_show = ospf6_sr_write_node_msd } },
		{ .xpath = SRV6 "/node-msd/max-segs-left", .cbs = { ALWAYS } },
		{ .xpath = SRV6 "/node-msd/max-end-pop", .cbs = { ALWAYS } },
		{ .xpath = SRV6 "/node-msd/max-h-encaps", .cbs = { ALWAYS } },
		{ .xpath = SRV6 "/node-msd/max-end-d", .cbs = { ALWAYS } },

		{ .xpath = MPLS,
		  .cbs = { PRESENCE, .pre_validate = ospf6_mpls_config_validate,
			   .cli_show = ospf6_mpls_config_write,
			   .cli_show_end = ospf6_sr_write_exit } },
		{ .xpath = MPLS "/global-block/lower-bound", .cbs = { ALWAYS } },
		{ .xpath = MPLS "/global-block/upper-bound", .cbs = { ALWAYS } },
		{ .xpath = MPLS "/local-block/lower-bound", .cbs = { ALWAYS } },
		{ .xpath = MPLS "/local-block/upper-bound", .cbs = { ALWAYS } },
		{ .xpath = MPLS "/prefix", .cbs = { PRESENCE } },
		{ .xpath = MPLS "/prefix/index", .cbs = { ALWAYS } },
		{ .xpath = MPLS "/prefix/last-hop", .cbs = { ALWAYS } },
		{ .xpath = MPLS "/prefix/n-flag-clear", .cbs = { ALWAYS } },
		{ .xpath = MPLS "/per-algorithm", .cbs = { PRESENCE } },
		{ .xpath = MPLS "/per-algorithm/sub-tlv-type", .cbs = { ALWAYS } },
		{ .xpath = MPLS "/per-algorithm/lan-sub-tlv-type", .cbs = { ALWAYS } },
		{ .xpath = MPLS "/exclude-algorithm", .cbs = { PRESENCE } },
		{ .xpath = MPLS "/adjacency-sid", .cbs = { PRESENCE } },
		{ .xpath = MPLS "/adjacency-sid/interface", .cbs = { ALWAYS } },
		{ .xpath = MPLS "/adjacency-sid/neighbor", .cbs = { OPTIONAL } },
		{ .xpath = MPLS "/adjacency-sid/algorithm", .cbs = { OPTIONAL } },
		{ .xpath = MPLS "/advertise-uninstalled-sids",
		  .cbs = { ALWAYS, .cli_show = ospf6_sr_write_switch } },
		{ .xpath = MPLS "/sid-hold-time",
		  .cbs = { ALWAYS, .cli_show = ospf6_sr_write_value } },

		{ .xpath = FLEX_ALGO,
		  .cbs = { PRESENCE, .pre_validate = ospf6_flex_config_validate,
			   .cli_show = ospf6_flex_write_algorithm } },
		{ .xpath = FLEX_ALGO "/advertise-definition", .cbs = { ALWAYS } },
		{ .xpath = FLEX_ALGO "/priority", .cbs = { ALWAYS } },
		{ .xpath = FLEX_ALGO "/metric-type", .cbs = { ALWAYS } },
		{ .xpath = FLEX_ALGO "/prefix-metric", .cbs = { ALWAYS } },
		{ .xpath = FLEX_ALGO "/affinity/exclude-any", .cbs = { PRESENCE } },
		{ .xpath = FLEX_ALGO "/affinity/include-any", .cbs = { PRESENCE } },
		{ .xpath = FLEX_ALGO "/affinity/include-all", .cbs = { PRESENCE } },
		{ .xpath = FLEX_ALGO "/reverse-affinity/exclude-any", .cbs = { PRESENCE } },
		{ .xpath = FLEX_ALGO "/reverse-affinity/include-any", .cbs = { PRESENCE } },
		{ .xpath = FLEX_ALGO "/reverse-affinity/include-all", .cbs = { PRESENCE } },
		{ .xpath = FLEX_ALGO "/exclude-srlg", .cbs = { PRESENCE } },
		{ .xpath = FLEX_ALGO "/minimum-bandwidth", .cbs = { OPTIONAL } },
		{ .xpath = FLEX_ALGO "/maximum-delay", .cbs = { OPTIONAL } },
		{ .xpath = FLEX_ALGO "/reference-bandwidth", .cbs = { PRESENCE } },
		{ .xpath = FLEX_ALGO "/reference-bandwidth/bandwidth", .cbs = { ALWAYS } },
		{ .xpath = FLEX_ALGO "/reference-bandwidth/granularity", .cbs = { OPTIONAL } },
		{ .xpath = FLEX_ALGO "/bandwidth-threshold", .cbs = { PRESENCE } },
		{ .xpath = FLEX_ALGO "/bandwidth-threshold/metric", .cbs = { ALWAYS } },
		{ .xpath = FLEX_ALGO "/group-mode", .cbs = { ALWAYS } },

		{ .xpath = INTERFACE,
		  .cbs = { .apply_finish = interface_apply,
			   .cli_show = ospf6_sr_write_interface } },
		{ .xpath = INTERFACE "/prefix-attribute", .cbs = { OPTIONAL } },
		{ .xpath = INTERFACE "/adjacency-weight", .cbs = { ALWAYS } },
		{ .xpath = INTERFACE "/link-msd/max-segs-left", .cbs = { OPTIONAL } },
		{ .xpath = INTERFACE "/link-msd/max-end-pop", .cbs = { OPTIONAL } },
		{ .xpath = INTERFACE "/link-msd/max-h-encaps", .cbs = { OPTIONAL } },
		{ .xpath = INTERFACE "/link-msd/max-end-d", .cbs = { OPTIONAL } },
		{ .xpath = INTERFACE "/srlg", .cbs = { PRESENCE } },
		{ .xpath = INTERFACE "/generic-metric", .cbs = { PRESENCE } },
		{ .xpath = INTERFACE "/generic-metric/value", .cbs = { ALWAYS } },
		{ .xpath = INTERFACE "/ti-lfa", .cbs = { PRESENCE } },
		{ .xpath = INTERFACE "/ti-lfa/node-protection", .cbs = { ALWAYS } },
		{ .xpath = INTERFACE "/ti-lfa/srlg-protection", .cbs = { ALWAYS } },

		{ .xpath = NULL },
	},
};
/* clang-format on */
