// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The AC-bit and the N-bit on ordinary prefixes (RFC 9513 section 6).
 */

#include <zebra.h>

#include "ospf6d/origin/prefix_options.h"
#include "ospf6d/spf/rules.h"

static int on_connected_routes(struct ospf6_interface *oi)
{
	struct ospf6_route *route;

	for (route = ospf6_route_head(oi->route_connected); route;
	     route = ospf6_route_next(route)) {
		route->prefix_options |= oi->sr_config.prefix_options;

		/* RFC 8362 section 3.1.1 */
		if (route->prefix.prefixlen != IPV6_MAX_BITLEN)
			route->prefix_options &= ~OSPF6_PREFIX_OPTION_N;
	}
	return 0;
}

/* ospf6d copies the options of one path, but the AC-bit may be on any. */
static int on_summary(struct ospf6 *ospf6, const struct ospf6_route *route, uint8_t *options)
{
	const uint8_t ours = OSPF6_PREFIX_OPTION_AC | OSPF6_PREFIX_OPTION_N;
	struct ospf6_sr_advert *advert;
	struct ospf6_sr_dest *dest;

	if (!ospf6->sr || route->type != OSPF6_DEST_TYPE_NETWORK)
		return 0;

	dest = ospf6_sr_db_dest(ospf6->sr, (const struct prefix_ipv6 *)&route->prefix);
	if (!dest)
		return 0;

	frr_each (ospf6_sr_adverts, &dest->legacy, advert) {
		if (advert->lsa->router->id == route->path.origin.adv_router &&
		    advert->lsa->type == ntohs(route->path.origin.type) && advert->lsa->area &&
		    advert->lsa->area->area_id == route->path.area_id) {
			*options = (*options & ~ours) |
				   (ospf6_sr_relayed_options(ospf6->sr, advert) & ours);
			break;
		}
	}
	return 0;
}

void ospf6_prefix_options_init(void)
{
	hook_register(ospf6_connected_routes, on_connected_routes);
	hook_register(ospf6_summary_options, on_summary);
}
