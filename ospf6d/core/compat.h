// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What FRR 10.3 names differently or lacks. The rest of the code is written for 10.7.
 */

#ifndef OSPF6_CORE_COMPAT_H
#define OSPF6_CORE_COMPAT_H

#include "lib/srv6.h"
#include "lib/stream.h"
#include "lib/zclient.h"

#ifdef SRV6_LOCATOR_PSP

/* A repair's first SID is not repeated in its SRH. */
#define OSPF6_SR_REDUCED_SRH true

static inline void ospf6_sr_set_encapsulation(struct zapi_nexthop *nexthop)
{
	nexthop->srv6_encap_behavior = SRV6_HEADEND_BEHAVIOR_H_ENCAPS_RED;
}

#else /* FRR 10.3 */

#include "ospf6d/ospf6_nssa.h"
#include "ospf6d/ospf6_zebra.h"

/* Its zebra has only H.Encaps, and no such locators. */
#define OSPF6_SR_REDUCED_SRH false
#define SRV6_LOCATOR_PSP     0
#define SRV6_LOCATOR_F4816   0

static inline void ospf6_sr_set_encapsulation(struct zapi_nexthop *nexthop)
{
}

/* A function, because parameters are named "zclient" too */
static inline struct zclient *ospf6_sr_zclient(void)
{
	return zclient;
}

#define ospf6_zclient ospf6_sr_zclient()

static inline void zapi_route_init(struct zapi_route *api)
{
	memset(api, 0, sizeof(*api));
}

static inline void zapi_nexthop_init(struct zapi_nexthop *nexthop)
{
	memset(nexthop, 0, sizeof(*nexthop));
}

static inline void ospf6_sr_release_sid(struct zclient *client, const struct srv6_sid_ctx *context,
					const char *locator)
{
	stream_reset(client->obuf);
	zclient_create_header(client->obuf, ZEBRA_SRV6_MANAGER_RELEASE_SRV6_SID, VRF_DEFAULT);
	stream_put(client->obuf, context, sizeof(*context));
	stream_put(client->obuf, locator, strlen(locator));
	stream_putw_at(client->obuf, 0, stream_get_endp(client->obuf));
	zclient_send_message(client);
}

static inline bool ospf6_sr_sid_notify_decode(struct stream *s, struct srv6_sid_ctx *context,
					      struct in6_addr *value, uint32_t *function,
					      uint32_t *wide, enum zapi_srv6_sid_notify *note,
					      char *locator, size_t size)
{
	char *name;

	if (!zapi_srv6_sid_notify_decode(s, context, value, function, wide, note, &name))
		return false;
	strlcpy(locator, name ? name : "", size);
	return true;
}

#define zapi_srv6_sid_notify_decode ospf6_sr_sid_notify_decode
#define srv6_manager_get_sid(client, context, value, locator, function, local_only)               \
	srv6_manager_get_sid(client, context, value, locator, function)
#define srv6_manager_release_sid(client, context, locator, local_only)                            \
	ospf6_sr_release_sid(client, context, locator)

#endif

#endif /* OSPF6_CORE_COMPAT_H */
