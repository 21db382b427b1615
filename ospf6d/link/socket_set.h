// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Many sockets that are read in turns, as one file of the event loop.
 */

#ifndef OSPF6_LINK_SOCKET_SET_H
#define OSPF6_LINK_SOCKET_SET_H

#include <stdbool.h>

struct ospf6_watched_socket {
	int fd;

	/* Reads a little. True if there may be more. */
	bool (*read)(struct ospf6_watched_socket *watched);
	bool is_watched;
};

/* False, with errno set, on a failure */
extern bool ospf6_socket_watch(struct ospf6_watched_socket *watched);

/* Does nothing unless it is watched. While one is being read, no other may be taken out. */
extern void ospf6_socket_unwatch(struct ospf6_watched_socket *watched);

extern unsigned int ospf6_watched_socket_count(void);

#endif /* OSPF6_LINK_SOCKET_SET_H */
