// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading and checking the configuration in our YANG module.
 */

#include <zebra.h>

#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/model.h"
#include "ospf6d/ospf6_locator_lsa.h"
#include "ospf6d/wire/behavior.h"

static void read_string(const struct lyd_node *dnode, const char *leaf, char *out, size_t size)
{
	if (yang_dnode_exists(dnode, leaf))
		strlcpy(out, yang_dnode_get_string(dnode, "%s", leaf), size);
}

static void read_msd(const struct lyd_node *dnode, const char *container, struct ospf6_msd *msd)
{
	for (int kind = 0; kind < OSPF6_MSD_COUNT; kind++) {
		const struct lyd_node *leaf = yang_dnode_getf(dnode, "%s/%s", container,
							      ospf6_msd_types[kind].name);

		if (!leaf)
			continue;
		msd->advertised = true;
		msd->present[kind] = true;
		msd->value[kind] = yang_dnode_get_uint8(leaf, NULL);
	}
}

static void read_locator(const struct lyd_node *dnode, struct ospf6_locator_config *locator)
{
	memset(locator, 0, sizeof(*locator));
	read_string(dnode, "name", locator->name, sizeof(locator->name));
	locator->algorithm = yang_dnode_get_uint8(dnode, "algorithm");
	locator->anycast = yang_dnode_get_bool(dnode, "anycast");
	locator->metric = yang_dnode_get_uint32(dnode, "metric");

	dnode = yang_dnode_get(dnode, "external");
	if (!dnode)
		return;
	locator->external = true;
	locator->external_type_2 = yang_dnode_get_uint8(dnode, "metric-type") == 2;
	if (yang_dnode_exists(dnode, "tag"))
		locator->tag = yang_dnode_get_uint32(dnode, "tag");
	if (yang_dnode_exists(dnode, "forwarding-address"))
		yang_dnode_get_ipv6(&locator->forwarding_address, dnode, "forwarding-address");
}

static void read_sid(const struct lyd_node *dnode, struct ospf6_sid_config *sid)
{
	char flavors[sizeof("psp usp usd")] = "";

	memset(sid, 0, sizeof(*sid));
	yang_dnode_get_ipv6(&sid->value, dnode, "value");

	/* The module numbers the behaviors as zebra does. */
	sid->action = yang_dnode_get_enum(dnode, "behavior");
	read_string(dnode, "flavors", flavors, sizeof(flavors));
	sid->flavors = (strstr(flavors, "psp") ? OSPF6_FLAVOR_PSP : 0) |
		       (strstr(flavors, "usp") ? OSPF6_FLAVOR_USP : 0) |
		       (strstr(flavors, "usd") ? OSPF6_FLAVOR_USD : 0);

	read_string(dnode, "vrf", sid->vrf, sizeof(sid->vrf));
	read_string(dnode, "interface", sid->interface, sizeof(sid->interface));
	sid->weight = yang_dnode_get_uint8(dnode, "weight");
	if (yang_dnode_exists(dnode, "neighbor"))
		inet_pton(AF_INET, yang_dnode_get_string(dnode, "neighbor"), &sid->neighbor);
	if (yang_dnode_exists(dnode, "nexthop"))
		yang_dnode_get_ip(&sid->nexthop, dnode, "nexthop");
}

static bool is_hardware(const struct lyd_node *srv6)
{
	return strmatch(yang_dnode_get_string(srv6, "data-plane"), "hardware");
}

static void read_srv6(const struct lyd_node *srv6, struct ospf6_sr_config *config)
{
	const struct lyd_node *child;

	config->srv6 = true;
	each_child(srv6, "locator", child) {
		config->locators = XREALLOC(MTYPE_OSPF6_SR, config->locators,
					    (config->locator_count + 1) *
						    sizeof(*config->locators));
		read_locator(child, &config->locators[config->locator_count++]);
	}
	each_child(srv6, "sid", child) {
		config->sids = XREALLOC(MTYPE_OSPF6_SR, config->sids,
					(config->sid_count + 1) * sizeof(*config->sids));
		read_sid(child, &config->sids[config->sid_count++]);
	}
	each_child(srv6, "external-locators", child) {
		config->external_locators = XSTRDUP(MTYPE_OSPF6_SR,
						    yang_dnode_get_string(child, "prefix-list"));
		config->external_algorithm = yang_dnode_get_uint8(child, "algorithm");
	}

	read_string(srv6, "sid-interface", config->sid_interface, sizeof(config->sid_interface));
	config->advertise_uninstalled = yang_dnode_get_bool(srv6, "advertise-uninstalled-sids");
	config->hardware = is_hardware(srv6);
	config->o_flag = yang_dnode_get_bool(srv6, "o-flag");
	config->oam = yang_dnode_get_bool(srv6, "oam");
	config->full_width_locators = yang_dnode_get_bool(srv6, "full-width-locators");
	read_msd(srv6, "node-msd", &config->msd);

	config->repair_sid = yang_dnode_get_bool(srv6, "repair-sid");
	config->ipv4_repair_sid = yang_dnode_get_bool(srv6, "ipv4-repair-sid");
	config->sid_hold_seconds = yang_dnode_get_uint16(srv6, "sid-hold-time");
	config->sid_reuse_seconds = yang_dnode_get_uint16(srv6, "sid-reuse-delay");
	each_child(srv6, "microloop-avoidance", child)
		config->microloop_msec = yang_dnode_get_uint16(child, "delay");
}

void ospf6_sr_config_read(const struct lyd_node *instance, struct ospf6_sr_config *config)
{
	const struct lyd_node *srv6 = yang_dnode_get(instance, "segment-routing/srv6");
	const struct lyd_node *mpls = yang_dnode_get(instance, "segment-routing/mpls");

	memset(config, 0, sizeof(*config));

	/* The values from before a restart have to last until the section for SRv6 is read. */
	config->sid_reuse_seconds = yang_get_default_uint16(
		OSPF6_SR_XPATH_INSTANCE "/segment-routing/srv6/sid-reuse-delay");

	config->advertise_hostname = yang_dnode_exists(instance, "dynamic-hostname");
	if (yang_dnode_exists(instance, "dynamic-hostname/name"))
		strlcpy(config->hostname, yang_dnode_get_string(instance, "dynamic-hostname/name"),
			sizeof(config->hostname));
	config->te_export = yang_dnode_exists(instance, "te-export");
	if (config->te_export)
		config->te_instance = yang_dnode_get_uint32(instance, "te-export/instance-id");
	ospf6_flex_config_read(instance, config);
	if (srv6)
		read_srv6(srv6, config);
	if (mpls)
		ospf6_mpls_config_read(mpls, &config->mpls);
}

void ospf6_sr_config_read_interface(const struct lyd_node *dnode,
				    struct ospf6_sr_interface_config *config)
{
	char attribute[sizeof("anycast")] = "";
	const struct lyd_node *child;

	memset(config, 0, sizeof(*config));
	read_msd(dnode, "link-msd", &config->msd);
	config->weight = yang_dnode_get_uint8(dnode, "adjacency-weight");
	config->graceful_shutdown = yang_dnode_get_bool(dnode, "graceful-shutdown");
	ospf6_flex_config_read_interface(dnode, config);
	each_child(dnode, "delay-measurement", child)
		ospf6_delay_config_read(child, &config->delay);

	config->ti_lfa.enabled = yang_dnode_exists(dnode, "ti-lfa");
	if (config->ti_lfa.enabled) {
		config->ti_lfa.node = yang_dnode_get_bool(dnode, "ti-lfa/node-protection");
		config->ti_lfa.srlg = yang_dnode_get_bool(dnode, "ti-lfa/srlg-protection");
	}

	read_string(dnode, "prefix-attribute", attribute, sizeof(attribute));
	if (strmatch(attribute, "anycast"))
		config->prefix_options = OSPF6_PREFIX_OPTION_AC;
	else if (strmatch(attribute, "node"))
		config->prefix_options = OSPF6_PREFIX_OPTION_N;
}

static const char *vrf_of(const struct lyd_node *srv6)
{
	return yang_dnode_get_string(srv6, "../../vrf");
}

/* zebra's SID manager would give both instances the same End SID. */
static bool check_unshared(struct nb_cb_pre_validate_args *args, const char *name)
{
	const struct lyd_node *instances = yang_dnode_get(args->dnode, "../../..");
	const struct lyd_node *instance, *locator;

	each_child(instances, "instance", instance) {
		const struct lyd_node *srv6 = yang_dnode_get(instance, "segment-routing/srv6");

		if (srv6 == args->dnode)
			continue;
		each_child(srv6, "locator", locator)
			if (strmatch(yang_dnode_get_string(locator, "name"), name))
				return refuse(args,
					      "locator %s cannot serve both VRF %s and VRF %s: zebra keeps one set of SIDs per locator",
					      name, vrf_of(args->dnode), vrf_of(srv6));
	}
	return true;
}

static bool check_locator(struct nb_cb_pre_validate_args *args, const struct lyd_node *dnode)
{
	struct ospf6_locator_config locator;

	read_locator(dnode, &locator);
	if (!locator.external && locator.metric > UINT16_MAX)
		return refuse(args, "locator %s: only an external locator's metric can exceed %u",
			      locator.name, UINT16_MAX);
	if (yang_dnode_exists(dnode, "external/forwarding-address") &&
	    !ospf6_address_is_global(&locator.forwarding_address))
		return refuse(args, "locator %s: the forwarding address must be a global one",
			      locator.name);
	return ospf6_config_check_algorithm(args, locator.algorithm) &&
	       check_unshared(args, locator.name);
}

static const char *cross_connect_fault(const struct ospf6_sid_config *sid)
{
	bool has_nexthop = !IS_IPADDR_NONE(&sid->nexthop);

	if (sid->vrf[0])
		return "takes no VRF";
	if (!sid->interface[0] && !sid->neighbor)
		return "needs an interface or a neighbor";
	if (sid->action == ZEBRA_SEG6_LOCAL_ACTION_END_X && has_nexthop)
		return "takes its next hop from the neighbor";
	if (sid->action == ZEBRA_SEG6_LOCAL_ACTION_END_DX4 && !IS_IPADDR_V4(&sid->nexthop))
		return "needs an IPv4 next hop";
	if (sid->action == ZEBRA_SEG6_LOCAL_ACTION_END_DX6 && IS_IPADDR_V4(&sid->nexthop))
		return "takes no IPv4 next hop";
	if (has_nexthop && ipaddr_is_zero(&sid->nexthop))
		return "needs a next hop other than zero";
	return has_nexthop && !sid->interface[0] ? "needs the next hop's interface" : NULL;
}

static const char *endpoint_fault(const struct lyd_node *srv6, const struct ospf6_sid_config *sid)
{
	const char *vrf = sid->vrf[0] ? sid->vrf : vrf_of(srv6);

	if (sid->interface[0] || sid->neighbor || sid->weight || !IS_IPADDR_NONE(&sid->nexthop))
		return "takes no interface, neighbor, next hop or weight";
	if (sid->action == ZEBRA_SEG6_LOCAL_ACTION_END)
		return sid->vrf[0] ? "takes no VRF" : NULL;
	if (vrf_is_backend_netns() && !strmatch(vrf, vrf_of(srv6)))
		return "cannot decapsulate into another network namespace";
	if (sid->action == ZEBRA_SEG6_LOCAL_ACTION_END_DT6 && !strmatch(vrf, vrf_of(srv6)) &&
	    !yang_dnode_get_bool(srv6, "repair-sid"))
		return "into another VRF needs 'repair-sid', or repairs would end in that VRF";
	if (sid->action != ZEBRA_SEG6_LOCAL_ACTION_END_DT6 && !is_hardware(srv6) &&
	    (strmatch(vrf, VRF_DEFAULT_NAME) || vrf_is_backend_netns()))
		return "needs a VRF device in Linux; name one with 'vrf'";
	return NULL;
}

static bool check_sid(struct nb_cb_pre_validate_args *args, const struct lyd_node *dnode,
		      unsigned int *end_sids)
{
	const struct ospf6_behavior *behavior;
	struct ospf6_sid_config sid;
	const char *fault;

	read_sid(dnode, &sid);
	behavior = ospf6_behavior_by_action(sid.action, sid.flavors);
	if (!ospf6_address_is_global(&sid.value))
		return refuse(args, "SID %pI6 is not a global unicast address", &sid.value);
	if (!behavior)
		return refuse(args, "SID %pI6: only End and End.X have flavors", &sid.value);
	if (!behavior->in_linux && !is_hardware(args->dnode))
		return refuse(args,
			      "SID %pI6: Linux does not have %s; it needs 'data-plane hardware'",
			      &sid.value, behavior->name);
	if (yang_dnode_exists(dnode, "neighbor") && !sid.neighbor)
		return refuse(args, "SID %pI6: 0.0.0.0 is not a router ID", &sid.value);

	/* Two places are for the automatic End and End.DT6 SIDs. */
	if (!behavior->per_link && ++*end_sids > OSPF6_LOCATOR_SIDS_MAX - 2)
		return refuse(args, "at most %u End and End.DT SIDs fit a Locator LSA",
			      OSPF6_LOCATOR_SIDS_MAX - 2);

	fault = behavior->per_link ? cross_connect_fault(&sid) : endpoint_fault(args->dnode, &sid);
	return !fault || refuse(args, "SID %pI6: %s %s", &sid.value, behavior->name, fault);
}

static bool check_srv6(struct nb_cb_pre_validate_args *args)
{
	const struct lyd_node *child;
	unsigned int end_sids = 0;

	each_child(args->dnode, "locator", child)
		if (!check_locator(args, child))
			return false;
	each_child(args->dnode, "external-locators", child)
		if (!ospf6_config_check_algorithm(args, yang_dnode_get_uint8(child, "algorithm")))
			return false;
	each_child(args->dnode, "sid", child)
		if (!check_sid(args, child, &end_sids))
			return false;
	each_child(args->dnode, "sid-interface", child)
		if (strmatch(yang_dnode_get_string(child, NULL), "lo"))
			return refuse(args, "Linux does not forward through a SID on lo");
	return ospf6_policy_config_check(args);
}

int ospf6_sr_config_validate(struct nb_cb_pre_validate_args *args)
{
	return check_srv6(args) ? NB_OK : NB_ERR_VALIDATION;
}
