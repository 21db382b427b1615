// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The configuration of delay measurement: its command, and reading and checking it.
 */

#include <zebra.h>

#include "ospf6d/mgmt/edit.h"
#include "ospf6d/mgmt/model.h"

#include "ospf6d/mgmt/delay_cli_clippy.c"

DEFPY_YANG (ospf6_delay_measurement,
	    ospf6_delay_measurement_cmd,
	    "[no] ipv6 ospf6 delay-measurement [{probe-interval (50-60000)|advertise-interval (1-3600)|threshold (0-100)|floor (0-1000000)$least|large-change (1-10000)|rounding (1-1000000)|anomaly-bounds (1-16777215)$lower (1-16777215)$upper|port (1-65535)|reflector-port (1-65535)|omit-average$no_average|omit-min-max$no_min_max|omit-variation$no_variation}]",
	    NO_STR
	    IP6_STR
	    OSPF6_STR
	    "Measure the delay to each neighbor with STAMP, and answer their probes\n"
	    "Time between two probes\n"
	    "Milliseconds; 1000 by default\n"
	    "Time between two reviews of what is advertised\n"
	    "Seconds; 30 by default\n"
	    "The least change of the minimum that is advertised\n"
	    "Percent; 10 by default\n"
	    "The same, however short the link is\n"
	    "Microseconds; 500 by default\n"
	    "The least change that is advertised at once\n"
	    "Percent; 25 by default\n"
	    "Advertise the nearest multiple of this\n"
	    "Microseconds\n"
	    "Mark the link as anomalous while its delay is too high\n"
	    "Microseconds below which the mark is cleared\n"
	    "Microseconds above which it is set\n"
	    "Where the neighbors answer\n"
	    "UDP port; 862 by default\n"
	    "Where this router answers\n"
	    "UDP port; 862 by default\n"
	    "Do not advertise the average\n"
	    "Do not advertise the minimum and the maximum, which paths are computed from\n"
	    "Do not advertise the variation\n")
{
	set_presence(vty, ".", !no);
	if (!no) {
		set(vty, "./probe-interval", probe_interval_str);
		set(vty, "./advertise-interval", advertise_interval_str);
		set(vty, "./threshold", threshold_str);
		set(vty, "./floor", least_str);
		set(vty, "./large-change", large_change_str);
		set(vty, "./rounding", rounding_str);
		set(vty, "./port", port_str);
		set(vty, "./reflector-port", reflector_port_str);
		set(vty, "./omit-average", no_average ? "true" : NULL);
		set(vty, "./omit-min-max", no_min_max ? "true" : NULL);
		set(vty, "./omit-variation", no_variation ? "true" : NULL);
		set_presence(vty, "./anomaly-bounds", lower_str);
	}
	if (!no && lower_str) {
		set(vty, "./anomaly-bounds/lower", lower_str);
		set(vty, "./anomaly-bounds/upper", upper_str);
	}
	return nb_cli_apply_changes_clear_pending(vty, "./" OSPF6_SR_XPATH_INTERFACE
						       "/delay-measurement");
}

static bool is_true(const struct lyd_node *dnode, const char *leaf)
{
	return strmatch(child_text(dnode, leaf), "true");
}

void ospf6_delay_config_read(const struct lyd_node *dnode, struct ospf6_delay_config *config)
{
	const struct lyd_node *child;

	*config = (struct ospf6_delay_config){
		.enabled = true,
		.probe_msec = child_number(dnode, "probe-interval"),
		.advertise_seconds = child_number(dnode, "advertise-interval"),
		.threshold = child_number(dnode, "threshold"),
		.floor = child_number(dnode, "floor"),
		.large_change = child_number(dnode, "large-change"),
		.rounding = child_number(dnode, "rounding"),
		.port = child_number(dnode, "port"),
		.reflector_port = child_number(dnode, "reflector-port"),
		.omit_average = is_true(dnode, "omit-average"),
		.omit_min_max = is_true(dnode, "omit-min-max"),
		.omit_variation = is_true(dnode, "omit-variation"),
	};
	each_child(dnode, "anomaly-bounds", child) {
		config->anomaly_lower = child_number(child, "lower");
		config->anomaly_upper = child_number(child, "upper");
	}
}

int ospf6_delay_config_validate(struct nb_cb_pre_validate_args *args)
{
	struct ospf6_delay_config config;

	ospf6_delay_config_read(args->dnode, &config);
	if (config.anomaly_lower > config.anomaly_upper)
		refuse(args, "anomaly-bounds: the lower bound, %u, is above the upper one, %u",
		       config.anomaly_lower, config.anomaly_upper);
	else if (config.probe_msec > config.advertise_seconds * 1000U)
		refuse(args, "probe-interval %u ms is longer than advertise-interval %u s",
		       config.probe_msec, config.advertise_seconds);
	else
		return NB_OK;
	return NB_ERR_VALIDATION;
}

void ospf6_delay_cli_init(void)
{
	install_element(INTERFACE_NODE, &ospf6_delay_measurement_cmd);
}
