// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Measuring the delay of an interface's links. It needs no segment routing.
 */

#ifndef OSPF6_LINK_DELAY_H
#define OSPF6_LINK_DELAY_H

#include "ospf6d/link/reflector.h"
#include "ospf6d/link/session.h"

/* Exists while the interface is up and has "delay-measurement". */
struct ospf6_measurement {
	struct ospf6_interface *oi;
	struct event *t_tick;

	/* That of the sockets. They are opened again from that time on if they have failed. */
	struct in6_addr address;
	int64_t next_open;
	struct ospf6_reflector reflector;

	/* -1 while it is closed; and why it is, or 0 */
	int sender;
	int sender_error;

	/* The only address that it talks to, or zeros; and when it is connected to that again */
	struct in6_addr sender_peer;
	int64_t next_connect;

	uint64_t unmatched_replies;
	uint64_t replies_with_bad_times;

	/* In the order of the neighbors' router IDs (darr) */
	struct ospf6_session **sessions;
	struct ospf6_delay_filter of_lan;
};

/* Starts, adjusts or stops it, after a change of the interface's state, addresses or settings */
extern void ospf6_delay_follow_interface(struct ospf6_interface *oi);
extern void ospf6_delay_follow_neighbor(const struct ospf6_neighbor *neighbor);

/* The clock of the sessions and the filters */
extern int64_t ospf6_delay_now(void);

/* That of the link to a neighbor; on a LAN, to any. NULL if there is no such link. */
extern struct ospf6_delay_filter *ospf6_delay_filter_of(struct ospf6_measurement *measurement,
							in_addr_t neighbor);

/* Sets the delays that the link is to advertise, if any. */
extern void ospf6_delay_describe(struct ospf6_interface *oi, in_addr_t neighbor,
				 struct ospf6_asla *asla);

/* Goes on from what the link advertised before a graceful restart. */
extern void ospf6_delay_adopt(struct ospf6_interface *oi, in_addr_t neighbor,
			      const struct ospf6_asla *asla);

/* The instance's measurement with the next higher interface index, or NULL */
extern struct ospf6_measurement *ospf6_measurement_next(const struct ospf6 *ospf6, ifindex_t after);

#endif /* OSPF6_LINK_DELAY_H */
