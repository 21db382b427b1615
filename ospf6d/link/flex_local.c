// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our own definitions and link attributes, put together from zebra's data and ours.
 */

#include <zebra.h>

#include "ospf6d/link/delay.h"
#include "ospf6d/link/flex_local.h"

struct ospf6_flex_algo_config *ospf6_flex_algo_config(struct ospf6_sr *sr, uint8_t algorithm)
{
	for (size_t i = 0; i < sr->config.flex_algo_count; i++)
		if (sr->config.flex_algos[i].definition.algorithm == algorithm)
			return &sr->config.flex_algos[i];
	return NULL;
}

const char *ospf6_resolve_colors(const char *const *names, size_t count, uint32_t *room,
				 struct path_words *mask)
{
	*mask = (struct path_words){ .present = count, .words = room };
	memset(room, 0, OSPF6_COLOR_WORDS_MAX * sizeof(*room));

	for (size_t i = 0; i < count; i++) {
		const struct affinity_map *color = affinity_map_get(names[i]);

		if (!color)
			return names[i];
		room[color->bit_position / 32] |= 1U << (color->bit_position % 32);
		mask->count = MAX(mask->count, color->bit_position / 32 + 1);
	}
	return NULL;
}

const char *ospf6_flex_own_definition(struct ospf6_flex_algo_config *config,
				      struct ospf6_own_definition *own)
{
	struct path_rules *rules = &own->definition.rules;
	const char *unknown = NULL;

	own->definition = config->definition;
	rules->excluded_srlgs = (struct path_words){ config->srlg_count, config->srlg_count,
						     config->srlgs };
	rules->thresholds = config->thresholds;

	for (int direction = 0; direction < PATH_DIRECTION_COUNT; direction++)
		for (int kind = 0; !unknown && kind < PATH_AFFINITY_COUNT; kind++)
			unknown = ospf6_resolve_colors((const char *const *)
							       config->colors[direction][kind],
						       darr_len(config->colors[direction][kind]),
						       own->colors[direction][kind],
						       &rules->affinity[direction][kind]);
	return unknown;
}

static void take_colors(const struct if_link_params *params, struct ospf6_own_attributes *own)
{
	struct ospf6_asla *asla = &own->attributes.flex_algo;
	size_t words = MIN(admin_group_nb_words(&params->ext_admin_grp), array_size(own->colors));

	asla->has_admin_group = IS_PARAM_SET(params, LP_ADM_GRP);
	asla->admin_group = params->admin_grp;
	if (!IS_PARAM_SET(params, LP_EXTEND_ADM_GRP) || !words)
		return;

	for (size_t i = 0; i < words; i++)
		own->colors[i] = admin_group_get_offset(&params->ext_admin_grp, i);
	asla->extended_admin_group = (struct path_words){ true, words, own->colors };

	/* The two must agree (RFC 7308), and zebra leaves out a color that moves below bit 32. */
	if (asla->has_admin_group)
		asla->admin_group = own->colors[0];
}

static void take_link_params(const struct if_link_params *params, struct ospf6_own_attributes *own)
{
	struct ospf6_asla *asla = &own->attributes.flex_algo;
	bool has_range = IS_PARAM_SET(params, LP_MM_DELAY);

	own->attributes.has_bandwidth = IS_PARAM_SET(params, LP_MAX_BW);
	own->attributes.bandwidth = params->max_bw;
	asla->has_te_metric = IS_PARAM_SET(params, LP_TE_METRIC);
	asla->te_metric = params->te_metric;

	/* A lone "delay" stands for the minimum too, which is the one that algorithms use. */
	asla->has_delay = has_range || IS_PARAM_SET(params, LP_DELAY);
	asla->minimum_delay = (has_range ? params->min_delay : params->av_delay) & OSPF6_DELAY_MASK;
	asla->maximum_delay = (has_range ? params->max_delay : params->av_delay) & OSPF6_DELAY_MASK;
	take_colors(params, own);
}

bool ospf6_delay_is_configured(const struct ospf6_interface *oi)
{
	return HAS_LINK_PARAMS(oi->interface) &&
	       IS_PARAM_SET(oi->interface->link_params, (LP_DELAY | LP_MM_DELAY));
}

bool ospf6_flex_own_attributes(struct ospf6_interface *oi, in_addr_t neighbor,
			       struct ospf6_own_attributes *own)
{
	struct ospf6_sr_interface_config *config = &oi->sr_config;
	struct ospf6_asla *asla = &own->attributes.flex_algo;

	memset(&own->attributes, 0, sizeof(own->attributes));
	if (HAS_LINK_PARAMS(oi->interface))
		take_link_params(oi->interface->link_params, own);
	if (!ospf6_delay_is_configured(oi))
		ospf6_delay_describe(oi, neighbor, asla);
	asla->srlgs = (struct path_words){ config->srlg_count, config->srlg_count, config->srlgs };
	asla->metric_count = config->metric_count;
	asla->metrics = config->metrics;

	asla->present = asla->has_admin_group || asla->has_te_metric || asla->has_delay ||
			asla->has_average_delay || asla->has_delay_variation ||
			asla->extended_admin_group.present || asla->srlgs.present ||
			asla->metric_count;
	return asla->present || own->attributes.has_bandwidth;
}

bool ospf6_has_link_attributes(const struct ospf6_sr *sr)
{
	struct listnode *area_node, *interface_node;
	struct ospf6_own_attributes own;
	struct ospf6_interface *oi;
	struct ospf6_area *area;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			if (oi->measurement ||
			    (sr->config.srv6 && ospf6_flex_own_attributes(oi, 0, &own)))
				return true;
	return sr->config.flex_algo_count;
}

void ospf6_flex_make_last_resort(struct ospf6_own_attributes *own, uint32_t delay)
{
	struct ospf6_asla *asla = &own->attributes.flex_algo;
	uint32_t metric;

	asla->te_metric = UINT32_MAX;
	asla->minimum_delay = asla->maximum_delay = delay;
	asla->has_average_delay = asla->has_delay_variation = false;
	for (size_t i = 0; i < asla->metric_count; i++)
		own->metrics[i] = (struct ospf6_generic_metric){ asla->metrics[i].type,
								 UINT32_MAX };
	asla->metrics = own->metrics;

	/* An advertised one goes before one derived from the bandwidth (RFC 9843 section 4.1). */
	if (own->attributes.has_bandwidth &&
	    !ospf6_asla_metric(asla, OSPF6_METRIC_BANDWIDTH, &metric)) {
		own->metrics[asla->metric_count++] =
			(struct ospf6_generic_metric){ OSPF6_METRIC_BANDWIDTH, UINT32_MAX };
		asla->present = true;
	}
}
