// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The configuration read back as commands.
 */

#include <zebra.h>

#include "lib/northbound_cli.h"

#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/model.h"

/* Writes "<before>NAME VALUE<after>" for a leaf that is set, where NAME is the leaf's own. */
static void write_leaf(struct vty *vty, const struct lyd_node *parent, const char *path,
		       bool defaults, const char *before, const char *after)
{
	const struct lyd_node *leaf = yang_dnode_get(parent, path);

	if (leaf && (defaults || !yang_dnode_is_default(leaf, NULL)))
		vty_out(vty, "%s%s %s%s", before, leaf->schema->name,
			yang_dnode_get_string(leaf, NULL), after);
}

static void write_option(struct vty *vty, const struct lyd_node *parent, const char *path,
			 bool defaults)
{
	write_leaf(vty, parent, path, defaults, " ", "");
}

static void write_line(struct vty *vty, const struct lyd_node *parent, const char *path,
		       bool defaults)
{
	write_leaf(vty, parent, path, defaults, "  ", "\n");
}

static bool is_set(const struct lyd_node *parent, const char *path, bool defaults)
{
	return defaults || !yang_dnode_is_default_recursive(yang_dnode_get(parent, path));
}

static void write_switch(struct vty *vty, const struct lyd_node *parent, const char *leaf,
			 bool defaults)
{
	if (is_set(parent, leaf, defaults))
		vty_out(vty, "  %s%s\n", yang_dnode_get_bool(parent, "%s", leaf) ? "" : "no ", leaf);
}

static void write_msd(struct vty *vty, const struct lyd_node *dnode, bool defaults,
		      const char *before)
{
	for (int kind = 0; dnode && kind < OSPF6_MSD_COUNT; kind++)
		write_leaf(vty, dnode, ospf6_msd_types[kind].name, defaults, before, "\n");
}

static void write_locator(struct vty *vty, const struct lyd_node *dnode, bool defaults)
{
	vty_out(vty, "  locator %s", yang_dnode_get_string(dnode, "name"));
	write_option(vty, dnode, "algorithm", defaults);
	if (yang_dnode_get_bool(dnode, "anycast"))
		vty_out(vty, " anycast");
	write_option(vty, dnode, "metric", defaults);
	if (yang_dnode_exists(dnode, "external"))
		vty_out(vty, " external");
	write_option(vty, dnode, "external/metric-type", defaults);
	write_option(vty, dnode, "external/tag", defaults);
	write_option(vty, dnode, "external/forwarding-address", defaults);
	vty_out(vty, "\n");
}

static void write_sid(struct vty *vty, const struct lyd_node *dnode, bool defaults)
{
	vty_out(vty, "  sid %s", yang_dnode_get_string(dnode, "value"));
	write_option(vty, dnode, "behavior", defaults);
	write_option(vty, dnode, "vrf", defaults);
	write_option(vty, dnode, "interface", defaults);
	write_option(vty, dnode, "neighbor", defaults);
	write_option(vty, dnode, "nexthop", defaults);
	write_option(vty, dnode, "weight", false);
	if (yang_dnode_exists(dnode, "flavors") && *yang_dnode_get_string(dnode, "flavors"))
		vty_out(vty, " flavor %s", yang_dnode_get_string(dnode, "flavors"));
	vty_out(vty, "\n");
}

static void write_microloop(struct vty *vty, const struct lyd_node *parent, bool defaults)
{
	const struct lyd_node *child;

	each_child(parent, "microloop-avoidance", child) {
		vty_out(vty, "  microloop-avoidance");
		write_option(vty, child, "delay", defaults);
		vty_out(vty, "\n");
	}
}

void ospf6_sr_write_hostname(struct vty *vty, const struct lyd_node *dnode, bool defaults)
{
	vty_out(vty, " hostname dynamic");
	if (yang_dnode_exists(dnode, "name"))
		vty_out(vty, " %s", yang_dnode_get_string(dnode, "name"));
	vty_out(vty, "\n");
}

void ospf6_sr_write_srv6(struct vty *vty, const struct lyd_node *srv6, bool defaults)
{
	const struct lyd_node *child;

	vty_out(vty, " segment-routing srv6\n");
	write_line(vty, srv6, "data-plane", defaults);
	each_child(srv6, "locator", child)
		write_locator(vty, child, defaults);
	each_child(srv6, "external-locators", child) {
		vty_out(vty, "  external-locators");
		write_option(vty, child, "prefix-list", defaults);
		write_option(vty, child, "algorithm", defaults);
		vty_out(vty, "\n");
	}
	each_child(srv6, "sid", child)
		write_sid(vty, child, defaults);

	write_line(vty, srv6, "sid-interface", defaults);
	write_switch(vty, srv6, "advertise-uninstalled-sids", defaults);
	write_switch(vty, srv6, "o-flag", defaults);
	write_switch(vty, srv6, "oam", defaults);
	write_switch(vty, srv6, "full-width-locators", defaults);
	write_switch(vty, srv6, "repair-sid", defaults);
	write_switch(vty, srv6, "ipv4-repair-sid", defaults);
	write_line(vty, srv6, "sid-hold-time", defaults);
	write_line(vty, srv6, "sid-reuse-delay", defaults);
	write_microloop(vty, srv6, defaults);
	if (is_set(srv6, "node-msd", defaults)) {
		vty_out(vty, "  node-msd\n");
		write_msd(vty, yang_dnode_get(srv6, "node-msd"), defaults, "   ");
		vty_out(vty, "  exit\n");
	}
	ospf6_policy_config_write(vty, srv6);
	vty_out(vty, " exit\n");
}

static void write_block(struct vty *vty, const struct lyd_node *mpls, const char *before,
			const char *name)
{
	vty_out(vty, "%s%s %s %s", before, name,
		yang_dnode_get_string(mpls, "%s/lower-bound", name),
		yang_dnode_get_string(mpls, "%s/upper-bound", name));
}

static void write_prefix(struct vty *vty, const struct lyd_node *dnode)
{
	vty_out(vty, "  prefix %s", yang_dnode_get_string(dnode, "prefix"));
	write_option(vty, dnode, "index", true);
	if (yang_dnode_get_uint8(dnode, "algorithm"))
		write_option(vty, dnode, "algorithm", true);
	if (is_set(dnode, "last-hop", false))
		vty_out(vty, " %s", yang_dnode_get_string(dnode, "last-hop"));
	vty_out(vty, "%s\n", yang_dnode_get_bool(dnode, "n-flag-clear") ? " n-flag-clear" : "");
}

void ospf6_sr_write_mpls(struct vty *vty, const struct lyd_node *mpls, bool defaults)
{
	const struct lyd_node *child;

	vty_out(vty, " segment-routing mpls\n");
	if (is_set(mpls, "global-block", defaults) || is_set(mpls, "local-block", defaults)) {
		write_block(vty, mpls, "  ", "global-block");
		if (is_set(mpls, "local-block", defaults))
			write_block(vty, mpls, " ", "local-block");
		vty_out(vty, "\n");
	}
	each_child(mpls, "prefix", child)
		write_prefix(vty, child);

	each_child(mpls, "per-algorithm", child) {
		vty_out(vty, "  adjacency-sid per-algorithm");
		if (is_set(child, "sub-tlv-type", defaults) ||
		    is_set(child, "lan-sub-tlv-type", defaults))
			vty_out(vty, " sub-tlv-types %s %s",
				yang_dnode_get_string(child, "sub-tlv-type"),
				yang_dnode_get_string(child, "lan-sub-tlv-type"));
		vty_out(vty, "\n");
	}
	each_child(mpls, "exclude-algorithm", child)
		write_leaf(vty, child, ".", true, "  adjacency-sid ", "\n");
	each_child(mpls, "adjacency-sid", child) {
		write_leaf(vty, child, "label", true, "  adjacency-sid ", "");
		write_option(vty, child, "interface", true);
		write_option(vty, child, "neighbor", true);
		write_option(vty, child, "algorithm", true);
		vty_out(vty, "\n");
	}

	write_switch(vty, mpls, "advertise-uninstalled-sids", defaults);
	write_line(vty, mpls, "sid-hold-time", defaults);
	write_microloop(vty, mpls, defaults);
	vty_out(vty, " exit\n");
}

/* One command takes only so many values. */
static void write_list(struct vty *vty, const struct lyd_node *parent, const char *name,
		       const char *before)
{
	const struct lyd_node *child;
	size_t count = 0;

	each_child(parent, name, child) {
		if (count % VTY_MAXCFGCHANGES == 0)
			vty_out(vty, "%s%s%s", count ? "\n" : "", before, name);
		vty_out(vty, " %s", yang_dnode_get_string(child, NULL));
		count++;
	}
	if (count)
		vty_out(vty, "\n");
}

static void write_affinity(struct vty *vty, const struct lyd_node *dnode, const char *before)
{
	write_list(vty, dnode, "exclude-any", before);
	write_list(vty, dnode, "include-any", before);
	write_list(vty, dnode, "include-all", before);
}

void ospf6_sr_write_flex_algo(struct vty *vty, const struct lyd_node *dnode, bool defaults)
{
	const char *metric_type = yang_dnode_get_string(dnode, "metric-type");
	const struct lyd_node *child;

	vty_out(vty, " flex-algo %s\n", yang_dnode_get_string(dnode, "algorithm"));
	write_switch(vty, dnode, "advertise-definition", false);
	write_line(vty, dnode, "priority", defaults);
	if (isdigit((unsigned char)*metric_type))
		vty_out(vty, "  metric-type generic %s\n", metric_type);
	else
		write_line(vty, dnode, "metric-type", defaults);
	write_switch(vty, dnode, "prefix-metric", false);

	write_affinity(vty, yang_dnode_get(dnode, "affinity"), "  affinity ");
	write_affinity(vty, yang_dnode_get(dnode, "reverse-affinity"), "  affinity reverse ");
	write_list(vty, dnode, "exclude-srlg", "  ");
	write_line(vty, dnode, "minimum-bandwidth", defaults);
	write_line(vty, dnode, "maximum-delay", defaults);

	each_child(dnode, "reference-bandwidth", child) {
		vty_out(vty, "  reference-bandwidth %s", yang_dnode_get_string(child, "bandwidth"));
		write_option(vty, child, "granularity", defaults);
		vty_out(vty, "\n");
	}
	each_child(dnode, "bandwidth-threshold", child)
		vty_out(vty, "  bandwidth-threshold %s metric %s\n",
			yang_dnode_get_string(child, "bandwidth"),
			yang_dnode_get_string(child, "metric"));
	write_switch(vty, dnode, "group-mode", false);
	vty_out(vty, " exit\n");
}

static void write_delay_measurement(struct vty *vty, const struct lyd_node *dnode, bool defaults)
{
	const struct lyd_node *child;

	vty_out(vty, " ipv6 ospf6 delay-measurement");
	for (child = lyd_child(dnode); child; child = child->next) {
		const char *name = child->schema->name;

		if (child->schema->nodetype == LYS_CONTAINER)
			vty_out(vty, " %s %s %s", name, child_text(child, "lower"),
				child_text(child, "upper"));
		else if (strmatch(lyd_get_value(child), "true"))
			vty_out(vty, " %s", name);
		else if (!strmatch(lyd_get_value(child), "false"))
			write_option(vty, dnode, name, defaults);
	}
	vty_out(vty, "\n");
}

void ospf6_sr_write_interface(struct vty *vty, const struct lyd_node *dnode, bool defaults)
{
	const struct lyd_node *child;

	if (yang_dnode_get_bool(dnode, "graceful-shutdown"))
		vty_out(vty, " ipv6 ospf6 graceful-shutdown\n");
	write_leaf(vty, dnode, "prefix-attribute", defaults, " ipv6 ospf6 ", "\n");
	write_leaf(vty, dnode, "adjacency-weight", defaults, " ipv6 ospf6 ", "\n");
	write_msd(vty, yang_dnode_get(dnode, "link-msd"), defaults, " ipv6 ospf6 link-msd ");
	write_list(vty, dnode, "srlg", " ipv6 ospf6 ");
	each_child(dnode, "generic-metric", child)
		vty_out(vty, " ipv6 ospf6 generic-metric %s %s\n",
			yang_dnode_get_string(child, "type"),
			yang_dnode_get_string(child, "value"));
	each_child(dnode, "ti-lfa", child)
		vty_out(vty, " ipv6 ospf6 fast-reroute ti-lfa%s%s\n",
			yang_dnode_get_bool(child, "node-protection") ? " node-protection" : "",
			yang_dnode_get_bool(child, "srlg-protection") ? " srlg-protection" : "");
	each_child(dnode, "delay-measurement", child)
		write_delay_measurement(vty, child, defaults);
}

static int on_instance_write(struct vty *vty, struct ospf6 *ospf6)
{
	const struct lyd_node *instance = NULL;

	if (ospf6->sr)
		instance = yang_dnode_getf(running_config->dnode,
					   OSPF6_SR_XPATH_INSTANCE "[vrf='%s']", ospf6->name);
	if (instance)
		nb_cli_show_dnode_cmds(vty, instance, false);
	return 0;
}

static int on_interface_write(struct vty *vty, struct ospf6_interface *oi)
{
	const struct interface *ifp = oi->interface;
	char key[VRF_NAMSIZ + IFNAMSIZ + 2];
	const struct lyd_node *ours;

	if (vrf_is_backend_netns())
		snprintf(key, sizeof(key), "%s:%s", ifp->vrf->name, ifp->name);
	else
		strlcpy(key, ifp->name, sizeof(key));

	/* The "interface" command cannot name such a one either. */
	if (strchr(key, '\''))
		return 0;

	ours = yang_dnode_getf(running_config->dnode,
			       "/frr-interface:lib/interface[name='%s']/" OSPF6_SR_XPATH_INTERFACE,
			       key);
	if (ours)
		nb_cli_show_dnode_cmds(vty, ours, false);
	return 0;
}

static int on_debug_write(struct vty *vty)
{
	if (ospf6_sr_debugging)
		vty_out(vty, "debug ospf6 segment-routing\n");
	return 0;
}

void ospf6_sr_cli_write_init(void)
{
	hook_register(ospf6_config_write, on_instance_write);
	hook_register(ospf6_interface_config_write, on_interface_write);
	hook_register(ospf6_debug_config_write, on_debug_write);
}
