// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our own definitions and link attributes, put together from zebra's data and ours.
 */

#ifndef OSPF6_LINK_FLEX_LOCAL_H
#define OSPF6_LINK_FLEX_LOCAL_H

#include "ospf6d/core/instance.h"

/* affinity-map numbers its colors up to 1023. */
#define OSPF6_COLOR_WORDS_MAX 32

/* The definition points into this and into the configuration. */
struct ospf6_own_definition {
	struct ospf6_definition definition;
	uint32_t colors[PATH_DIRECTION_COUNT][PATH_AFFINITY_COUNT][OSPF6_COLOR_WORDS_MAX];
};

/* Returns NULL, or a name that no affinity-map has. "room" has OSPF6_COLOR_WORDS_MAX words. */
extern const char *ospf6_resolve_colors(const char *const *names, size_t count, uint32_t *room,
					struct path_words *mask);

/* NULL if the algorithm is not configured */
extern struct ospf6_flex_algo_config *ospf6_flex_algo_config(struct ospf6_sr *sr,
							     uint8_t algorithm);

/* Returns NULL, or a color that no affinity-map names; the definition is then not to be sent. */
extern const char *ospf6_flex_own_definition(struct ospf6_flex_algo_config *config,
					     struct ospf6_own_definition *own);

/* The attributes point into this and into the interface. */
struct ospf6_own_attributes {
	struct ospf6_link_attributes attributes;
	uint32_t colors[OSPF6_COLOR_WORDS_MAX];
	struct ospf6_generic_metric metrics[OSPF6_GENERIC_METRICS_MAX + 1];
};

/* Those of the interface's link to that neighbor. False if it has none. */
extern bool ospf6_flex_own_attributes(struct ospf6_interface *oi, in_addr_t neighbor,
				      struct ospf6_own_attributes *own);

/* Whether "link-params" has a delay, which goes before a measured one */
extern bool ospf6_delay_is_configured(const struct ospf6_interface *oi);

/* Whether we may have any to advertise */
extern bool ospf6_has_link_attributes(const struct ospf6_sr *sr);
/* Gives each metric that it has its largest value (RFC 9350 section 15.3). */
extern void ospf6_flex_make_last_resort(struct ospf6_own_attributes *own, uint32_t delay);

#endif /* OSPF6_LINK_FLEX_LOCAL_H */
