// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The UDP sockets of STAMP, with the kernel's timestamps.
 */

#ifndef OSPF6_LINK_STAMP_SOCKET_H
#define OSPF6_LINK_STAMP_SOCKET_H

#include "lib/if.h"

#define OSPF6_STAMP_BATCH 8U

struct ospf6_stamp_packet {
	struct sockaddr_in6 peer;
	uint8_t hop_limit;

	/* When it came or left, by ospf6_stamp_clock(); 0 if the kernel does not say. */
	int64_t nsec;

	/* What a jumbo frame cannot hold is cut off. */
	size_t length;
	uint8_t data[9216];
};

/* In nanoseconds since 1970 */
extern int64_t ospf6_stamp_clock(void);

/* A reflector's on that address, or with port 0 a sender's. -1, with errno set, on a failure. */
extern int ospf6_stamp_open(const struct interface *ifp, const struct in6_addr *link_local,
			    uint16_t port);

/* From then on it gets only that peer's packets, from any port. */
extern bool ospf6_stamp_connect(int fd, const struct interface *ifp, const struct in6_addr *peer);

extern bool ospf6_stamp_send(int fd, const struct sockaddr_in6 *peer, const uint8_t *data,
			     size_t length);

/* These return how many there were. The second gives a sender's own packets, as whole frames. */
extern size_t ospf6_stamp_receive(int fd, struct ospf6_stamp_packet packets[OSPF6_STAMP_BATCH]);
extern size_t ospf6_stamp_departures(int fd, struct ospf6_stamp_packet packets[OSPF6_STAMP_BATCH]);

#endif /* OSPF6_LINK_STAMP_SOCKET_H */
