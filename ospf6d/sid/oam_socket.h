// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The sockets on which probes to our SIDs come in, and their answers go out.
 */

#ifndef OSPF6_SID_OAM_SOCKET_H
#define OSPF6_SID_OAM_SOCKET_H

#include "lib/vrf.h"

#include "ospf6d/wire/probe.h"

/* Two darrs: the SIDs that answer, and those that a probe's outermost header may be for */
struct ospf6_oam_sids {
	struct in6_addr *targets;
	struct in6_addr *outers;
};

/* Each is false, with errno set, if it has failed. A socket that is not open is -1. */
extern bool ospf6_oam_open(vrf_id_t vrf_id, int *listener, int *sender);

/* From now on it gets what may be a probe for one of these, and no other packet. */
extern bool ospf6_oam_listen(int listener, const struct ospf6_oam_sids *sids);

/* Negative if nothing waits. A packet that was for another host has interface 0. */
extern ssize_t ospf6_oam_receive(int listener, uint8_t *buffer, size_t size, ifindex_t *ifindex);

extern bool ospf6_oam_send(int sender, const struct ospf6_probe *probe);

#endif /* OSPF6_SID_OAM_SOCKET_H */
