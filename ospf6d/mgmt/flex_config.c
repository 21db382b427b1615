// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading and checking the configuration of Flexible Algorithms.
 */

#include <zebra.h>

#include "ospf6d/mgmt/model.h"

const char *ospf6_metric_type_name(unsigned int type)
{
	static const char *const names[] = {
		[OSPF6_METRIC_IGP] = "igp",
		[OSPF6_METRIC_DELAY] = "delay",
		[OSPF6_METRIC_TE] = "te",
		[OSPF6_METRIC_BANDWIDTH] = "bandwidth",
	};

	return type < array_size(names) ? names[type] : NULL;
}

static uint8_t read_metric_type(const struct lyd_node *dnode, const char *leaf)
{
	const char *text = yang_dnode_get_string(dnode, "%s", leaf);

	for (uint8_t type = 0; ospf6_metric_type_name(type); type++)
		if (strmatch(text, ospf6_metric_type_name(type)))
			return type;
	return strtoul(text, NULL, 10);
}

/* In bytes per second, and 0 if the leaf is not set */
static float read_bandwidth(const struct lyd_node *dnode, const char *leaf)
{
	if (!yang_dnode_exists(dnode, leaf))
		return 0;
	return (float)(yang_dnode_get_uint32(dnode, "%s", leaf) * OSPF6_BYTES_PER_MEGABIT);
}

static uint16_t read_srlgs(const struct lyd_node *dnode, const char *name,
			   uint32_t srlgs[OSPF6_SRLGS_MAX])
{
	const struct lyd_node *child;
	uint16_t count = 0;

	each_child(dnode, name, child)
		if (count < OSPF6_SRLGS_MAX)
			srlgs[count++] = yang_dnode_get_uint32(child, NULL);
	return count;
}

static char **read_colors(const struct lyd_node *dnode, const char *name)
{
	const struct lyd_node *child;
	char **colors = NULL;

	each_child(dnode, name, child)
		darr_push(colors, darr_strdup(yang_dnode_get_string(child, NULL)));
	return colors;
}

static void read_affinity(const struct lyd_node *dnode, char **colors[PATH_AFFINITY_COUNT])
{
	colors[PATH_EXCLUDE_ANY] = read_colors(dnode, "exclude-any");
	colors[PATH_INCLUDE_ANY] = read_colors(dnode, "include-any");
	colors[PATH_INCLUDE_ALL] = read_colors(dnode, "include-all");
}

static int compare_thresholds(const void *a, const void *b)
{
	const struct path_threshold *x = a, *y = b;

	return (x->bandwidth > y->bandwidth) - (x->bandwidth < y->bandwidth);
}

static void read_bandwidth_rules(const struct lyd_node *dnode, struct ospf6_flex_algo_config *out)
{
	struct path_rules *rules = &out->definition.rules;
	const struct lyd_node *child;

	rules->minimum_bandwidth = read_bandwidth(dnode, "minimum-bandwidth");
	rules->has_minimum_bandwidth = rules->minimum_bandwidth > 0;
	rules->reference_bandwidth = read_bandwidth(dnode, "reference-bandwidth/bandwidth");
	rules->granularity = read_bandwidth(dnode, "reference-bandwidth/granularity");
	rules->group_mode = yang_dnode_get_bool(dnode, "group-mode");

	each_child(dnode, "bandwidth-threshold", child)
		if (rules->threshold_count < OSPF6_THRESHOLDS_MAX)
			out->thresholds[rules->threshold_count++] = (struct path_threshold){
				read_bandwidth(child, "bandwidth"),
				yang_dnode_get_uint32(child, "metric"),
			};
	qsort(out->thresholds, rules->threshold_count, sizeof(*out->thresholds),
	      compare_thresholds);
}

static void read_algorithm(const struct lyd_node *dnode, struct ospf6_flex_algo_config *out)
{
	struct ospf6_definition *definition = &out->definition;

	memset(out, 0, sizeof(*out));
	out->advertise = yang_dnode_get_bool(dnode, "advertise-definition");
	definition->algorithm = yang_dnode_get_uint8(dnode, "algorithm");
	definition->priority = yang_dnode_get_uint8(dnode, "priority");
	definition->metric_type = read_metric_type(dnode, "metric-type");
	definition->m_flag = yang_dnode_get_bool(dnode, "prefix-metric");

	read_affinity(yang_dnode_get(dnode, "affinity"), out->colors[PATH_FORWARD]);
	read_affinity(yang_dnode_get(dnode, "reverse-affinity"), out->colors[PATH_REVERSE]);
	out->srlg_count = read_srlgs(dnode, "exclude-srlg", out->srlgs);
	read_bandwidth_rules(dnode, out);

	definition->rules.has_maximum_delay = yang_dnode_exists(dnode, "maximum-delay");
	if (definition->rules.has_maximum_delay)
		definition->rules.maximum_delay = yang_dnode_get_uint32(dnode, "maximum-delay");
}

void ospf6_flex_config_read(const struct lyd_node *instance, struct ospf6_sr_config *config)
{
	const struct lyd_node *child;

	each_child(instance, "flex-algo", child) {
		size_t size = (config->flex_algo_count + 1) * sizeof(*config->flex_algos);

		config->flex_algos = XREALLOC(MTYPE_OSPF6_SR, config->flex_algos, size);
		read_algorithm(child, &config->flex_algos[config->flex_algo_count++]);
	}
}

void ospf6_flex_config_read_interface(const struct lyd_node *dnode,
				      struct ospf6_sr_interface_config *config)
{
	const struct lyd_node *child;

	config->srlg_count = read_srlgs(dnode, "srlg", config->srlgs);
	each_child(dnode, "generic-metric", child)
		if (config->metric_count < OSPF6_GENERIC_METRICS_MAX)
			config->metrics[config->metric_count++] = (struct ospf6_generic_metric){
				read_metric_type(child, "type"),
				yang_dnode_get_uint32(child, "value"),
			};
}

/* Every router would ignore such a definition (RFC 9843 section 4.1.4). */
int ospf6_flex_config_validate(struct nb_cb_pre_validate_args *args)
{
	if (!yang_dnode_exists(args->dnode, "reference-bandwidth") ||
	    !next_named(lyd_child(args->dnode), "bandwidth-threshold"))
		return NB_OK;

	refuse(args, "algorithm %s cannot have both a reference bandwidth and thresholds",
	       yang_dnode_get_string(args->dnode, "algorithm"));
	return NB_ERR_VALIDATION;
}
