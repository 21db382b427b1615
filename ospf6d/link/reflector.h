// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The stateless STAMP reflector of one interface.
 */

#ifndef OSPF6_LINK_REFLECTOR_H
#define OSPF6_LINK_REFLECTOR_H

#include "ospf6d/core/instance.h"
#include "ospf6d/link/socket_set.h"

enum ospf6_reflection {
	OSPF6_REFLECTED,
	OSPF6_REFLECTION_TOO_SHORT,
	OSPF6_REFLECTION_OFF_LINK,
	OSPF6_REFLECTION_LOOP,
	OSPF6_REFLECTION_OVER_RATE,
	OSPF6_REFLECTION_UNSENT,
	OSPF6_REFLECTION_COUNT,
};

struct ospf6_reflector {
	struct ospf6_interface *oi;

	/* Its file is -1 while it does not listen; and why not, or 0 */
	struct ospf6_watched_socket socket;
	int error;
	uint16_t port;
	struct event *t_pause;

	/* See ospf6_reflector_narrow() */
	bool is_narrow;
	bool has_heard_neighbor;

	/* What is left of that second's limits */
	time_t second;
	unsigned int reads_left;
	unsigned int for_neighbors;
	unsigned int for_others;

	time_t next_log;
	uint64_t counters[OSPF6_REFLECTION_COUNT];
};

/* Listens on the interface's link-local address, or sets "error". */
extern void ospf6_reflector_open(struct ospf6_reflector *reflector, uint16_t port);
extern void ospf6_reflector_close(struct ospf6_reflector *reflector);

/*
 * Among many reflectors, connects this one to the link's only neighbor if that has sent a probe
 * since the last call. Otherwise, or with NULL, closes it if it is connected.
 */
extern void ospf6_reflector_narrow(struct ospf6_reflector *reflector, const struct in6_addr *peer);

/* Its name in JSON */
extern const char *ospf6_reflection_key(enum ospf6_reflection outcome);

#endif /* OSPF6_LINK_REFLECTOR_H */
