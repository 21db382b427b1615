// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What other releases of FRR name differently or lack, as ospf6d/sr.m4 has found. The rest of
 * the code is written for 10.7.
 */

#ifndef OSPF6_CORE_COMPAT_H
#define OSPF6_CORE_COMPAT_H

#include "lib/srv6.h"
#include "lib/stream.h"
#include "lib/zclient.h"

/* Without these, zebra has no such locators. */
#ifndef SRV6_LOCATOR_PSP
#define SRV6_LOCATOR_PSP 0
#endif
#ifndef SRV6_LOCATOR_F4816
#define SRV6_LOCATOR_F4816 0
#endif

/* Releases after 10.7 have "shutdown" under "router ospf6". */
#ifdef OSPF6_FLAG_SHUTDOWN
#define ospf6_is_shut_down(ospf6) CHECK_FLAG((ospf6)->flag, OSPF6_FLAG_SHUTDOWN)
#else
#define ospf6_is_shut_down(ospf6) false
#endif

#ifdef HAVE_SRV6_ENCAP_BEHAVIOR

/* A repair's first SID is not repeated in its SRH. */
#define OSPF6_SR_REDUCED_SRH true

static inline void ospf6_sr_set_encapsulation(struct zapi_nexthop *nexthop)
{
	nexthop->srv6_encap_behavior = SRV6_HEADEND_BEHAVIOR_H_ENCAPS_RED;
}

#else /* zebra has only H.Encaps. */

#define OSPF6_SR_REDUCED_SRH false

static inline void ospf6_sr_set_encapsulation(struct zapi_nexthop *nexthop)
{
}

#endif

#ifndef HAVE_OSPF6_ZCLIENT

/* That header names this without declaring it. */
struct ospf6_route;

#include "ospf6d/ospf6_zebra.h"

/* A function, because parameters are named "zclient" too */
static inline struct zclient *ospf6_sr_zclient(void)
{
	return zclient;
}

#define ospf6_zclient ospf6_sr_zclient()

#endif

#ifndef HAVE_ZAPI_ROUTE_INIT

static inline void zapi_route_init(struct zapi_route *api)
{
	memset(api, 0, sizeof(*api));
}

static inline void zapi_nexthop_init(struct zapi_nexthop *nexthop)
{
	memset(nexthop, 0, sizeof(*nexthop));
}

#endif

#ifndef HAVE_SRV6_LOCAL_ONLY_SIDS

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

#define srv6_manager_get_sid(client, context, value, locator, function, local_only)               \
	srv6_manager_get_sid(client, context, value, locator, function)
#define srv6_manager_release_sid(client, context, locator, local_only)                            \
	ospf6_sr_release_sid(client, context, locator)

#endif

#ifndef HAVE_SRV6_NOTIFY_BUFFER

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

#endif

#endif /* OSPF6_CORE_COMPAT_H */
