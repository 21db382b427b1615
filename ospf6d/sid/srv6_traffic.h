// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The traffic that each of our SIDs has handled.
 */

#ifndef OSPF6_SID_SRV6_TRAFFIC_H
#define OSPF6_SID_SRV6_TRAFFIC_H

#include "ospf6d/sid/srv6_sid.h"

/* Since it was installed, or last cleared. False if the kernel does not count it. */
extern bool ospf6_sid_traffic(const struct ospf6_sr *sr, struct ospf6_local_sid *sid,
			      struct ospf6_traffic *traffic);

/* With NULL, that of all SIDs. False if there is no such SID. */
extern bool ospf6_sid_traffic_clear(struct ospf6_sr *sr, const struct in6_addr *value);

#endif /* OSPF6_SID_SRV6_TRAFFIC_H */
